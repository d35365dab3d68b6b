// Edits a module's text without moving a line, so that only the columns of its source map change.

import { atob, btoa, JSON, live, Math, Uint8Array } from "../../../runtime/globals.ts";

/** Text in place of a range. It has no line break, and those of the range are kept after it. */
export type Edit = [start: number, end: number, text: string];

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const INLINE_MAP =
  /\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,(.*)\s*$/;
const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;
/** The first number of a segment, which is its column. All digits but the last are from "g" on. */
const COLUMN = /^[g-z0-9+/]*./;

function encode(number: number): string {
  let text = "";
  for (let rest = number < 0 ? -2 * number + 1 : 2 * number; rest > 0 || !text; rest >>= 5) {
    text += DIGITS[(rest & 31) + (rest > 31 ? 32 : 0)];
  }
  return text;
}

function decode(text: string): number {
  const value = [...text].reduceRight((sum, digit) => sum * 32 + DIGITS.indexOf(digit) % 32, 0);
  return value % 2 === 1 ? (1 - value) / 2 : value / 2;
}

/** Mappings that send each token to itself. A call's bracket counts as part of what is called. */
function identityMappings(lines: string[]): string {
  let [lastLine, lastColumn] = [0, 0];
  return lines.map((text, line) => {
    let previous = 0;
    return [...text.matchAll(/[\w$]+\(?|\S/g)].map(({ index }) => {
      const numbers = [index - previous, 0, line - lastLine, index - lastColumn];
      [previous, lastLine, lastColumn] = [index, line, index];
      return numbers.map(encode).join("");
    }).join(",");
  }).join(";");
}

/** Moves the segments of one line by the edits before them. These have columns for their ranges. */
function shift(segments: string, edits: Edit[]): string {
  let [column, last, next, moved] = [0, 0, 0, 0];
  return segments.split(",").map((segment) =>
    segment.replace(COLUMN, (digits) => {
      column += decode(digits);
      for (; next < edits.length && edits[next]![1] <= column; next++) {
        const [start, end, text] = edits[next]!;
        moved += text.length - (end - start);
      }
      const previous = last;
      last = Math.min(column, edits[next]?.[0] ?? Infinity) + moved;
      return encode(last - previous);
    })
  ).join(",");
}

/** The edited text, ending in a map to the original source. The ranges must not overlap. */
export function applyEdits(source: string, url: string, edits: Edit[]): string {
  const inline = INLINE_MAP.exec(source);
  const code = source.slice(0, inline?.index);
  const lines = code.split(LINE_BREAK);
  const starts = [0, ...[...code.matchAll(LINE_BREAK)].map((each) => each.index + each[0].length)];
  const byLine: Edit[][] = lines.map(() => []);
  let line = 0;
  for (let [start, end, text] of edits.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    while (starts[line + 1]! <= start) line++;
    for (let at = line; at === line || starts[at]! < end; at++, text = "") {
      const last = Math.min(end - starts[at]!, lines[at]!.length);
      byLine[at]!.push([Math.max(start - starts[at]!, 0), last, text]);
    }
  }
  const edited = lines.map((text, i) =>
    byLine[i]!.map(([start, , insert], n, all) => text.slice(all[n - 1]?.[1], start) + insert)
      .join("") + text.slice(byLine[i]!.at(-1)?.[1])
  );

  const map = inline
    ? JSON.parse(
      new live.TextDecoder().decode(Uint8Array.from(atob(inline[1]!), (c) => c.charCodeAt(0))),
    )
    : { version: 3, sources: [url], names: [], mappings: identityMappings(lines) };
  const mappings = (map.mappings as string).split(";")
    .map((segments, i) => byLine[i]?.length ? shift(segments, byLine[i]) : segments).join(";");
  // Escaped to ASCII, which btoa needs.
  const json = JSON.stringify({ ...map, mappings, sourcesContent: undefined })
    .replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `${edited.join("\n")}\n//# sourceMappingURL=data:application/json;base64,${btoa(json)}`;
}
