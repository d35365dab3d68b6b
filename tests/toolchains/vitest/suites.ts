// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { addPackages, NODE, VITEST } from "../../support/packages.ts";

const SHARED = "jsdom@26.1.0 vue@3.5.13";

/** The oldest and the newest Vitest, by their major versions. */
export const VERSIONS = new Map([
  [1, `vitest@1.6.1 vite@5.4.21 @vitejs/plugin-vue@5.2.4 ${SHARED} ${NODE}`],
  [5, `${VITEST} @vitejs/plugin-vue@6.0.1 ${SHARED} ${NODE}`],
]);

/** Makes a project of a Vitest and a folder of `fixtures`, whose `packages` become its `node_modules`. */
export async function install(project, major, fixture?) {
  if (fixture) {
    cpSync(join(import.meta.dirname, "fixtures", fixture), project.dir, { recursive: true });
  }
  for (const [stored, name] of [["packages", "node_modules"], ["dot.env", ".env"]]) {
    const path = join(project.dir, stored);
    if (existsSync(path)) renameSync(path, join(project.dir, name));
  }
  project.write({ "package.json": '{ "type": "module", "scripts": { "test": "vitest run" } }' });
  return await addPackages(project, VERSIONS.get(major));
}

const readJson = (project, name) => JSON.parse(readFileSync(join(project.dir, name), "utf8"));

/** Runs the suite under Rhum, and adds its record to the run. */
export async function runRhum(project, ...flags) {
  const run = await project.rhum(["--vitest", "-A", "--json-path=rhum.json", ...flags]);
  assert.ok(existsSync(join(project.dir, "rhum.json")), run.all);
  return { ...run, ...readJson(project, "rhum.json") };
}

/** The title and the status of each case under Vitest itself. */
export async function runVitest(project) {
  const run = await project.exec(join(project.dir, "node_modules/.bin/node"), [
    "node_modules/vitest/vitest.mjs",
    ..."run --reporter=json --outputFile=vitest.json".split(" "),
  ]);
  assert.ok(existsSync(join(project.dir, "vitest.json")), run.all);
  return readJson(project, "vitest.json").testResults.flatMap((file) => file.assertionResults);
}

/**
 * Checks that both runners have the same cases, and that each passes unless its title starts with
 * "fails". One whose title starts with "from N" or "before N" is checked only on those versions.
 */
export function assertSameVerdicts(rhum, vitest, major) {
  const applies = ([title]) => {
    const [, word, version] = /^(from|before) (\d):/.exec(title) ?? [];
    return !word || (word === "from") === (major >= version);
  };
  const own = rhum.cases.map(({ path, status }) => [path.at(-1), status]).filter(applies).sort();
  const real = vitest.map(({ title, status }) => [title, status]).filter(applies).sort();
  const expected = real.map(([title]) => [title, title.startsWith("fails") ? "failed" : "passed"]);
  assert.ok(expected.length > 0);
  assert.deepEqual(
    real,
    expected,
    JSON.stringify(vitest.filter((each) => each.status !== "passed")),
  );
  assert.deepEqual(own, expected, rhum.all);
}
