// Brings the cache of failures up to date after a run. What the run did not try stays noted.

import { existsSync } from "node:fs";
import { hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { isFailure, type RunRecord } from "../results/record.ts";
import { printError } from "../system/terminal.ts";
import { projectRoot, readNotes, writeNotes } from "./failure_cache.ts";
import { type Failures, failuresOf, keyOfTest, urlOfCase, urlOfFile } from "./failures.ts";

/** Whether a file is local, and no longer there. */
export function isGone(url: string): boolean {
  return url.startsWith("file:") && !existsSync(new URL(url));
}

/** The URLs of the files in which nothing but `selection.tests` kept a test from having a result. */
export function finishedFiles(record: RunRecord, args: TestArguments): Set<string> {
  const isPartial = (args.suite ?? args.testCase ?? args.selection?.tags) !== undefined ||
    hasFlag(args.flags, "--filter") ||
    (record.code !== 0 && hasFlag(args.flags, "--fail-fast")) ||
    record.errors.some(({ file }) => !file) ||
    record.lists.some(({ tests }) => tests.some(({ only }) => only));
  const urls = new Set(isPartial ? [] : [...record.files].map(urlOfFile));
  for (const { file } of record.errors) if (file) urls.delete(urlOfFile(file));
  for (const { url } of args.lines) urls.delete(url);
  return urls;
}

/** The earlier failures that this run has neither tried nor found to be gone. */
function untried(earlier: Failures, record: RunRecord, args: TestArguments): Failures {
  const finished = finishedFiles(record, args);
  const tried = new Set(
    record.cases.filter((each) => !isFailure(each) || each.index >= 0)
      .map((each) => `${urlOfCase(each, record)} ${keyOfTest(each)}`),
  );
  const left: Failures = new Map();
  for (const [url, tests] of earlier) {
    const chosen = args.selection?.tests?.[url];
    if (isGone(url) || (finished.has(url) && !chosen)) continue;
    const sought = new Set(finished.has(url) ? chosen!.map(keyOfTest) : []);
    const rest = tests === "all"
      ? tests
      : tests.filter((test) =>
        !tried.has(`${url} ${keyOfTest(test)}`) && !sought.has(keyOfTest(test))
      );
    if (rest.length > 0) left.set(url, rest);
  }
  return left;
}

/** Notes a run's failures for `--last-failed`, and forgets those that it has shown to be mended. */
export async function noteFailures(record: RunRecord, args: TestArguments): Promise<void> {
  if (args.list || hasFlag(args.flags, "--no-run")) return;
  const root = projectRoot();
  const notes = readNotes(root);
  const mode = args.browser ? "browser" : "deno";
  const failures = failuresOf(record, args);
  if (failures.size + notes[mode].size === 0) return;
  for (const [url, old] of untried(notes[mode], record, args)) {
    const own = failures.get(url) ?? [];
    failures.set(url, old === "all" || own === "all" ? "all" : [...old, ...own]);
  }
  const fault = await writeNotes(root, { ...notes, [mode]: failures });
  if (fault && args.lastFailed) printError(`warning: Cannot note the failures: ${fault}.\n`);
}
