// Makes the change within a line of a diff easy to see.

import { Math } from "../runtime/globals.ts";

/** Control and zero-width characters, and spaces other than U+0020. */
const INVISIBLE = /(?! )[\p{Cc}\p{Cf}\p{Z}\u034f\u3164\ufe0e]/gu;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}]/gu;
/** A line whose value is a number or keyword, in which no part is highlighted. */
const SCALAR = /^[-+]\s+(.*(: | => ))?(-?\d[\d.e+-]*n?|true|false|null|undefined|NaN),?$/;

/** About how many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  return [...text.replace(/[\p{M}\p{Cf}]/gu, "").replace(WIDE, "  ")].length;
}

function escapeInvisible(line: string): string {
  const escaped = line.replace(INVISIBLE, (char) => {
    const code = char.codePointAt(0)!.toString(16);
    return { "\t": "\\t", "\r": "\\r" }[char] ??
      (code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, "0")}`);
  });
  // In a blank line, the diff's own indentation cannot be told from the text's spaces.
  return escaped.trimEnd().length === 1 ? escaped : escaped.trimEnd().padEnd(escaped.length, "·");
}

/** The lengths of the common prefix and suffix, which do not overlap. */
function sharedEnds(a: string[], b: string[]): [head: number, tail: number] {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (tail < most - head && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [head, tail];
}

function markPair(pair: string[], highlight?: (text: string) => string): string[] {
  const [a, b] = pair.map((line) => [...line.slice(1)]) as [string[], string[]];
  const [head, tail] = sharedEnds(a, b);
  const lead = a.slice(0, head).join("");
  const trail = a.slice(a.length - tail).join("");
  const changes = [a, b].map((side) => side.slice(head, side.length - tail).join(""));
  if (pair.every((line) => line.trimEnd().length === 1)) {
    return pair.map((line, i) => line[0] + lead + "·".repeat(changes[i]!.length));
  }
  const isWhole = /^[\s",]*$/.test(lead + trail) || pair.every((line) => SCALAR.test(line));
  if (isWhole || changes.join("") === "") return pair;
  if (highlight) return pair.map((line, i) => line[0] + lead + highlight(changes[i]!) + trail);
  const carets = "^".repeat(Math.max(...changes.map(widthOf), 1));
  return [...pair, " ".repeat(1 + widthOf(lead)) + carets];
}

/**
 * Escapes invisible characters in a diff's changed lines, and marks the part in which a removed
 * line differs from the one added in its place: with `highlight`, or else with a line of carets.
 */
export function markChanges(
  diff: readonly string[],
  highlight?: (text: string) => string,
): string[] {
  const marked: string[] = [];
  for (let i = 0; i < diff.length;) {
    const run = (sign: string | undefined): string[] => {
      const start = i;
      while (i < diff.length && diff[i]![0] === sign) i++;
      return diff.slice(start, i).map(escapeInvisible);
    };
    const sign = diff[i]![0];
    if (sign !== "-" && sign !== "+") {
      marked.push(diff[i++]!);
      continue;
    }
    const [first, second] = [run(sign), run(sign === "-" ? "+" : "-")];
    const lines = first.length === second.length
      ? first.flatMap((line, n) => markPair([line, second[n]!], highlight))
      : [...first, ...second];
    for (const line of lines) marked.push(line);
  }
  return marked;
}
