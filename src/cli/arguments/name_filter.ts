import { escapeName, FLAT_SEPARATOR, TREE_SEPARATOR } from "../../runner/names.ts";
import { type CommandSettings, TOP_LEVEL_MARK } from "../../runtime/protocol.ts";
import type { TestArguments } from "./arguments.ts";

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
