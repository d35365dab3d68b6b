// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, red } from "../../support/checks.ts";
import { addPackages } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { ran } from "../../support/watching.ts";
import { PACKAGES } from "../coverage/suites.ts";
import { JEST_SUITE, VITEST_SUITE } from "./suites.ts";

const COMMIT = "git add . && git -c user.name=a -c user.email=a@b.c commit -qm a";

async function checkRelated(p, flag, table) {
  for (const [paths, expected] of Object.entries(table)) {
    const run = await p.rhum([flag, "-A", "--no-isolate", `--related=${paths}`]);
    green(run);
    assert.equal(ran(run.all), expected, `${paths}\n${run.all}`);
  }
}

for (const version of ["Vitest 5", "Vitest 1"]) {
  projectTest(`${version}: --related follows Vite's graph`, async (p) => {
    await addPackages(p.write({ ...VITEST_SUITE, "a.sql": "" }), PACKAGES[version]);
    const all = "actual,deep,glob,mock,stored,virtual,vue";
    await checkRelated(p, "--vitest", {
      "src/deep.ts,src/behind.js,src/__mocks__/real.js,data/out.txt": "deep,mock,stored,virtual",
      "src/in_vue.js,data/read.txt,src/actual.js,src/pages/a.js": "actual,glob,virtual,vue",
      "src/for_package.js": "actual",
      "a.sql": all,
      "tools/alias.js": all,
      ...version === "Vitest 5" && { "tools/for_setup.js": all, "tools/for_global.js": all },
    });
  });
}

for (const version of ["Jest 30", "Jest 27"]) {
  projectTest(`${version}: --related follows Jest's resolver, outside its roots too`, async (p) => {
    await addPackages(
      p.write({ ...JEST_SUITE, "tests/__snapshots__/actual.test.js.snap": "" }),
      PACKAGES[version],
    );
    const all = "actual,deep,mock";
    await checkRelated(p, "--jest", {
      "src/deep.js,src/actual.js": "actual,deep",
      "src/__mocks__/real.js,tests/__snapshots__/actual.test.js.snap": "actual,mock",
      ...version === "Jest 30" && {
        "tools/for_setup.js": all,
        "tools/for_global.js": all,
        "tools/mapper.js": all,
        "tests/__mocks__/some-package.js": all,
        "tools/a.js": all,
        "package.json": all,
        ".gitignore": "",
      },
    });
  });
}

projectTest(
  "--changed sees deleted files and commits, and runs what it cannot follow",
  async (p) => {
    await addPackages(p.write(JEST_SUITE), PACKAGES["Jest 30"]);
    const changed = (ref = "") => p.rhum(["--jest", "-A", `--changed${ref}`]);
    red(await changed(), "git failed");
    p.write({
      "tests/computed.test.js": 'test("computed", () => void require("../src/" + "actual"));',
      "src/actual/index.js": "",
    });
    await p.shell(`git init -q && ${COMMIT}`);
    green(await changed(), "No test file is affected");
    red(await changed("=nonesuch"), '"nonesuch"');

    await p.shell(`git rm -q src/actual.js src/deep.js && ${COMMIT}`);
    const run = await changed("=HEAD~1");
    red(run, "@/deep");
    assert.equal(ran(run.all), "actual,computed,deep");
  },
);
