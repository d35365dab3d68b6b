// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { projectTest } from "../../support/project.ts";
import { install, runRhum, VERSIONS } from "./suites.ts";

const PASSES = 'import { test } from "vitest"; test("passes", () => {});';

async function assertRefused(project, pattern, flags = ["-A"]) {
  const run = await project.rhum(["--vitest", ...flags]);
  assert.notEqual(run.code, 0, run.all);
  assert.match(run.stderr, pattern);
  assert.deepEqual(run.results, []);
}

projectTest("a Vitest that is absent, too old or too new is refused by name", async (project) => {
  project.write({ "package.json": "{}" });
  await assertRefused(project, /vitest is not installed/);
  for (const version of ["0.34.6", "6.0.0"]) {
    project.write({ "node_modules/vitest/package.json": JSON.stringify({ version }) });
    await assertRefused(
      project,
      new RegExp(`has Vitest ${version}. Install a version from 1 to 5`),
    );
  }
});

projectTest("an option that Rhum cannot follow stops the run, and is named", async (project) => {
  (await install(project, 5)).write({
    "a.spec.js": PASSES,
    "own.js": 'export default ({ provide }) => provide("when", new Date());',
  });
  const refusals = {
    'runner: "./own.js"': /option "runner": Rhum has nothing like it/,
    'pool: { name: "workers" }': /option "pool": tests cannot run in the pool "workers"/,
    'projects: [{ test: { name: "a", execArgv: ["--import=x"] } }]':
      /option "execArgv" of the project "a": Deno cannot act on Node's --import=x/,
    "update: true": /option "update": only `rhum -u` rewrites snapshots/,
    'globalSetup: "./own.js"': /Cannot provide "when" to the tests: JSON cannot carry/,
  };
  for (const [option, pattern] of Object.entries(refusals)) {
    project.write({ "vitest.config.js": `export default { test: { ${option} } };` });
    await assertRefused(project, pattern);
  }
});

projectTest(
  "vitest/suite gives the running test, and refuses the rest by name",
  async (project) => {
    (await install(project, 1)).write({
      "node_modules/props/package.json": '{ "type": "module", "exports": "./index.js" }',
      "node_modules/props/index.js": 'export { getCurrentSuite } from "vitest/suite";',
      "a.spec.js": `import { getCurrentSuite } from "props";
      import { expect, test } from "vitest";
      import { getCurrentTest } from "vitest/suite";
      test("knows", () => expect(getCurrentTest().name).toBe("knows"));
      test("refuses", () => expect(getCurrentSuite).toThrow("getCurrentSuite of vitest/suite"));`,
    });
    const run = await project.rhum(["--vitest", "-A"]);
    assert.equal(run.code, 0, run.all);
    assert.equal(run.results.length, 2);
  },
);

for (const major of VERSIONS.keys()) {
  projectTest(`Vitest ${major} passes on no file that tests may not read`, async (project) => {
    (await install(project, major)).write({
      "vitest.config.js": "export default { test: { css: true } };",
      "private/key.css": ".key { color: red }",
      "open.css": '@import "./private/key.css";',
      "a.spec.js": `import { expect, test } from "vitest";
        test.each(["./private/key.css?raw", "/private/key.css?inline", "./open.css?inline"])(
          "%s", (path) => expect(import(path)).rejects.toThrow(/Requires read access to .*key/));`,
    });
    const flags = ["--allow-read", "--allow-env", "--deny-read=private,.env"];
    const run = await project.rhum(["--vitest", ...flags]);
    assert.equal(run.code, 0, run.all);
    assert.equal(run.results.length, 3);
    project.write({ ".env": "VITE_KEY=1" });
    await assertRefused(project, /variables in .*\.env, which tests may not read/, flags);
  });

  projectTest(`Vitest ${major} opens no port and watches nothing`, async (project) => {
    (await install(project, major)).write({
      "a.spec.js": PASSES,
      "vitest.config.js": `import { Server } from "node:net";
        Server.prototype.listen = () => console.log("it listens");
        const report = (server) => () => console.log("watched", server.watcher.getWatched());
        const plugin = { name: "spy", configureServer: (server) => void (globalThis.report = report(server)) };
        export default { plugins: [plugin], test: { api: true, watch: true, globalSetup: "./own.js" } };`,
      "own.js": "export const teardown = () => report();",
    });
    const run = await runRhum(project);
    assert.equal(run.code, 0, run.all);
    assert.doesNotMatch(run.all, /it listens/);
    assert.match(run.stderr, /^watched \{\}$/m);
  });
}

projectTest("memory stays flat over 200 calls of resetModules", async (project) => {
  (await install(project, 5)).write({
    "vitest.config.js": 'export default { test: { execArgv: ["--expose-gc"], testTimeout: 0 } };',
    "big.js": 'import "./bigger.js"; export const cells = new Array(200_000).fill(0.5);',
    "bigger.js": 'import "./big.js"; export const cells = new Array(200_000).fill(0.5);',
    "mocked.js": "",
    "a.spec.js": `import { expect, test, vi } from "vitest";
      test("flat", async () => {
        const used = () => (gc(), process.memoryUsage().heapUsed);
        const before = used();
        for (let i = 0; i < 200; i++) {
          vi.resetModules();
          vi.doMock("./mocked.js", () => import("./big.js"));
          expect((await import("./mocked.js")).cells.length).toBe(200_000);
        }
        expect(used() - before).toBeLessThan(20e6);
      });`,
  });
  const run = await runRhum(project);
  assert.deepEqual(run.results, ["flat: ok"], run.all);
});
