// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectTest } from "../../support/project.ts";
import { assertSameVerdicts, install, runRhum, runVitest, VERSIONS } from "./suites.ts";

for (const major of VERSIONS.keys()) {
  projectTest(`a config is followed as by Vitest ${major}`, async (project) => {
    await install(project, major, "config");
    const before = readdirSync(project.dir);
    const run = await runRhum(project);
    const written = readdirSync(project.dir).filter((name) => !before.includes(name));
    assert.deepEqual(written.sort(), ["environment.log", "rhum.json"], run.all);
    assert.equal(readFileSync(join(project.dir, "environment.log"), "utf8"), "ended at 2");
    assert.equal(run.stderr.match(/^torn down$/gm).length, 1);
    assert.match(run.stdout, /RangeError: below zero\n[^]*> +6 \| if \(props.start < 0\) throw/);
    assert.match(run.stdout, /at .*\.\/Counter\.vue:6:\d+/);
    const real = await runVitest(project);
    assertSameVerdicts(run, real, major);
    assertSameVerdicts(await runRhum(project, "--no-isolate"), real, major);
  });
}
