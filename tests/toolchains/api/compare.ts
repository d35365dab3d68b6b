// @ts-nocheck: these tests are untyped.
// Runs the fixtures on a real runner and on Rhum, and lists what differs.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { JEST, NODE, VITEST } from "../../support/packages.ts";

/** The packages of each runner's oldest and newest version. */
export const VERSIONS = {
  vitest: [`vitest@1.6.1 ${NODE} jsdom@22.1.0`, `${VITEST} ${NODE} jsdom@26.1.0`],
  jest: [`jest@27.5.1 ${NODE}`, `${JEST} ${NODE} jest-environment-jsdom@30.5.2`],
};

const FIXTURES = join(import.meta.dirname, "fixtures");
const COMMANDS = {
  vitest: "vitest run --reporter=json --outputFile=real.json",
  jest: "jest --json --outputFile=real.json --runInBand --no-watchman",
};

const read = (project, path) => readFileSync(join(project.dir, path), "utf8");

/** Copies the fixtures that both runners have, and then that runner's own. */
export function addFixtures(project, runner) {
  for (const folder of ["both", runner]) {
    cpSync(join(FIXTURES, folder), project.dir, { recursive: true });
  }
  // One file, under another option.
  cpSync(
    join(FIXTURES, "both/resets/resets.cases.js"),
    join(project.dir, "restores/restores.cases.js"),
  );
  return project.write({ "package.json": "{}" });
}

/** Runs a command of the project's packages. */
export function runBin(project, command, env = {}) {
  return project.shell(`PATH="$PWD/node_modules/.bin:$PATH" ${command}`, env);
}

/** What each file passed to `note()`. */
function notesIn(project, folder) {
  const names = readdirSync(join(project.dir, folder));
  return Object.fromEntries(
    names.map((name) => [name, read(project, `${folder}/${name}`).split("\n")]),
  );
}

/** The real runner's outcome: each case's verdict by its file and name, the red files, and the notes. */
export async function runReal(project, runner) {
  mkdirSync(join(project.dir, "real"));
  const run = await runBin(project, COMMANDS[runner], { NOTES: join(project.dir, "real") });
  if (!existsSync(join(project.dir, "real.json"))) throw new Error(run.all);
  const [verdicts, red] = [{}, new Set()];
  for (
    const { name, status, assertionResults } of JSON.parse(read(project, "real.json")).testResults
  ) {
    if (status === "failed") red.add(basename(name));
    for (const { ancestorTitles, title, status } of assertionResults) {
      const key = [basename(name), ...ancestorTitles.filter(Boolean), title].join(" › ");
      verdicts[key] = /passed|failed/.test(status) ? status : "skipped";
    }
  }
  return { verdicts, red, notes: notesIn(project, "real"), run };
}

/** The same for Rhum, with each case's errors. */
export async function runOwn(project, runner, flags = []) {
  const folder = `own${flags.join("")}`;
  mkdirSync(join(project.dir, folder));
  const run = await project.rhum([`--${runner}`, "-A", "--json-path=own.json", ...flags], {
    NOTES: join(project.dir, folder),
  });
  const { cases, errors } = JSON.parse(read(project, "own.json"));
  const [verdicts, messages, red] = [{}, {}, new Set()];
  for (const { file, path, status, errors } of cases) {
    if (status === "failed") red.add(basename(file));
    const key = [basename(file), ...path].join(" › ");
    verdicts[key] = status === "flaky" ? "passed" : status;
    messages[key] = errors.join("\n");
  }
  for (const [name] of errors.join().matchAll(/\w+\.cases\.js/g)) red.add(name);
  return { verdicts, messages, red, notes: notesIn(project, folder), run };
}

/** A line for each difference. A file whose name starts with "red" must only fail as a whole. */
export function differences(real, own) {
  const lines = [];
  for (const key of new Set([...Object.keys(real.verdicts), ...Object.keys(own.verdicts)])) {
    const [wanted, found] = [real.verdicts[key], own.verdicts[key]];
    if (wanted === found || key.startsWith("red")) continue;
    lines.push(`${key}: ${found}, where the runner's ${wanted}\n${own.messages[key] ?? ""}`);
  }
  for (const name of real.red.symmetricDifference(own.red)) {
    lines.push(`${name} is red only on ${own.red.has(name) ? "Rhum" : "the runner"}`);
  }
  for (const name of new Set([...Object.keys(real.notes), ...Object.keys(own.notes)])) {
    const [wanted = [], found = []] = [real.notes[name], own.notes[name]];
    const odd = wanted.length === found.length
      ? wanted.flatMap((line, i) =>
        line === found[i] ? [] : `${found[i]}, where the runner's is ${line}`
      )
      : [found.join(" "), "where the runner's are", wanted.join(" ")];
    if (odd.length > 0) lines.push([`The notes of ${name}:`, ...odd].join("\n  "));
  }
  return lines;
}
