// Reads what Deno prints after the last test. An error's text may hold any line, so it is read from the
// end: the summary is the last of its kind, and the list of failures before it has one line for each.

import { stripAnsiCode } from "@std/fmt/colors";

const SUMMARY = /^(?:ok|FAILED) \| (\d+) passed.*? \| (\d+) failed/;
const TITLE = /^(?:(.*) => (.*):\d+:\d+|(.*) \(uncaught error\))$/;
const ADVICE = /\nThis error was not caught from a test.*\nIt most likely originated.*$/;

/** An entry of Deno's list of failures. One for a whole file has no name. */
export interface Failure {
  name?: string;
  /** Where it was declared, as Deno prints it. */
  path: string;
  text?: string;
}

/** How many tests Deno's summary counts. An uncaught error counts as one that failed. */
export interface Counts {
  passed: number;
  failed: number;
  ignored: number;
}

/** Reads a summary line. */
export function countsIn(line: string | undefined): Counts | undefined {
  const [, passed, failed] = SUMMARY.exec(line ?? "") ?? [];
  if (!passed) return;
  const ignored = / \| (\d+) ignored/.exec(line!)?.[1] ?? 0;
  return { passed: Number(passed), failed: Number(failed), ignored: Number(ignored) };
}

/** What the lines from the heading of the errors on say. */
export interface Ending {
  failures: Failure[];
  summary?: string;
  /** How many of the lines belong to the errors. */
  errorLines: number;
}

/** Reads those lines. */
export function readEnding(lines: readonly string[]): Ending {
  const plain = lines.map((line) => stripAnsiCode(line));
  const summary = plain.findLastIndex((line) => SUMMARY.test(line));
  const heading = plain.lastIndexOf(" FAILURES ", summary);
  if (summary < 0 || heading < 0) return { failures: [], errorLines: lines.length };
  const titles = plain.slice(heading + 2, plain.indexOf("", heading + 2));
  let at = 0;
  const starts = titles.map((title) => {
    const isStart = (): boolean =>
      plain[at] === title && plain[at - 1] === "" && plain[at + 1]!.startsWith("error: ");
    while (at < heading && !isStart()) at++;
    return at++;
  });
  const failures = titles.map((title, i) => {
    const [, name, path, file = ""] = TITLE.exec(title) ?? [];
    const text = plain.slice(starts[i]! + 1, starts[i + 1] ?? heading).join("\n").trimEnd();
    return { name, path: path ?? file, text: text.replace(/^error: /, "").replace(ADVICE, "") };
  });
  return { failures, summary: plain[summary], errorLines: heading };
}
