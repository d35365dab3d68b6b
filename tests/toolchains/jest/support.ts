// @ts-nocheck: these tests are untyped.
// Runs a fixture project on the real Jest and on Rhum.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, renameSync } from "node:fs";
import { basename, join } from "node:path";
import { addPackages, JEST, NODE } from "../../support/packages.ts";
import type { Project } from "../../support/project.ts";

export const NEWEST =
  `${JEST} ${NODE} jest-environment-jsdom@30.5.2 ts-node@10.9.2 typescript@5.0.4`;
export const TYPESCRIPT = `jest@29.7.0 ts-jest@29.1.0 ts-node@10.9.2 typescript@5.0.4 ${NODE}`;
export const OLDEST = `jest@26.6.3 jest-circus@26.6.3 ${NODE}`;

/** Copies a folder of fixtures/ into the project. Its `packages` become installed ones. */
export async function addFixture(
  project: Project,
  name: string,
  packages: string,
  script = "jest",
) {
  cpSync(join(import.meta.dirname!, "fixtures", name), project.dir, { recursive: true });
  const own = join(project.dir, "packages");
  if (existsSync(own)) renameSync(own, join(project.dir, "node_modules"));
  project.write({ "package.json": JSON.stringify({ scripts: { test: script } }) });
  return await addPackages(project, packages);
}

/** A verdict for each case, by its file's name and its title. A file that does not load has the case "loads". */
export type Verdicts = Record<string, string>;

const readReport = (project: Project, name: string, output: string) => {
  assert.ok(existsSync(join(project.dir, name)), output);
  return JSON.parse(readFileSync(join(project.dir, name), "utf8"));
};

export async function runJest(project: Project, nodeFlags = "", words = "") {
  const { all } = await project.shell(
    `node_modules/node/bin/node ${nodeFlags} node_modules/jest/bin/jest.js ${words} -i --json --outputFile=jest.out`,
  );
  const verdicts: Verdicts = {};
  for (const { name, assertionResults } of readReport(project, "jest.out", all).testResults) {
    if (assertionResults.length === 0) verdicts[`${basename(name)}: loads`] = "failed";
    for (const { title, status } of assertionResults) {
      verdicts[`${basename(name)}: ${title}`] = status;
    }
  }
  return verdicts;
}

export async function runRhum(project: Project, ...flags: string[]) {
  const run = await project.rhum(["--jest", "-A", "--json-path=rhum.out", ...flags]);
  const verdicts: Verdicts = {};
  const { cases, errors } = readReport(project, "rhum.out", run.all);
  for (const error of errors) verdicts[`${basename(error.split(": ")[0])}: loads`] = "failed";
  for (const { file, path, status } of cases) {
    verdicts[`${basename(file)}: ${path.at(-1)}`] = status;
  }
  return { ...run, verdicts };
}

/** Both runners must pass every case, but those in a file whose name starts with "red". */
export function assertSame(rhum: { verdicts: Verdicts; all: string }, jest: Verdicts): void {
  const expected = Object.fromEntries(
    Object.keys(jest).map((name) => [name, name.startsWith("red") ? "failed" : "passed"]),
  );
  assert.deepEqual(jest, expected);
  try {
    assert.deepEqual(rhum.verdicts, expected);
  } catch (cause) {
    throw new Error(rhum.all, { cause });
  }
}
