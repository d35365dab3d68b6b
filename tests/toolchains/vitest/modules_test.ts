// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { projectTest } from "../../support/project.ts";
import { assertSameVerdicts, install, runRhum, runVitest, VERSIONS } from "./suites.ts";

for (const major of VERSIONS.keys()) {
  projectTest(`modules load and are mocked as under Vitest ${major}`, async (project) => {
    (await install(project, major, "modules")).write({
      "member/node_modules/plain/package.json": '{ "name": "plain", "type": "module" }',
      "member/node_modules/plain/index.js": 'export const kind = "real";',
    });
    const real = await runVitest(project);
    for (const flags of [[], ["--no-isolate"]]) {
      const run = await runRhum(project, ...flags);
      assertSameVerdicts(run, real, major);
      assert.deepEqual(run.errors, []);
    }
  });
}
