// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { Project, projectTest, ROOT } from "../../support/project.ts";
import { empty, init, jsonOf, lostIn, runPrinted, textOf } from "./support.ts";

const UNCHECKED = ["were not checked against the runner's", "run rhum --init again"];

projectTest("with no Jest installed, --init reads the config itself", async (project) => {
  project.write({
    "package.json": '{ "scripts": { "test": "jest --bail" } }',
    "jest.config.js": String.raw`module.exports = { preset: "base", testRegex: "\\.check\\.js$",
      globalSetup: "./up.js", globals: { ONE: 1 }, moduleNameMapper: { "^#/(.*)$": "<rootDir>/lib/$1" } };`,
    "node_modules/base/jest-preset.json": '{ "clearMocks": true }',
    "lib/one.js": "module.exports = 1;",
    "a.check.js": 'test("a", () => expect(require("#/one")).toBe(ONE));',
    "no.test.js": "throw 1;",
  });
  const said = await init(project);
  includes(said, "Could not ask Jest: jest is not installed", ...UNCHECKED, "Found 1 test file");
  lacks(said, "--jest");
  assert.deepEqual(lostIn(said), [
    "jest.config.js: globalSetup",
    `package.json: the script's "--bail"`,
  ]);
  assert.equal(jsonOf(project).rhum.clearMocks, true);
  green(await runPrinted(project, said), "1 passed");
});

projectTest("--init reads the configs of runners too old to ask", async (project) => {
  project.write({
    "package.json": '{ "workspaces": ["p/*"] }',
    "node_modules/vitest/package.json": '{ "version": "0.34.6" }',
    "node_modules/jest/package.json": '{ "version": "23.6.0", "bin": "bin.js" }',
    "node_modules/jest/bin.js": 'throw new Error("It would run the tests.");',
    "p/j/package.json": '{ "jest": { "setupFiles": ["a-package/setup"] } }',
    "p/v/package.json": "{}",
    "p/v/vitest.config.ts": `export default { resolve: { alias: { "@": "/src" } },
      test: { setupFiles: "src/setup", testTimeout: Infinity, env: { A: 1 } } };`,
    ...empty("p/j/a.test.js", "p/v/a.test.js", "p/v/dist/no.test.js", "p/v/src/setup.ts"),
  });
  includes(
    await init(project),
    "Could not ask Jest 23.6.0",
    "Could not ask Vitest: the project has Vitest 0.34.6",
    ...UNCHECKED,
    "Found 2 test files",
  );
  assert.deepEqual(jsonOf(project, "p/j/deno.json").rhum, {
    compat: "jest",
    dom: "jsdom",
    globals: true,
    setup: ["a-package/setup"],
  });
  const { rhum, imports } = jsonOf(project, "p/v/deno.json");
  assert.deepEqual([rhum, imports], [
    { compat: "vitest", timeout: 0, setup: ["./rhum.setup.mjs", "./src/setup.ts"] },
    { "@/": "./src/" },
  ]);
  includes(textOf(project, "p/v/rhum.setup.mjs"), 'process.env["A"] = "1";');
});

projectTest("with no runner to ask, a file that is left out is a warning", async (project) => {
  project.write({
    "vitest.config.mjs": 'export default { test: { projects: ["p/*"] } };',
    "p/a/deno.json": '{ "test": { "exclude": ["b.test.js"] } }',
    ...empty("p/a/a.test.js", "p/a/b.test.js", "no.test.js"),
  });
  includes(await init(project), "may not run the whole suite:\n  It leaves out p/a/b.test.js\n\n");
});

projectTest("a checkout that lacks its packages says how to get them", async ({ dir }) => {
  const checkout = join(dir, "checkout");
  for (const name of ["src", "deno.json"]) {
    cpSync(join(ROOT, name), join(checkout, name), { recursive: true });
  }
  const project = new Project(join(dir, "app"))
    .write({ "package.json": '{ "jest": {} }', "a.test.js": 'test("a", () => {});' });
  const rhum = (...words) => project.deno(["run", "-A", `${checkout}/src/cli/main.ts`, ...words]);
  green(await rhum("--init"));
  const run = await rhum("-A", "--no-check");
  red(run, "deno-std is not installed", `npm install --ignore-scripts in ${checkout}`);
  lacks(run.all, "test is not defined");
});
