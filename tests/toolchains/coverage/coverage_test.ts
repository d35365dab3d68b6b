// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { addPackages, NODE, VITEST as RUNNER } from "../../support/packages.ts";
import { projectTest } from "../../support/project.ts";
import { JEST_SUITE, jestConfig, PACKAGES, VITEST_SUITE, vitestConfig } from "./suites.ts";

const VITEST = ["--vitest", "-A"];
const JEST = ["--jest", "-A"];
const vitestProject = (p) => addPackages(p.write(VITEST_SUITE), PACKAGES["Vitest 5"]);
const jestProject = (p) => addPackages(p.write(JEST_SUITE), PACKAGES["Jest 30"]);
const COMMIT = "git init -q && git add . && git -c user.name=a -c user.email=a@b.c commit -qm a";

/** Each file's counts and their places. It deletes the report, which must not stand for the next. */
function takeCounts({ dir }, folder = "coverage") {
  const path = join(dir, folder, "coverage-final.json");
  const files = Object.values(JSON.parse(readFileSync(path, "utf8")));
  rmSync(path);
  return Object.fromEntries(
    files.map((
      { path, s, f, b, statementMap, branchMap },
    ) => [basename(path), { s, f, b, statementMap, branchMap }]),
  );
}
const missed = ({ all }) =>
  [...all.matchAll(/^(?:ERROR: |error: )?(.*(?:threshold|was not found).*)$/gm)].map((m) => m[1]);

for (const [version, packages] of Object.entries(PACKAGES)) {
  const isJest = version.startsWith("Jest");
  const configOf = isJest
    ? (coverageProvider) =>
      jestConfig({
        collectCoverage: true,
        coverageProvider,
        coverageThreshold: {
          global: { lines: 99, functions: -1 },
          "./src/sign.ts": { branches: 100, functions: 100 },
          "./src/tw*.js": { statements: 1 },
          "./absent": { lines: 1 },
        },
      })
    : (provider) =>
      vitestConfig({
        enabled: true,
        provider,
        thresholds: { lines: 99, functions: -1, "src/sign.*": { branches: 100, functions: 100 } },
      });
  for (const provider of ["v8", isJest ? "babel" : "istanbul"]) {
    projectTest(
      `${version}, ${provider}: the counts and missed thresholds are the runner's`,
      async (p) => {
        p.write({ ...isJest ? JEST_SUITE : VITEST_SUITE, ...configOf(provider) });
        await addPackages(p, packages);
        const command = isJest ? "jest/bin/jest.js -i" : "vitest/vitest.mjs run";
        const real = await p.shell(`node_modules/.bin/node node_modules/${command}`);
        const counts = takeCounts(p);
        assert.equal(Object.keys(counts).length, 5);
        assert.ok(missed(real).length >= 2, real.all);
        const modes = /5|30/.test(version) ? ["--parallel", "--no-isolate"] : ["--tree"];
        for (const mode of modes) {
          const run = await p.rhum([...isJest ? JEST : VITEST, mode]);
          red(run, " 0 failed");
          assert.deepEqual(missed(run), missed(real));
          assert.deepEqual(takeCounts(p), counts);
          includes(run.stdout, "All files");
        }
      },
    );
  }
}

projectTest(
  "Vitest: --coverage=DIR keeps what is there until --clean, and the config too",
  async (p) => {
    const config = vitestConfig({ thresholds: { autoUpdate: true, lines: 1 } });
    await vitestProject(p.write({ ...config, "out/mine.txt": "" }));
    const files = readdirSync(p.dir);
    lacks((await p.rhum(VITEST)).all, "All files");
    green(await p.rhum([...VITEST, "--coverage=out"]), "Hello.vue", "in spite of");
    assert.deepEqual(readdirSync(join(p.dir, "out")).sort(), ["coverage-final.json", "mine.txt"]);
    assert.deepEqual(readdirSync(p.dir), files);
    assert.equal(readFileSync(join(p.dir, "vitest.config.js"), "utf8"), config["vitest.config.js"]);

    const tap = await p.rhum([...VITEST, "--coverage=out", "--clean", "--reporter=tap"]);
    includes(tap.stderr, "All files");
    assert.deepEqual(readdirSync(join(p.dir, "out")), ["coverage-final.json"]);
    red(await p.rhum([...VITEST, "--coverage=..", "--clean"]), "holds the project");
  },
);

projectTest("Vitest: a failed run has a report only under reportOnFailure", async (p) => {
  await vitestProject(p.write({
    ...vitestConfig({}),
    "c.test.js": `import { never } from "./src/never loaded"; never(1); throw new Error("broken");`,
  }));
  p.write({ "package.json": '{ "type": "module", "scripts": { "test": "vitest --coverage" } }' });
  const run = await p.rhum([...VITEST, "c.test.js"]);
  red(run, "broken");
  assert.ok(!existsSync(join(p.dir, "coverage")), run.all);
  red(await p.write(vitestConfig({ reportOnFailure: true })).rhum([...VITEST, "c.test.js"]));
  assert.deepEqual(takeCounts(p)["never loaded.js"].f, { 0: 1 });
});

projectTest("what coverage lacks or cannot do is named before any test runs", async (p) => {
  await vitestProject(p.write(vitestConfig({})));
  const refuses = async (flags, text) => {
    const run = await p.rhum(["--vitest", ...flags]);
    red(run, text);
    lacks(run.all, "passed");
  };
  await refuses(["-R", "-E", "--coverage"], "Add --allow-sys");
  await refuses(["-A", "--clean"], "coverage is off");
  await refuses(["-A", "--coverage", "--coverage-threshold=5"], "coverage.thresholds");
  await refuses(["-A", "--coverage", "--coverage-raw-data-only"], "own reporters");
  p.write(vitestConfig({ provider: "custom", customProviderModule: "./src/twice.js" }));
  await refuses(["-A", "--coverage"], '"coverage.provider"');

  rmSync(join(p.dir, "node_modules"), { recursive: true });
  await addPackages(p.write({ "vitest.config.js": "export default {};" }), `${RUNNER} ${NODE}`);
  await refuses(["-A", "--coverage"], "npm install -D @vitest/coverage-v8@5");
});

projectTest("Jest: an isolate that an uncaught error ends still counts", async (p) => {
  await jestProject(p.write({
    ...jestConfig({}),
    "c.test.js": `require("./src/never loaded").never(1);
      Promise.reject(new Error("stray")); test("c", () => {});`,
  }));
  red(await p.rhum(["--jest", "-R", "-E", "--coverage=out", "c.test.js"]), "stray");
  assert.deepEqual(takeCounts(p, "out")["never loaded.js"].f, { 0: 1 });
});

projectTest(
  "Jest: a listing collects nothing, and a report that cannot be written is red",
  async (p) => {
    await jestProject(
      p.write(jestConfig({ collectCoverage: true, coverageReporters: ["nonesuch"] })),
    );
    green(await p.rhum([...JEST, "--list"]), "a.test.js");
    assert.ok(!existsSync(join(p.dir, "coverage")));
    red(await p.rhum(JEST), "2 passed", "Cannot write the reports");
  },
);

projectTest(
  "Jest: under --changed and --related, only those files are held to a threshold",
  async (p) => {
    const coverageThreshold = { global: { functions: 100 } };
    await jestProject(
      p.write({ ...jestConfig({ coverageThreshold }), ".gitignore": "node_modules\ncoverage" }),
    );
    await p.shell(`${COMMIT} && echo >> src/sign.ts`);
    for (const flag of ["--changed", "--related=src/sign.ts"]) {
      green(await p.rhum([...JEST, "--coverage", flag]), "2 passed");
      assert.deepEqual(Object.keys(takeCounts(p)), ["sign.ts"]);
    }
  },
);

projectTest("Vitest: under --changed, only those files are held to a threshold", async (p) => {
  const config = vitestConfig({ thresholds: { functions: 100 } });
  await vitestProject(p.write({ ...config, ".gitignore": "node_modules\ncoverage" }));
  await p.shell(`${COMMIT} && echo >> src/sign.ts`);
  green(await p.rhum([...VITEST, "--coverage", "--changed"]), "3 passed");
  assert.deepEqual(Object.keys(takeCounts(p)), ["sign.ts"]);
});
