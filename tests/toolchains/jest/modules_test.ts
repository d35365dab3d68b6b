// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectTest } from "../../support/project.ts";
import { addFixture, assertSame, NEWEST, OLDEST, runJest, runRhum } from "./support.ts";

const ignoreOnWindows = "the real Jest is started by bash";

for (const [version, packages] of [[30, NEWEST], [26, OLDEST]] as const) {
  projectTest(`modules and their mocks are as in Jest ${version}`, async (project) => {
    await addFixture(project, "modules", packages);
    // The repository holds no broken file, and no node_modules.
    project.write({
      "cases/red_syntax.case.js": "const = 1;",
      "node_modules/twice/index.js": 'module.exports = "top";',
      "node_modules/nests/index.js": 'module.exports = require("twice");',
      "node_modules/nests/node_modules/twice/index.js": 'module.exports = "nested";',
    });
    const [jest, rhum] = [await runJest(project), await runRhum(project)];
    assertSame(rhum, jest);
    assert.match(rhum.all, /SyntaxError: .*red_syntax.case.js: Unexpected token \(1:6\)/);
    assert.match(rhum.all, /Cannot find module '\.\/nowhere' from 'cases\/red_missing.case.js'/);
    assert.match(rhum.all, /Cannot load .*esm-only.index.js: .*"transformIgnorePatterns"/);
    assert.match(rhum.all, /> 4 \| +throw new Error\("from the source"\);\n +\| +\^/);
    assert.match(rhum.all, /at .*\.\/lib\/throws.js:4:9/);
    assertSame(await runRhum(project, "--no-isolate"), jest);
  }, { ignoreOnWindows });

  projectTest(`environments are as in Jest ${version}`, async (project) => {
    await addFixture(project, "environments", packages);
    const log = () => readFileSync(join(project.dir, "events.log"), "utf8");
    const jest = await runJest(project);
    const events = log();
    const rhum = await runRhum(project);
    assertSame(rhum, jest);
    assert.doesNotMatch(rhum.all, /DeprecationWarning/);
    assert.match(rhum.all, /Test environment no-such-thing cannot be found/);
    assert.match(events, /^global set-up\n[^]*environment teardown\nglobal teardown\n$/);
    assert.equal(log(), events);
  }, { ignoreOnWindows });
}

projectTest("ES modules are as in Jest with --experimental-vm-modules", async (project) => {
  await addFixture(project, "es_modules", NEWEST, "NODE_OPTIONS=--experimental-vm-modules jest");
  const jest = await runJest(project, "--experimental-vm-modules");
  const rhum = await runRhum(project);
  assertSame(rhum, jest);
  assert.match(rhum.all, /does not provide an export named 'double'/);
  assert.match(rhum.all, /jest is not defined/);
  assert.match(rhum.all, /at .*\.\/red_throws.case.mjs:2:9/);
  assertSame(await runRhum(project, "--no-isolate"), jest);
}, { ignoreOnWindows });

projectTest(
  "under --no-isolate a package is evaluated once, unless a mock reaches it",
  async (project) => {
    await addFixture(project, "sharing", NEWEST);
    const run = await runRhum(project, "--no-isolate");
    assert.equal(run.code, 0, run.all);
    assert.equal(Object.keys(run.verdicts).length, 6);
    assert.deepEqual(run.log.filter((line) => line !== "hook"), ["outer", "inner", "outer"]);
    assert.equal(run.log.filter((line) => line === "hook").length, 6);
  },
);
