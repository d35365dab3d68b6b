// @ts-nocheck: these tests are untyped.
// Runs the same generated files on Vitest or Jest and on Rhum, and compares what happened.

import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { green } from "../../support/checks.ts";
import { Project, projectTest } from "../../support/project.ts";
import { generate } from "./generated_files.ts";

const PACKAGES = "vitest@5.1.2 jest@30.5.2 node@22.20.0";
const REAL = {
  vitest: {
    command: "vitest run --reporter=json --outputFile=report.json --maxWorkers=2",
    setup: "./setup.mjs",
    config: {
      "vitest.config.mjs":
        `export default { test: { globals: true, setupFiles: ["./setup.mjs"] } };`,
    },
  },
  jest: {
    command: "jest --json --outputFile=report.json --runInBand --ci=false --no-watchman",
    setup: "./setup.cjs",
    config: {
      "jest.config.json":
        `{ "setupFilesAfterEnv": ["./setup.cjs"], "transform": { "cjs$": "babel-jest" }, "testRegex": "test.cjs$", "cacheDirectory": "<rootDir>/.cache" }`,
    },
  },
};
const ENTITIES = { quot: '"', apos: "'", lt: "<", gt: ">", amp: "&" };

const stem = (path) => basename(path).split(".")[0];
const read = (project, path) => readFileSync(join(project.dir, path), "utf8");
const readLogs = (project, folder, file) =>
  readdirSync(join(project.dir, folder)).includes(file)
    ? read(project, `${folder}/${file}`).split("\n")
    : [];

/** Each file's verdicts, or "broken" if it fails with no failing case. */
function realVerdicts(project) {
  return JSON.parse(read(project, "report.json")).testResults.map((file) => {
    const verdicts = file.assertionResults.map(({ ancestorTitles, title, status }) =>
      `${[...ancestorTitles, title].join(" › ").replaceAll("\n", "\\n")}: ${
        /passed|failed/.test(status) ? status : "skipped"
      }`
    );
    const isBroken = file.status === "failed" && !verdicts.some((line) => line.endsWith("failed"));
    return [stem(file.name), isBroken ? "broken" : verdicts];
  });
}

function ownVerdicts(project, run, file) {
  const cases = read(project, "report.xml").matchAll(
    /<testcase name="([^"]*)" classname="([^"]*)"[^>]*>([^]*?)<\/testcase>/g,
  );
  const verdicts = [...cases].filter(([, , path]) => stem(path) === file).map(([, name, , body]) =>
    `${name.replace(/&(\w+);/g, (_, entity) => ENTITIES[entity])}: ${
      /<(failure|error)/.test(body) ? "failed" : body.includes("<skipped") ? "skipped" : "passed"
    }`
  );
  return new RegExp(`/${file}\\.test\\.\\w+ \\(uncaught error\\)`).test(run.all)
    ? "broken"
    : verdicts;
}

async function compare(runner, project) {
  const { command, config, setup } = REAL[runner];
  const files = generate(runner, 21, 4);
  project.write({ ...files, ...config, "package.json": "{}" });
  for (const folder of ["real", "own"]) mkdirSync(join(project.dir, folder));
  const real = await project.shell(`PATH="$PWD/node_modules/.bin:$PATH" ${command}`, {
    LOGS: "real",
  });
  assert.equal(real.code, 1, real.all);
  project.link({ nodeModulesDir: "none", rhum: { compat: runner, globals: true, setup: [setup] } });
  const run = await project.rhum(["-A", "--no-check", "--junit-path=report.xml"], { LOGS: "own" });

  const expected = realVerdicts(project);
  assert.equal(
    expected.length,
    Object.keys(files).filter((path) => path.includes(".test.")).length,
  );
  const differences = expected.flatMap(([file, verdicts]) => {
    if (/^(generated|titles)/.test(file)) assert.notEqual(verdicts, "broken", real.all);
    const logs = (folder) => verdicts === "broken" ? [] : readLogs(project, folder, file);
    try {
      assert.deepEqual([ownVerdicts(project, run, file), logs("own")], [verdicts, logs("real")]);
      return [];
    } catch (error) {
      return [`${runner}, ${file}: ${error.message}`];
    }
  });
  return differences.length > 0 ? [...differences, run.stderr] : [];
}

projectTest(
  "generated files have the same order and verdicts as on Vitest and Jest",
  async (root) => {
    green(
      await root.write({ "package.json": "{}" }).shell(
        `npm install --prefer-offline --no-audit --no-fund ${PACKAGES}`,
      ),
    );
    const differences = await Promise.all(
      Object.keys(REAL).map((runner) => {
        const project = new Project(join(root.dir, runner));
        mkdirSync(project.dir);
        symlinkSync(join(root.dir, "node_modules"), join(project.dir, "node_modules"));
        return compare(runner, project);
      }),
    );
    assert.ok(differences.flat().length === 0, differences.flat().join("\n\n"));
  },
  { ignoreOnWindows: "it needs bash and symbolic links" },
);
