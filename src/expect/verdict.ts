// deno-lint-ignore-file no-explicit-any

import { getColorEnabled, setColorEnabled } from "@std/fmt/colors";
import { deno } from "../runtime/deno_core.ts";
import { Error, Number } from "../runtime/globals.ts";
import { markChanges } from "../values/changed_text.ts";
import { diffLines, explain } from "../values/diff.ts";
import { format } from "../values/format.ts";
import type { Mode, Pair } from "../values/pair.ts";

// The library looks for `noColor` on the global object, where a page has no `Deno`.
if (deno?.noColor) setColorEnabled(false);

/** What a matcher found. Its message is built only if the assertion fails. */
export interface Verdict {
  pass: boolean;
  /** @param not "not " if the assertion was negated, and otherwise nothing. */
  message(not: string): string;
  /** What a custom matcher returned. */
  result?: object;
}

/** The modifiers in the chain before a matcher. */
export interface Chain {
  readonly isNot: boolean;
  readonly promise: "" | "resolves" | "rejects";
  readonly modifiers?: Modifiers;
  /** Under `rhum -u`, the `url:line:column` of an inline snapshot's call. */
  place?: string;
  /** After `resolves` or `rejects`, what the promise gave. */
  settled?: unknown;
}

/** The timeout and interval of `expect.poll`, in milliseconds. */
export interface Polling {
  timeout: number;
  interval: number;
}

/** What `expect` was given besides the value. */
export interface Modifiers {
  message?: string;
  isSoft?: boolean;
  poll?: Polling;
}

/** Judges a value. Matchers check their own arguments, since they are called from untyped code too. */
export type Matcher = (
  this: Chain,
  received: any,
  ...args: any[]
) => Verdict | PromiseLike<Verdict>;

/** A matcher was given something that it cannot judge. This fails the assertion, negated or not. */
export class Misuse extends Error {}

/** Throws a `Misuse` unless `holds`. */
export function demand(
  holds: boolean,
  what: string,
  wanted: string,
  value: unknown,
): asserts holds {
  if (!holds) throw new Misuse(`The ${what} must be ${wanted}, but it is ${format(value)}.`);
}

/** Throws a `Misuse` unless `count` is a whole number, `least` or more. */
export function demandCount(count: number, least = 0): void {
  const holds = Number.isSafeInteger(count) && count >= least;
  demand(holds, "number", `a whole number, ${least} or more`, count);
}

/** Throws a `Misuse` unless `value` is a number or a bigint. */
export function demandNumber(what: string, value: unknown): void {
  demand(typeof value === "number" || typeof value === "bigint", what, "a number or bigint", value);
}

/** Throws a `Misuse` if a matcher that takes no argument was given one. */
export function demandNothing(argument: unknown): void {
  demand(argument === undefined, "argument", "left out", argument);
}

/** A verdict whose message shows the expected and the received value. */
export function verdict(pass: boolean, received: unknown, wanted: () => string): Verdict {
  return { pass, message: (not) => `Expected: ${not}${wanted()}\nReceived: ${format(received)}` };
}

/** Shows where two values differ. */
export function describeDifference(trail: readonly Pair[], mode: Mode): string {
  const { diff, summary } = explain(trail, mode);
  return paint(diff, summary);
}

/** std's colours read the global `RegExp` at each call, and a test may have removed it. */
const style = (open: number, close: number) => (text: string): string => {
  const [start, end] = [`\x1b[${open}m`, `\x1b[${close}m`];
  return getColorEnabled() ? start + text.replaceAll(end, start) + end : text;
};
const [red, green, inverse] = [style(31, 39), style(32, 39), style(7, 27)];

function paint(diff: string[], summary: string): string {
  const marked = markChanges(diff, getColorEnabled() ? inverse : undefined);
  const lines = ["- Expected", "+ Received", "", ...marked].map((line) =>
    line[0] === "-" ? green(line) : line[0] === "+" ? red(line) : line
  );
  return lines.join("\n") + (summary && `\n\n${summary}`);
}

/** Shows where two texts differ, line by line. */
export function describeTexts(received: string, expected: string): string {
  const trail = [{ actual: received, expected, via: "key" } as const];
  return paint(diffLines(received, expected), explain(trail, "strict").summary);
}
