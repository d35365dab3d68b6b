// The lines that the session prints around each run. Those that start with "Watcher" are worded as
// `deno test --watch` words them, since scripts wait for them.

import process from "node:process";
import { brightBlue, dim, red } from "@std/fmt/colors";
import { hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { shortPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { KEYS } from "./keyboard.ts";
import type { Standing } from "./standing.ts";

const CLEAR = "\x1b[H\x1b[2J\x1b[3J";
const MAX_NAMED = 5;

/** The filters that were typed. An empty one chooses all. */
export interface Filters {
  name: string;
  file: string;
}

/** Prints a line of the session's own. */
export function announce({ flags }: TestArguments, text: string): void {
  if (!hasFlag(flags, "--quiet")) printError(`${brightBlue("Watcher")} ${text}\n`);
}

/** Starts the screen of a later run. */
export function showRestart(args: TestArguments, cause?: string): void {
  if (process.stderr.isTTY && !hasFlag(args.flags, "--no-clear-screen")) {
    process.stderr.write(CLEAR);
  }
  announce(args, `Restarting!${cause ? ` File change detected: ${JSON.stringify(cause)}` : ""}`);
}

/** A test file's path from the current folder. */
export function nameOf(url: string): string {
  return shortPath(url).replace(/^\.\//, "");
}

function named(files: string[]): string {
  const more = files.length > MAX_NAMED ? `, and ${files.length - MAX_NAMED} more` : "";
  return files.slice(0, MAX_NAMED).map(nameOf).join(", ") + more;
}

/** Ends the screen of a run with the state of the whole session. */
export function showStanding(
  args: TestArguments,
  { failures, owed }: Standing,
  state: { isRed: boolean; filters: Filters; hasKeys: boolean },
): void {
  const failing = [...failures.keys()].sort();
  const unknown = [...owed].filter((url) => !failures.has(url));
  const count = ({ length }: string[], one: string, many: string): string =>
    length === 1 ? `1 file ${one}` : `${length} files ${many}`;
  const filters = Object.entries(state.filters).filter(([, text]) => text)
    .map(([kind, text]) => `${kind} ${JSON.stringify(text)}`);
  const lines = [
    failing.length > 0 && red(`${count(failing, "still fails", "still fail")}: ${named(failing)}`),
    unknown.length > 0 && `${count(unknown, "has", "have")} yet to run: ${named(unknown)}`,
    filters.length > 0 && `Filtered by ${filters.join(" and ")}. Press a to run all.`,
  ];
  for (const line of lines) if (line) printError(`${line}\n`);
  announce(args, `Test ${state.isRed ? "failed" : "finished"}. Restarting on file change...`);
  if (state.hasKeys) printError(`${dim(`Keys: ${KEYS}`)}\n`);
}
