// @ts-nocheck: these tests are untyped.
// Each fixture's cases must get the verdicts, and leave the notes, that they do on the real runner.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { addFixtures, differences, runOwn, runReal, VERSIONS } from "./compare.ts";

/** Why some of the cases fail, by the start of their names. */
const CAUSES = {
  vitest: {
    "assertions.cases.js › makes none": /"requireAssertions" is set/,
    "assertions.cases.js › polls only": /still so after 30 ms/,
    "around.cases.js › a hook that never runs": /aroundEach hook: it ended without calling/,
    "fixtures.cases.js › fails with its fixture's end": /no end/,
    "fixtures.cases.js › must destructure": /must destructure its context/,
    "limits.cases.js › wanted, and too slow": /timed out after 1000 ms/,
    "matchers.cases.js › an async assertion": /was not awaited/,
    "options.cases.js › a tag brings": /timed out after 20 ms/,
    "options.cases.js › or forbids it": /stop/,
    "promises.cases.js › resolves": /must be a promise, but/,
    "red_only.cases.js": /"allowOnly" is off/,
    "red_tag.cases.js": /its tag "typo" is not defined/,
    "scopes.cases.js › a cycle": /"a" asks for "b" asks for "a"/,
  },
  jest: {
    "hook_in_case.cases.js › declares": /a case is already running/,
    "limits.cases.js › wanted, and too slow": /timed out after 1000 ms/,
    "listeners.cases.js › a listener does not handle a": /stray rejection/,
    "listeners.cases.js › a listener does not handle an": /stray exception/,
    "matchers.cases.js › an afterEach": /Expected 1 assertion with expect\(\), but the case made 2/,
  },
};

function compare(runner, packages, isNewest) {
  const run = async (project) => {
    addFixtures(await addPackages(project, packages), runner);
    if (!isNewest) rmSync(join(project.dir, "newer"), { recursive: true, force: true });
    const real = await runReal(project, runner);
    const verdicts = Object.values(real.verdicts);
    assert.ok(verdicts.filter((each) => each === "passed").length > 35, real.run.all);
    for (const flags of isNewest ? [[], ["--no-isolate"]] : [[]]) {
      const own = await runOwn(project, runner, flags);
      assert.equal(differences(real, own).join("\n"), "", flags.join());
      for (const [start, cause] of Object.entries(isNewest ? CAUSES[runner] : {})) {
        const found = Object.entries(own.messages).find(([key]) => key.startsWith(start));
        assert.match(start.startsWith("red") ? own.run.all : found[1], cause);
      }
    }
  };
  projectTest(`cases get the verdicts that they do on ${packages.split(" ")[0]}`, run, {
    ignoreOnWindows: "it needs bash",
  });
}

compare("vitest", VERSIONS.vitest[1], true);
compare("vitest", VERSIONS.vitest[0], false);
compare("jest", VERSIONS.jest[1], true);
compare("jest", VERSIONS.jest[0], false);
