// Draws a difference by asking the equality engine about each part, and not by comparing printed
// text. So a matcher that matched is not shown as a change, and no difference can go unshown.

import { Array, JSON, Math, Object, Set } from "../runtime/globals.ts";
import { align } from "./alignment.ts";
import { isAlike } from "./compare.ts";
import { equals } from "./equal.ts";
import { format, formatKey } from "./format.ts";
import {
  classNameOf,
  type Fields,
  isImmutable,
  isMatcher,
  isNode,
  isObject,
  isPlain,
  itemsOf,
  keysOf,
  kindOf,
} from "./kinds.ts";
import { MISSING, type Mode, type Pair } from "./pair.ts";
import { isSealed, platformClassOf } from "./platform.ts";

const MAX_LINES = 50;
const MAX_DEPTH = 4;
const CONTEXT = 2;
const WIDTH = 120;
/** Members of a set have no position, so each is looked for among all the others. */
const MAX_SEARCHED = 200;

interface Part {
  label: string;
  actual: unknown;
  expected: unknown;
  isSame: boolean;
}

/** A line of multi-line text, which is shown bare. */
class Line {
  constructor(readonly text: string, readonly isPrinted = false) {}
}

/**
 * Explains what `firstDifference` found. Each line of the diff starts with "- " for what was
 * expected, "+ " for what was received, or two spaces.
 */
export function explain(trail: readonly Pair[], mode: Mode): { diff: string[]; summary: string } {
  const from = Math.max(trail.length - 1 - MAX_DEPTH, 0);
  const { actual, expected } = trail[from]!;
  const label = from > 0 ? `${pathOf(trail.slice(0, from + 1))}: ` : "";
  const diff: string[] = [];
  try {
    draw({ label, actual, expected, isSame: false }, 0, mode, diff);
  } catch {
    // A getter or a matcher threw on a part that equality never reached. The summary still stands.
  }
  return { diff: cutShort(diff), summary: summarise(trail) };
}

/** The diff of two texts that are already printed values, and so are shown as they are. */
export function diffLines(actual: string, expected: string): string[] {
  const [a, b] = [actual, expected].map((text) =>
    text.split("\n").map((line) => new Line(line, true))
  );
  const diff: string[] = [];
  drawParts(itemParts(a!, b!, "strict"), 0, "strict", diff);
  return cutShort(diff);
}

function cutShort(diff: string[]): string[] {
  return diff.length > MAX_LINES ? [...diff.slice(0, MAX_LINES), "  … and more"] : diff;
}

function pathOf(trail: readonly Pair[]): string {
  const steps = trail.slice(1);
  const print = ({ via, key }: Pair): string => {
    if (via === "entry") return `.get(${format(key, 40)})`;
    if (via === "member") return "";
    const text = formatKey(key as PropertyKey);
    return /^[\d"]/.test(text) ? `[${text}]` : text.startsWith("[") ? text : `.${text}`;
  };
  const path = steps.length <= 12 ? steps.map(print) : [
    ...steps.slice(0, 4).map(print),
    `…(${steps.length - 8} more)…`,
    ...steps.slice(-4).map(print),
  ];
  return `received${path.join("")}`;
}

function summarise(trail: readonly Pair[]): string {
  const { actual, expected, via } = trail.at(-1)!;
  const place = `First difference at ${pathOf(trail)}:`;
  if (via === "member") return `${place} no member equals ${show(expected)}.`;
  if (typeof actual === "string" && typeof expected === "string") {
    const index = sharedStart(actual, expected);
    const start = Math.max(index - 20, 0);
    const near = (text: string): string => format((start > 0 ? "…" : "") + text.slice(start), 50);
    if (start > 0) {
      return `${place} character ${index}: expected ${near(expected)}, got ${near(actual)}.`;
    }
  }
  for (const key of ["length", "size", "byteLength"]) {
    const [has, wanted] = [actual, expected].map((side) =>
      isObject(side) && !["object", "opaque"].includes(kindOf(side)) ? side[key] : undefined
    );
    if (typeof has === "number" && typeof wanted === "number" && has !== wanted) {
      return `${place} expected a ${key} of ${wanted}, got ${has}.`;
    }
  }
  if (show(actual) !== show(expected)) {
    return trail.length > 1 ? `${place} expected ${show(expected)}, got ${show(actual)}.` : "";
  }
  // As with the rows of node:sqlite, and the groups of a match.
  const [lacksOne, shouldLack] = [actual, expected].map((side) =>
    isObject(side) && Object.getPrototypeOf(side) === null
  );
  if (lacksOne !== shouldLack) {
    const side = lacksOne ? "received" : "expected";
    return `${place} both print as ${show(actual)}, but the ${side} object has no prototype.`;
  }
  const isByIdentity = !isObject(actual) || /opaque|scalar/.test(kindOf(actual)) ||
    isSealed(actual);
  return `${place} both print as ${show(actual)}, but ` +
    (isByIdentity ? "only the very same one is equal." : "their classes or hidden parts differ.");
}

function show(value: unknown): string {
  if (value === MISSING) return "nothing";
  if (!(value instanceof Line)) return format(value, WIDTH);
  const text = value.text.slice(0, WIDTH);
  return value.isPrinted ? text : JSON.stringify(text).slice(1, -1);
}

function draw(part: Part, depth: number, mode: Mode, lines: string[]): void {
  const { label, actual, expected } = part;
  const indent = "  ".repeat(depth);
  const start = lines.length;
  const inside = depth <= MAX_DEPTH ? partsOf(actual, expected, mode) : undefined;
  if (inside) {
    const [open, close] = bracketsOf(actual);
    lines.push(`  ${indent}${label}${open}`);
    const found = drawParts(inside, depth + 1, mode, lines);
    lines.push(`  ${indent}${close}`);
    if (found) return;
    lines.length = start;
  }
  const [got, wanted] = nearTheChange(actual, expected);
  if (expected !== MISSING) lines.push(`- ${indent}${label}${show(wanted)}`);
  if (actual !== MISSING) lines.push(`+ ${indent}${label}${show(got)}`);
}

function sharedStart(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

/** Trims a long common prefix from two texts, so that the change is not truncated away. */
function nearTheChange(...sides: unknown[]): unknown[] {
  const [a, b] = sides.map((side) => side instanceof Line ? side.text : side);
  if (typeof a !== "string" || typeof b !== "string" || sharedStart(a, b) < 60) return sides;
  return [a, b].map((text, i) => {
    const rest = `…${text.slice(sharedStart(a, b) - 30).replace(/^\p{Cs}/u, "")}`;
    return sides[i] instanceof Line ? new Line(rest, sides[i].isPrinted) : rest;
  });
}

function bracketsOf(value: unknown): [string, string] {
  if (!isObject(value)) return ['"""', '"""'];
  const name = isPlain(value) || Array.isArray(value) ? "" : `${classNameOf(value)} `;
  return ["array", "bytes"].includes(kindOf(value)) ? [`${name}[`, "]"] : [`${name}{`, "}"];
}

/** Draws the parts that differ, with a few that do not around each. Says whether any differed. */
function drawParts(parts: Iterable<Part>, depth: number, mode: Mode, lines: string[]): boolean {
  const indent = `  ${"  ".repeat(depth)}`;
  const same = ({ label, actual }: Part): number => lines.push(indent + label + show(actual));
  let [found, after, skipped] = [false, 0, 0];
  let before: Part[] = [];
  const catchUp = (): void => {
    if (skipped > 0) lines.push(`${indent}… ${skipped} equal`);
    before.forEach(same);
    [before, skipped] = [[], 0];
  };
  for (const part of parts) {
    if (!part.isSame) {
      catchUp();
      draw(part, depth, mode, lines);
      if (lines.length > MAX_LINES) return true;
      [found, after] = [true, CONTEXT];
    } else if (after-- > 0) same(part);
    else if (before.push(part) > CONTEXT) skipped += before.splice(0, 1).length;
  }
  if (skipped > 0) [before, skipped] = [[], skipped + before.length];
  catchUp();
  return found;
}

/** The parts of two values, if they are alike enough to be shown side by side. */
function partsOf(actual: unknown, expected: unknown, mode: Mode): Iterable<Part> | undefined {
  if (actual instanceof Line) return;
  if (typeof actual === "string" && typeof expected === "string") {
    if (!actual.includes("\n") && !expected.includes("\n")) return;
    const [a, b] = [actual, expected].map((text) => text.split("\n").map((line) => new Line(line)));
    return itemParts(a!, b!, mode);
  }
  if (!isObject(actual) || !isObject(expected) || isMatcher(actual) || isMatcher(expected)) return;
  if (isNode(actual) || isImmutable(actual)) return;
  const kind = kindOf(expected);
  // It has many getters, and the summary names the first that differs.
  if (platformClassOf(expected)?.getters.length && kind !== "error") return;
  if (kind === "object" && mode === "subset") return keyParts(actual, expected, mode);
  if (!isAlike(actual, expected, kind, mode)) return;
  if (kind === "object") return keyParts(actual, expected, mode);
  if (kind === "array") return itemParts(actual as never, expected as never, mode);
  if (kind === "bytes") return itemParts(itemsOf(actual), itemsOf(expected), mode);
  if (kind === "map" || kind === "set") {
    return memberParts(actual as never, expected as never, mode);
  }
}

function* itemParts(a: ArrayLike<unknown>, b: ArrayLike<unknown>, mode: Mode): Generator<Part> {
  for (const row of align(a.length, b.length, (i, j) => equals(a[i], b[j], mode))) {
    const actual = row.a === undefined ? MISSING : a[row.a];
    yield {
      label: "",
      actual,
      expected: row.b === undefined ? MISSING : b[row.b],
      isSame: row.isSame,
    };
  }
}

function* keyParts(a: Fields, b: Fields, mode: Mode): Generator<Part> {
  for (const key of new Set([...keysOf(b), ...mode === "subset" ? [] : keysOf(a)])) {
    const has = (side: Fields): boolean =>
      mode === "subset" ? key in side : Object.hasOwn(side, key);
    const [actual, expected] = [a, b].map((side) => has(side) ? side[key] : MISSING);
    const [x, y] = [actual, expected].map((side) =>
      side === MISSING && mode === "loose" ? undefined : side
    );
    const isSame = equals(x, y, mode);
    if (!isSame || actual !== MISSING) {
      yield { label: `${formatKey(key)}: `, actual, expected, isSame };
    }
  }
}

function* memberParts(
  a: Map<unknown, unknown>,
  b: Map<unknown, unknown>,
  mode: Mode,
): Generator<Part> {
  const isMap = kindOf(a) === "map";
  const labelOf = (key: unknown): string => isMap ? `${format(key, 40)} => ` : "";
  const valueOf = (side: Map<unknown, unknown>, key: unknown): unknown =>
    isMap ? side.get(key) : key;
  const unclaimed = new Set(a.keys());
  for (const key of b.keys()) {
    if (isObject(key) && !a.has(key) && a.size > MAX_SEARCHED) return;
    const twins = a.has(key) || !isObject(key)
      ? [key]
      : [...unclaimed].filter((other) => equals(other, key, mode));
    const actual = twins.length > 0 && unclaimed.delete(twins[0]) ? valueOf(a, twins[0]) : MISSING;
    const expected = valueOf(b, key);
    yield { label: labelOf(key), actual, expected, isSame: equals(actual, expected, mode) };
  }
  for (const key of unclaimed) {
    yield { label: labelOf(key), actual: valueOf(a, key), expected: MISSING, isSame: false };
  }
}
