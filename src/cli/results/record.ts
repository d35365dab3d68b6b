// The one record of a run's results. Every report is drawn from it.

import type { CallRange, KnownTest, Message } from "../../runtime/messages.ts";

/** How a case ended. A `cancelled` one was chosen, but the run ended before it did. */
export type Status = "passed" | "failed" | "flaky" | "skipped" | "cancelled";

/** A line of a file. The file is an absolute path, or the URL of a remote module. */
export interface Location {
  file: string;
  line: number;
}

/** What a case and a step have in common. */
export interface Result {
  /** The names of its groups, outermost first, and then its own. */
  path: string[];
  /** Where it was declared. If a helper did that, it is the test file's call of the helper. */
  location: Location;
  status: Status;
  ms: number;
  /** Each as Deno prints it, with its stack and no colour. */
  errors: string[];
}

/** A test: a case of Rhum's, or a plain `Deno.test`. */
export interface CaseRecord extends Result, KnownTest {
  /** The test file that ran it. */
  file: string;
  /** Its name in Deno's reports. */
  name: string;
  tags: readonly string[];
  attempts: number;
  /** Its steps at any depth, in their order. Their errors are among its own too. */
  steps: Result[];
  /** What it printed, if the run keeps that. */
  output: string;
  /** The stack at its declaration, and then at those of its groups, if they were needed. */
  stacks: string[];
  /** Set when the run uses several browsers. */
  browser?: string;
}

/** A failure that is no case's: of a file, or of the whole run. */
export interface RunError {
  file?: string;
  text: string;
}

/** The results of a run. */
export interface RunRecord {
  /** The command's exit code. */
  code: number;
  /** Those that the flags chose, file by file. */
  cases: CaseRecord[];
  /** It is not empty if the run failed and no case did. */
  errors: RunError[];
  /** The test files that have loaded, or failed to. */
  files: Set<string>;
  /** Every tag that a case has, chosen or not. */
  tags: Set<string>;
  /** What was printed outside any case, if the run keeps that. */
  output: string;
  /** The calls in each file that was asked for. */
  calls: Map<string, CallRange[]>;
  /** The isolates' lists of tests, as they sent them. */
  lists: (Message & { kind: "tests" })[];
  /** A shared isolate ended before its first test, and took all its files with it. */
  hasLostIsolate?: boolean;
  /** Deno's JUnit report, if it wrote one. */
  junit?: string;
}

/** The record of a run in which no test has started. */
export function emptyRecord(): RunRecord {
  const [files, tags] = [new Set<string>(), new Set<string>()];
  return { code: 0, cases: [], errors: [], files, tags, output: "", calls: new Map(), lists: [] };
}

/** Fails a run for a reason of the command's own. */
export function addError(record: RunRecord, text: string, code = 1): RunRecord {
  record.errors.push({ text: text.trim() });
  record.code ||= code;
  return record;
}

/** Whether a result makes its run fail. */
export function isFailure({ status }: Result): boolean {
  return status === "failed" || status === "cancelled";
}
