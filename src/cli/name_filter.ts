import { readFileSync, statSync } from "node:fs";
import { escapeName, FLAT_SEPARATOR, TREE_SEPARATOR } from "../runner/names.ts";
import { type CommandSettings, TOP_LEVEL_MARK } from "../runtime/protocol.ts";
import { findFlag, reporterOf, type TestArguments } from "./arguments.ts";

/** Escapes text for a regular expression, in a syntax that Rust and JavaScript share. */
function literal(text: string): string {
  return text.replace(/[^a-zA-Z0-9]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);
}

/** The filter for `--filter-test-suite` and `--filter-test-case`, if either is given. */
export function filterOf({ suite, testCase }: TestArguments): CommandSettings["filter"] {
  if (suite === undefined && testCase === undefined) return;
  const sep = `(?:${literal(TREE_SEPARATOR)}|${literal(FLAT_SEPARATOR)})`;
  const name = literal(escapeName(testCase ?? ""));
  let pattern = suite === undefined ? sep : `(?:^|${sep})${literal(escapeName(suite))}${sep}`;
  if (suite !== undefined && testCase !== undefined) pattern += `(?:.*${sep})?`;
  if (testCase !== undefined) pattern += `${name}$`;
  if (suite === undefined) pattern += `|^${name}${literal(TOP_LEVEL_MARK)}$`;
  return { pattern, suite, testCase };
}

/** What is wrong if the filter matched nothing, which Deno counts a success. */
export function faultInMatches(args: TestArguments, stdout: string): string | undefined {
  const { flags, suite, testCase } = args;
  const reporter = reporterOf(flags);
  let isEmpty = /^ok \| 0 passed \| 0 failed(?!.* ignored).*\s*$(?![^]*^ok \| )/m.test(stdout);
  if (reporter === "tap") isEmpty = /^1\.\.0$/m.test(stdout);
  if (reporter === "junit") {
    const path = findFlag(flags, "--junit-path")?.value ?? "-";
    // A pipe or a device cannot be read back.
    if (path !== "-" && !statSync(path, { throwIfNoEntry: false })?.isFile()) return;
    const report = path === "-" ? stdout : readFileSync(path, "utf8");
    isEmpty = report.split("<testcase ").length === report.split("<skipped/>").length;
  }
  if (!isEmpty) return;
  const filter = findFlag(flags, "--filter")?.value;
  if (filter !== undefined) {
    return `No test has a name that matches --filter ${JSON.stringify(filter)}, so none ran.`;
  }
  const wanted = [
    testCase === undefined ? "case" : `case named ${JSON.stringify(testCase)}`,
    suite === undefined ? "" : ` in a suite named ${JSON.stringify(suite)}`,
  ].join("");
  return `Cannot find a ${wanted}. Names must match exactly, and a plan is not a suite. Use --filter for a part of one.`;
}
