// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { addPackages } from "../../support/packages.ts";
import { type Project, projectTest } from "../../support/project.ts";
import { addFixture, NEWEST, runRhum, TYPESCRIPT } from "./support.ts";

const PASSES = 'test("passes", () => {});';

function withScript(project: Project, test: string, jest = {}): Project {
  return project.write({ "package.json": JSON.stringify({ scripts: { test }, jest }) });
}

projectTest(
  "the script's arguments choose the config, the projects and the files",
  async (project) => {
    const config = (displayName: string) => ({
      displayName,
      rootDir: project.dir,
      globals: { NAME: displayName },
    });
    await addPackages(project, NEWEST);
    project.write({
      "package.json": JSON.stringify({
        scripts: { test: "jest unit --config conf/all.json --watchAll --ignoreProjects three" },
      }),
      "conf/all.json": JSON.stringify({
        projects: ["one", "two", "three"].map(config),
        reporters: ["default", "<rootDir>/reporter.js"],
      }),
      "conf/reporter.js": "module.exports = class {};",
      "unit/a.test.js": 'test("runs", () => console.log("@" + NAME));',
      "other/b.test.js": 'throw new Error("not chosen");',
    });
    const run = await project.rhum(["--jest", "-A"]);
    assert.equal(run.code, 0, run.all);
    assert.deepEqual(run.log, ["one", "two"]);
    assert.match(run.stderr, /Jest's reporters do not run: .*reporter\.js/);
    assert.deepEqual(readdirSync(project.dir).sort(), [
      "conf",
      "node_modules",
      "other",
      "package.json",
      "unit",
    ]);
  },
);

projectTest("what cannot be followed stops the run, and is named", async (project) => {
  await addPackages(project, NEWEST);
  project.write({
    "a.test.js": PASSES,
    "own.js": "module.exports = class {};",
    "events.js": `module.exports = class extends require("jest-environment-node").TestEnvironment {
      handleTestEvent() {}
    };`,
    "throws.js": 'module.exports = () => { throw new Error("no database"); };',
  });
  const table: [string, object, RegExp][] = [
    ["jest", { runner: "./own.js" }, /cannot act on Jest's "runner" option/],
    ["jest --detectLeaks", {}, /cannot act on Jest's "detectLeaks" option/],
    ["jest", { testEnvironment: "./own.js" }, /own\.js: it must extend/],
    ["jest", { testEnvironment: "./events.js" }, /events\.js: Rhum does not call handleTestEvent/],
    ["jest", { preset: "absent" }, /Preset absent not found/],
    ["jest --listTests", {}, /passes --listTests/],
    ["jest --nonsense", {}, /Unrecognized option "nonsense"[^]*jest ended before it ran a test/],
    ["jest", { globalSetup: "./throws.js" }, /global set-up failed.*no database/],
  ];
  for (const [script, config, reason] of table) {
    const run = await withScript(project, script, config).rhum(["--jest", "-A"]);
    assert.notEqual(run.code, 0);
    assert.match(run.stderr, reason);
    assert.deepEqual(run.results, []);
  }
});

projectTest("a Jest that is missing or too old is named, and is not started", async (project) => {
  withScript(project, "jest");
  assert.match((await project.rhum(["--jest", "-A"])).stderr, /jest is not installed/);
  project.write({
    "node_modules/jest/package.json": '{ "bin": "bin.js" }',
    "node_modules/jest/bin.js": 'require("jest-cli").run();',
    "node_modules/jest-cli/package.json": '{ "version": "23.6.0" }',
    "node_modules/jest-cli/index.js": 'exports.run = () => console.log("started");',
  });
  const run = await project.rhum(["--jest", "-A"]);
  assert.match(run.stderr, /Cannot use --jest with Jest 23\.6\.0/);
  assert.doesNotMatch(run.all, /started/);
});

projectTest("a wrapper gives the config and the variables", async (project) => {
  const run = await runRhum(
    await addFixture(project, "wrapper", NEWEST, "react-scripts test wanted"),
  );
  assert.deepEqual(
    run.verdicts,
    { "wanted.case.js: gets what the wrapper set": "passed" },
    run.all,
  );
});

projectTest("under ts-jest a type error fails its file alone", async (project) => {
  await addPackages(project, TYPESCRIPT);
  // As files, these would be checked with Deno's types.
  project.write({
    "package.json": '{ "scripts": { "test": "jest" } }',
    "tsconfig.json":
      '{ "compilerOptions": { "target": "es2020", "types": [], "esModuleInterop": true } }',
    "jest.config.ts": `const preset: string = "ts-jest";
      export default { preset, testRegex: "case.ts$", globalSetup: "./start.ts" };`,
    "level.ts": "export enum Level { High = 'high' }",
    "start.ts": `import { Level } from "./level"; declare const process: any;
      export default async () => { process.env.LEVEL = Level.High; };`,
    "red.case.ts": 'export const count: number = "one";',
    "typed.case.ts": `import { expect, test } from "@jest/globals"; declare const process: any;
      test("the config and the global set-up are TypeScript", () => expect(process.env.LEVEL).toBe("high"));
      interface Removed {
        name: string;
      }
      test("a failure points into the source", () => { throw new Error("thrown"); });`,
  });
  const run = await runRhum(project);
  assert.deepEqual(run.verdicts, {
    "red.case.ts: loads": "failed",
    "typed.case.ts: the config and the global set-up are TypeScript": "passed",
    "typed.case.ts: a failure points into the source": "failed",
  }, run.all);
  assert.match(run.all, /red\.case\.ts:1:14 - error TS2322/);
  assert.match(run.all, /at .*\.\/typed\.case\.ts:6:62/);
});

projectTest("Jest 30 falls back on ts-node for a config that needs it", async (project) => {
  await addPackages(project, NEWEST);
  project.write({
    "package.json": '{ "scripts": { "test": "jest" } }',
    "tsconfig.json":
      '{ "compilerOptions": { "resolveJsonModule": true, "esModuleInterop": true } }',
    "globals.json": '{ "NAME": "from JSON" }',
    "jest.config.ts":
      'import globals from "./globals.json"; export default { globals, rootDir: __dirname };',
    "a.test.js": 'test("runs", () => console.log("@" + NAME));',
  });
  const run = await project.rhum(["--jest", "-A"]);
  assert.deepEqual([run.code, run.log], [0, ["from JSON"]], run.all);
});

projectTest("a snapshot file whose test file is gone fails the run, until -u", async (project) => {
  await addPackages(withScript(project, "jest", { globalTeardown: "./exits.js" }), NEWEST);
  project.write({
    "a.test.js": PASSES,
    "exits.js": "module.exports = () => process.exit(0);",
    "__snapshots__/gone.test.js.snap": "// Jest Snapshot v1, https://goo.gl/fbAQLP\n",
  });
  const run = await project.rhum(["--jest", "-A"]);
  assert.notEqual(run.code, 0);
  assert.match(run.stderr, /No test file is left for the snapshots in .*gone\.test\.js\.snap/);
  const updated = await project.rhum(["--jest", "-A", "-u"]);
  assert.equal(updated.code, 0, updated.all);
  assert.ok(!existsSync(`${project.dir}/__snapshots__/gone.test.js.snap`));
});

projectTest(
  "a teardown that sets an exit code fails the run, and mock-fs is named",
  async (project) => {
    await addPackages(withScript(project, "jest", { globalTeardown: "./ends.js" }), NEWEST);
    project.write({
      "a.test.js":
        'test("loads", () => expect(() => require("mock-fs")).toThrow(/use mock-fs.*memfs/));',
      "node_modules/mock-fs/index.js": "",
      "ends.js": "module.exports = () => void (process.exitCode = 3);",
    });
    const run = await project.rhum(["--jest", "-A"]);
    assert.deepEqual(run.results, ["loads: ok"], run.all);
    assert.notEqual(run.code, 0);
    assert.match(run.stderr, /teardown failed: it set process.exitCode to 3/);
  },
);

projectTest("a case keeps its file when the transformer gives no source map", async (project) => {
  await addPackages(
    withScript(project, "jest", { transform: { "test.js$": "./moves.js" } }),
    NEWEST,
  );
  project.write({
    "a.test.js": PASSES,
    "moves.js": 'exports.process = (text) => ({ code: "\\n\\n" + text });',
  });
  assert.deepEqual((await runRhum(project)).verdicts, { "a.test.js: passes": "passed" });
});

projectTest("a test gets no module that it may not read", async (project) => {
  await addPackages(withScript(project, "jest"), NEWEST);
  project.write({
    "private/key.js": 'module.exports = "hidden text";',
    "a.test.js": 'test("reads", () => console.log(require("./private/key")));',
  });
  const run = await project.rhum(["--jest", "--allow-read", "--allow-env", "--deny-read=private"]);
  assert.match(run.all, /Requires read access to ".*key\.js"/);
  assert.doesNotMatch(run.all, /hidden text/);
});

projectTest("memory stays flat over 200 resetModules", async (project) => {
  await addFixture(
    project,
    "memory",
    NEWEST,
    "NODE_OPTIONS='--expose-gc --experimental-vm-modules' jest",
  );
  const run = await runRhum(project);
  assert.deepEqual(Object.values(run.verdicts), ["passed", "passed"], run.all);
});
