// Finds the cases that `PATH:LINE` means, from the stack at each declaration and the extent of each call.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { CallRange, KnownTest } from "../../runtime/messages.ts";
import { sourceText } from "../../runtime/source_text.ts";
import { framesIn } from "../../runtime/stack.ts";
import type { Line, TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { locationOf } from "../results/cases.ts";
import type { CaseRecord, RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";

type Point = [line: number, column: number];

const precedes = (a: Point, b: Point): boolean => a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);
const contains = ([a, b, c, d]: CallRange, point: Point): boolean =>
  !precedes(point, [a, b]) && precedes(point, [c, d]);
const encloses = (outer: CallRange, inner: CallRange): boolean =>
  outer !== inner && contains(outer, [inner[0], inner[1]]) &&
  !precedes([outer[2], outer[3]], [inner[2], inner[3]]);

/** A URL with its drive letter in each case. Editors give a small one, which Deno may not keep. */
function spellingsOf(url: string): string[] {
  const [, drive, rest] = /^file:\/\/\/([a-z]):(.*)/is.exec(url) ?? [];
  if (!drive) return [url];
  return [drive.toUpperCase(), drive.toLowerCase()].map((each) => `file:///${each}:${rest}`);
}

/** The text of each file that is named with a line, by its URL. */
export function sourcesOf(lines: readonly Line[]): Record<string, string> {
  return Object.fromEntries(
    [...new Set(lines.map(({ url }) => url))].flatMap((url) => {
      const text = sourceText(readFileSync(fileURLToPath(url)));
      return spellingsOf(url).map((each) => [each, text]);
    }),
  );
}

/** Gives the calls of a file that make one declaration: its own, and those of the helpers on the way. */
function callFinder(file: string, calls: readonly CallRange[]): (stack: string) => CallRange[] {
  const known = new Map<string, CallRange[]>();
  const callAt = (point: Point): CallRange | undefined =>
    calls.reduce<CallRange | undefined>(
      (best, call) => contains(call, point) && (!best || encloses(best, call)) ? call : best,
      undefined,
    );
  return (stack) => {
    if (known.has(stack)) return known.get(stack)!;
    const found = framesIn(stack).map(({ place }) => locationOf(place))
      .flatMap((frame) => frame.file === file ? [callAt([frame.line, frame.column])] : [])
      .filter((call) => call !== undefined);
    // A call such as forEach(), which only holds the declaration, is none itself.
    known.set(
      stack,
      found.filter((call, i) => !found.slice(0, i).some((inner) => encloses(call, inner))),
    );
    return known.get(stack)!;
  };
}

function casesAt({ url, line, column = 0 }: Line, { cases, calls }: RunRecord): CaseRecord[] {
  const file = fileURLToPath(url);
  const callsOf = callFinder(file, calls.get(file) ?? []);
  const holders = new Map(
    cases.filter((each) => each.file === file).map((each) => [
      each,
      each.stacks.flatMap(callsOf).filter(([first, , last]) => first <= line && line <= last),
    ]),
  );
  const all = [...new Set([...holders.values()].flat())];
  const innermost = all.filter((call) => !all.some((other) => encloses(call, other)));
  if (innermost.length === 0) {
    throw new UsageError(
      `Cannot run ${shownPath(file)}:${line}: no case or group holds that line. To see the line ` +
        "of each case, use --list.",
    );
  }
  // A column only tells apart the cases of one line, since a cursor may be in the indentation.
  const exact = innermost.filter((call) => contains(call, [line, column]));
  const chosen = new Set(column > 0 && exact.length > 0 ? exact : innermost);
  return [...holders].filter(([, own]) => own.some((call) => chosen.has(call))).map((
    [each],
  ) => each);
}

/** The tests to run of each file that is named with a line. */
export function casesAtLines(
  { lines }: TestArguments,
  listed: RunRecord,
): Record<string, KnownTest[]> {
  const tests: Record<string, KnownTest[]> = {};
  for (const line of lines) {
    const spellings = spellingsOf(line.url);
    const known = tests[line.url] ?? [];
    for (const each of spellings) tests[each] = known;
    const url = spellings.find((each) => listed.calls.has(fileURLToPath(each))) ?? line.url;
    for (const { path, ordinal, index, place } of casesAt({ ...line, url }, listed)) {
      known.push({ path, ordinal, index, place });
    }
  }
  return tests;
}
