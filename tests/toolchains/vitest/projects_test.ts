// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { projectTest } from "../../support/project.ts";
import { install, runRhum, VERSIONS } from "./suites.ts";

const PROJECTS = `[
  { test: { name: "one", include: ["*.spec.js"], env: { SIDE: "one" }, globalSetup: "./own.js" } },
  { test: { name: "two", include: ["both.spec.js"], env: { SIDE: "two" } } },
  { test: { name: "types", include: [], typecheck: { enabled: true } } },
  "member",
]`;

const FILES = {
  "root.js": `export const setup = ({ provide }) => provide("shared", 1);
    export const teardown = () => console.log("root ended");`,
  "own.js": `export default ({ provide }) => {
      provide("own", 2);
      return () => { throw new Error("the teardown broke"); };
    };`,
  "both.spec.js": `import { expect, inject, test } from "vitest";
    test("side", () => {
      console.log("@" + [process.env.SIDE, inject("shared"), inject("own")]);
      expect(process.env.SIDE).toBe("one");
    });`,
  "broken.spec.js": "\nconst a = ;",
  "imports_broken.spec.js": 'import "./broken.ts";',
  "broken.ts": "\n\nlet b: = 1;",
  "imports_absent.spec.js": '\nimport "absent";',
  "worker.spec.js": 'import "@vitest/web-worker";',
  "node_modules/@vitest/web-worker/package.json": '{ "name": "@vitest/web-worker" }',
  "node_modules/@vitest/web-worker/index.js": "",
  "a.test-d.ts": "",
  "member/vitest.config.js": `export default { resolve: { alias: { own: "/own.js" } },
    test: { name: "member", globals: true } };`,
  "member/own.js": "export default 3;",
  "member/member.spec.js": 'import own from "own"; test("member", () => void expect(own).toBe(3));',
};

for (const major of VERSIONS.keys()) {
  projectTest(`each project of Vitest ${major} has its own settings`, async (project) => {
    const projects = major < 3 ? "" : `projects: ${PROJECTS}`;
    (await install(project, major)).write({
      ...FILES,
      "vitest.config.js": `export default { test: { globalSetup: "./root.js", ${projects} } };`,
      ...major < 3 && { "vitest.workspace.js": `export default ${PROJECTS};` },
    });
    const run = await runRhum(project);
    assert.deepEqual(run.log.sort(), ["one,1,2", "two,1,"], run.all);
    assert.deepEqual(run.cases.map(({ path, status }) => `${path} ${status}`).sort(), [
      "member passed",
      "side failed",
      "side passed",
    ]);
    assert.match(
      run.stderr,
      /Left out: 1 file of type tests. Run "npx vitest run --typecheck.only"/,
    );
    assert.match(
      run.stdout,
      /Cannot compile broken\.spec\.js(:2:11|: [^]*broken\.spec\.js:2:1[01])/,
    );
    assert.match(run.stdout, /Cannot compile broken\.ts[^]*broken\.ts:3:\d+/);
    assert.match(run.stdout, /Cannot find package 'absent' imported from .*imports_absent/);
    assert.match(run.stdout, /Cannot use @vitest\/web-worker/);
    assert.doesNotMatch(run.stdout, /script\d+\.mjs/);
    assert.match(run.stderr, /The global teardown failed: the teardown broke/);
    assert.match(run.stderr, /^root ended$/m);
  });
}

projectTest("the script's words choose projects and files", async (project) => {
  const spec = (name) => `import { test } from "vitest"; test("${name}", () => {});`;
  (await install(project, 5)).write({
    "package.json": JSON.stringify({
      scripts: { test: "vitest --project one --exclude '**/c.*' --reporter=junit unit/" },
    }),
    "vitest.config.mjs": `export default { test: { projects: [
      { test: { name: "one" } }, { test: { name: "two" } }] } };`,
    "unit/a.spec.js": spec("a"),
    "other/b.spec.js": spec("b"),
    "unit/c.spec.js": spec("c"),
  });
  const run = await runRhum(project);
  assert.deepEqual(run.results, ["a: ok"], run.all);
  assert.match(run.stderr, /Rhum reports by its own flags, not to junit/);
});

projectTest("a config's sequencer orders the files, and its flag exposes gc", async (project) => {
  const spec = (name) => `import { test } from "vitest"; test("${name}", () => void gc());`;
  (await install(project, 5)).write({
    "vitest.config.js": `import { BaseSequencer } from "vitest/node";
      class Backwards extends BaseSequencer {
        sort = (files) => files.toSorted((a, b) => b.moduleId.localeCompare(a.moduleId));
      }
      export default { test: { execArgv: ["--expose-gc"], sequence: { sequencer: Backwards } } };`,
    "a.spec.js": spec("a"),
    "b.spec.js": spec("b"),
  });
  const run = await runRhum(project);
  assert.deepEqual(run.results, ["b: ok", "a: ok"], run.all);
});
