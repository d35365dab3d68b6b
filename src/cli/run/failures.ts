// What has failed, in a form from which a later run can choose its tests.

import { isAbsolute } from "node:path";
import process from "node:process";
import type { KnownTest } from "../../runtime/messages.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { type CaseRecord, isFailure, type RunRecord } from "../results/record.ts";
import { pathWords } from "./shared_isolate/command_line.ts";

/** By the URL of each test file, its tests that failed, or "all" if the whole file must run again. */
export type Failures = Map<string, KnownTest[] | "all">;

/** The URL of a file of the record. */
export function urlOfFile(file: string): string {
  return isAbsolute(file) ? urlOfPath(file) : file;
}

/** The URL of a case's test file. Without its isolate's list, it may have only a generated one. */
export function urlOfCase({ file, location }: CaseRecord, { files }: RunRecord): string {
  return urlOfFile(files.has(file) ? file : location.file);
}

/** The files and cases that made a run fail, those that were cancelled included. */
export function failuresOf(record: RunRecord, { failOnFlaky }: TestArguments): Failures {
  const failures: Failures = new Map();
  for (const { file } of record.errors) if (file) failures.set(urlOfFile(file), "all");
  for (const each of record.cases) {
    if (!isFailure(each) && !(failOnFlaky && each.status === "flaky")) continue;
    const { path, ordinal, index, place } = each;
    const url = urlOfCase(each, record);
    const tests = failures.get(url) ?? [];
    if (tests !== "all") tests.push({ path, ordinal, index, place });
    // No isolate listed this test, so none would know it again.
    failures.set(url, index < 0 ? "all" : tests);
  }
  return failures;
}

/**
 * Narrows the arguments of an opened project to these failures. There must be at least one, since
 * no path means every file.
 */
export function narrowTo(args: TestArguments, failures: Failures): TestArguments {
  const tests: Record<string, KnownTest[]> = {};
  for (const [url, known] of failures) if (known !== "all") tests[url] = known;
  // If no command line would hold the files, the other files run too.
  const paths = pathWords([...failures.keys()].sort(), process.cwd(), process.platform === "win32");
  return {
    ...args,
    paths: paths ?? args.paths,
    givenPaths: args.givenPaths ?? args.paths,
    lines: args.lines.filter(({ url }) => failures.has(url)),
    // The files are those of one shard already.
    flags: args.flags.filter(({ name }) => !paths || name !== "--shard"),
    selection: Object.keys(tests).length > 0 ? { ...args.selection, tests } : args.selection,
    needsLists: true,
  };
}

/** What tells a test from the others of its file. */
export function keyOfTest({ ordinal, path }: KnownTest): string {
  return `${ordinal} ${JSON.stringify(path)}`;
}

/** Narrows the tests that the arguments choose already to these, in the files that these are in. */
export function withinChosen(
  tests: Record<string, KnownTest[]>,
  { selection }: TestArguments,
): Record<string, KnownTest[]> {
  const both = { ...selection?.tests };
  for (const [url, known] of Object.entries(tests)) {
    const keys = both[url] && new Set(both[url].map(keyOfTest));
    both[url] = known.filter((test) => keys?.has(keyOfTest(test)) ?? true);
  }
  return both;
}
