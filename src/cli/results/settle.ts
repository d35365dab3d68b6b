// Gives each test its final result, from Deno's JUnit report, and checks them against Deno's summary.

import { type Cases, fileOfLabel, keyOf, type Test } from "./cases.ts";
import type { Counts, Failure } from "./ending.ts";
import { type Entry, readJunit } from "./junit_reader.ts";
import type { Result, RunRecord, Status } from "./record.ts";

const STATUSES = {
  ok: "passed",
  FAILED: "failed",
  ignored: "skipped",
  cancelled: "cancelled",
} as const;
/** The ignored step by which a case of Rhum's shows that it skipped itself. */
const SKIP_STEP = /^skipped(: |$)/;

/** What is known of one Deno when it has ended. */
export interface Outcome {
  junit?: string;
  failures: Failure[];
  counts?: Counts;
  /** The value of `--repeats`. */
  repeats: number;
  /** Deno has a filter, so a test with no result may not have been chosen. */
  isFiltered: boolean;
  /** The files that each generated module stands for. */
  shared?: ReadonlyMap<string, string[]>;
}

function groupBy(tests: Test[], keyOf: (test: Test) => string | undefined): Map<unknown, Test[]> {
  const groups = new Map<unknown, Test[]>();
  for (const test of tests) {
    if (!groups.get(keyOf(test))?.push(test)) groups.set(keyOf(test), [test]);
  }
  return groups;
}

/** Finds each entry's test, and gives the entries that have none. */
function match(entries: Entry[], tests: Test[], found: Map<Test, Entry>, byName: boolean): Entry[] {
  const open = tests.filter((test) => !found.has(test)).reverse();
  const groups = groupBy(open, ({ key, record }) => byName ? record.name : key);
  return entries.filter((entry) => {
    const group = groups.get(byName ? entry.name : keyOf(entry.name, entry.location));
    if (!group?.length || (byName && !entry.verdict && !group.at(-1)!.key)) return true;
    // A helper may declare one name at one place for several files, which may start in any order.
    const alike = group.findLastIndex(({ verdict }, i) =>
      verdict === entry.verdict || i < group.length - 64
    );
    const isRival = alike >= 0 && group[alike]!.isolate !== group.at(-1)!.isolate &&
      group[alike]!.verdict === entry.verdict;
    found.set(isRival ? group.splice(alike, 1)[0]! : group.pop()!, entry);
  });
}

/** Adds a step to its test, and says whether it has one. */
function addStep(
  entry: Entry,
  byName: Map<unknown, Test[]>,
  paths: Map<string, string[]>,
): boolean {
  const { name, location: { file, line }, verdict = "cancelled", ms, error } = entry;
  const cuts = [...name.matchAll(/(?= > )/g)].map(({ index }) => index).reverse();
  for (const cut of cuts) {
    const all = byName.get(name.slice(0, cut))?.filter(({ verdict }) =>
      verdict && verdict !== "ignored"
    );
    if (!all?.length) continue;
    const fitting = verdict === "FAILED"
      ? all.filter((test) => test.verdict !== "ok" || test.retries)
      : [];
    const choices = fitting.length > 0 ? fitting : all;
    const { record } = choices.findLast(({ record: { location } }) =>
      location.file === file && location.line <= line
    ) ?? choices[0]!;
    const end = cuts.find((at) =>
      at > cut && paths.has(name.slice(0, at))
    ) ?? cut;
    const path = [
      ...end === cut ? record.path : paths.get(name.slice(0, end))!,
      name.slice(end + 3),
    ];
    paths.set(name, path);
    const errors = error === undefined ? [] : [error];
    record.steps.push({ path, location: { file, line }, status: STATUSES[verdict], ms, errors });
    return true;
  }
  return false;
}

/** Of a test that ran more than once, keeps each step's last run. */
function lastOfEach(steps: Result[]): Result[] {
  return [
    ...new Map(steps.map((step) => [JSON.stringify([step.path, step.location]), step])).values(),
  ];
}

function statusOf({ verdict, isOwn, key, record, retries, repeats }: Test, flag: number): Status {
  if (verdict !== "ok") return STATUSES[verdict ?? "cancelled"];
  const hasSkipped = (isOwn || !key) &&
    record.steps.some(({ path, status }) =>
      status === "skipped" && path.length === record.path.length + 1 && SKIP_STEP.test(path.at(-1)!)
    );
  return hasSkipped ? "skipped" : retries > (repeats ?? flag) ? "flaky" : "passed";
}

/** Takes the verdicts, errors and steps of a report, and gives it with the cases' own durations. */
function applyJunit(xml: string, cases: Cases): string {
  const tests = [...cases.isolates.values()].flatMap(({ tests }) => tests);
  const found = new Map<Test, Entry>();
  const others = match(match(readJunit(xml), tests, found, false), tests, found, true);
  const take = (test: Test, { verdict, ms, error, location: { file, line } }: Entry): void => {
    const { record } = test;
    if (!test.key) record.location = { file, line };
    // A test's line is more exact below a second, if it really was the test's.
    if (test.verdict !== verdict || Math.abs(record.ms - ms) > 1) record.ms = ms;
    test.verdict = verdict;
    if (error !== undefined) record.errors.push(error);
  };
  for (const test of tests) {
    if (found.has(test)) take(test, found.get(test)!);
    else test.verdict = undefined;
  }
  const byName = groupBy([...found.keys()], ({ record }) => record.name);
  const paths = new Map<string, string[]>();
  for (const entry of others) {
    if (addStep(entry, byName, paths) || !entry.verdict) continue;
    const test = cases.addUnlisted(cases.isolateOf(entry.location.file), entry.name);
    take(test, entry);
    byName.set(entry.name, [...byName.get(entry.name) ?? [], test]);
  }

  const timed = [...found].filter(([{ ms }, { timeRange }]) => ms !== undefined && timeRange)
    .map(([{ ms }, { timeRange }]) => [...timeRange!, ms!] as const).sort(([a], [b]) => a - b);
  const pieces = timed.map(([start, , ms], i) =>
    xml.slice(timed[i - 1]?.[1], start) + (ms / 1000).toFixed(3)
  );
  return pieces.join("") + xml.slice(timed.at(-1)?.[1]);
}

/** Fills in the record, and says what is wrong if Deno's summary does not agree with it. */
export function settle(record: RunRecord, cases: Cases, outcome: Outcome): string | undefined {
  const { junit, failures, counts } = outcome;
  if (junit) record.junit = applyJunit(junit, cases);
  const texts = new Map(junit ? [] : failures.map(({ name, text }) => [name, text!]));
  const tally = { ok: 0, FAILED: 0, ignored: 0, cancelled: 0 };
  for (const { file, tests } of cases.isolates.values()) {
    for (const each of outcome.shared?.get(file) ?? [file]) record.files.add(each);
    const hasOnly = tests.some(({ only }) => only);
    for (const test of tests) {
      const { verdict, record: own } = test;
      if (verdict) tally[verdict]++;
      else if (!test.key || outcome.isFiltered || (hasOnly && !test.only)) continue;
      if (verdict === "FAILED" && texts.has(own.name)) own.errors.push(texts.get(own.name)!);
      if (test.failsFile) {
        record.errors.push(...own.errors.map((text) => ({ file: own.file, text })));
        continue;
      }
      if (test.retries > 0) own.steps = lastOfEach(own.steps);
      own.status = statusOf(test, outcome.repeats);
      own.attempts = verdict === "ok" || verdict === "FAILED" ? test.retries + 1 : 0;
      own.ms = verdict === "ignored" ? 0 : test.ms ?? own.ms;
      if (own.status === "failed") own.errors.push(...own.steps.flatMap(({ errors }) => errors));
      record.cases.push(own);
    }
  }
  // A stable sort, so each file's cases stay in the order of their declaration.
  record.cases.sort((a, b) => a.file < b.file ? -1 : Number(a.file > b.file));

  const uncaught = failures.filter(({ name }) => name === undefined);
  for (const { path, text } of uncaught) {
    const file = fileOfLabel(path);
    if (outcome.shared?.has(file) && !cases.isolateOf(file).hasStarted) {
      record.hasLostIsolate = true;
    }
    for (const each of outcome.shared?.get(file) ?? [file]) {
      record.errors.push({ file: each, text: text! });
    }
  }
  if (!counts || !junit) return;
  const failed = tally.FAILED + tally.cancelled;
  // Deno counts each uncaught error of a file, and prints only the last.
  const agrees = counts.passed === tally.ok && counts.ignored === tally.ignored &&
    (counts.failed === failed || (counts.failed > failed && record.code !== 0));
  if (agrees) return;
  return (`Cannot trust the results: Deno counts ${counts.passed} passed, ${counts.failed} failed and ` +
    `${counts.ignored} ignored, but Rhum has read ${tally.ok}, ${failed} and ${tally.ignored}. ` +
    "Run `deno test` to compare, and report this.");
}
