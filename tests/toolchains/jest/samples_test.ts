// @ts-nocheck: these tests are untyped.
// Small projects, each in a shape that real ones have, on Jest and on Rhum.

import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { addFixture, assertSame, NEWEST, runJest, runRhum, TYPESCRIPT } from "./support.ts";

const ignoreOnWindows = "the real Jest is started by bash";
const ESM = "--experimental-vm-modules";

projectTest("a workspace member is compiled by its own tsconfig, as in Jest 29", async (root) => {
  await addFixture(root, "workspace", TYPESCRIPT, "nx test");
  const config = "apps/api/conf/unit.json";
  // As files, these would be checked with Deno's types.
  root.write({
    "apps/api/fields.case.ts": `declare const test: any, expect: any;
      import * as callable from "callable";
      class Base { size = 1; }
      class Box extends Base { size: number; }
      test("a field without a value is not defined anew", () => expect(new Box().size).toBe(1));
      test("a namespace can be called", () => expect(callable()).toBe("called"));
      const seen: unknown[] = [];
      (Reflect as any).metadata = (key: string, value: unknown) => () => void seen.push([key, value]);
      const Inject = (): ParameterDecorator => () => {};
      class Service { constructor(@Inject() readonly box: Box) {} }
      test("a decorator gets the types", () => expect(seen).toEqual([["design:paramtypes", [Box]]]));`,
    "apps/api/markup.case.js": `const h = (tag) => tag;
      test("a .js file may have JSX", () => expect(<b />).toBe("b"));`,
    "apps/api/red_guard.case.js": 'test("logs an error", () => console.error("noise"));',
    "outside/linked.case.js": 'throw new Error("Jest follows no link to find tests");',
  });
  symlinkSync(join(root.dir, "outside"), join(root.dir, "apps/api/linked"), "junction");
  const run = await root.rhum([`--jest=${config}`, "-A", "--list"]);
  assert.doesNotMatch(run.all, /linked/);
  root.write({ "package.json": JSON.stringify({ scripts: { test: `jest --config ${config}` } }) });
  const rhum = await runRhum(root);
  assertSame(rhum, await runJest(root, "", `--config ${config}`));
  assert.equal(Object.keys(rhum.verdicts).length, 5);
  assert.match(rhum.all, /the guard saw: noise/);
}, { ignoreOnWindows });

projectTest(
  "Jest 29 imports from CommonJS only the names that its lexer finds",
  async (project) => {
    await addFixture(project, "lexed", TYPESCRIPT, `NODE_OPTIONS=${ESM} jest`);
    const rhum = await runRhum(project);
    // With that flag Node is as it was in Jest 29's time, and the config may have a top-level await.
    assertSame(rhum, await runJest(project, `${ESM} --no-experimental-require-module`));
    assert.match(rhum.all, /does not provide an export named 'computed'/);
  },
  { ignoreOnWindows },
);

for (const [version, packages, verdict] of [[29, TYPESCRIPT, "failed"], [30, NEWEST, "passed"]]) {
  projectTest(`a transformer is called for an ES module as by Jest ${version}`, async (project) => {
    await addPackages(project, packages);
    const jest = { testRegex: "mjs$", transform: { mjs$: "./strict.js" } };
    const scripts = { test: `NODE_OPTIONS=${ESM} jest --no-cache` };
    project.write({
      "package.json": JSON.stringify({ scripts, jest }),
      "a.mjs": 'test("passes", () => {});',
      // Like ts-jest, it reports a type error only when it is called asynchronously.
      "strict.js": `exports.process = (code) => ({ code });
        exports.processAsync = async () => { throw new Error("a type error"); };`,
    });
    const real = await runJest(project, ESM, "--no-cache");
    assert.deepEqual(Object.values(real), [verdict]);
    const run = await runRhum(project);
    assert.deepEqual(run.verdicts, real, run.all);
    assert.equal(run.all.includes("a type error"), verdict === "failed");
  }, { ignoreOnWindows });
}

projectTest("a native addon loads, with a DOM and without", async (project) => {
  await addPackages(project, NEWEST);
  // Jest's own resolver is one.
  const text = `test("loads", () => {
    expect(require("unrs-resolver").sync(__dirname, "./package.json").path).toMatch(/package.json$/);
    expect(typeof reportError).toBe("undefined");
  });`;
  project.write({
    "package.json": '{ "scripts": { "test": "jest" } }',
    "node.test.js": text,
    "dom.test.js": `/** @jest-environment jsdom */\n${text}`,
  });
  assertSame(await runRhum(project), await runJest(project));
}, { ignoreOnWindows });
