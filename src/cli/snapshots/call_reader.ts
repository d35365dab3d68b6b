// Finds the arguments of one call in source text. It is no parser: what it is unsure of, it refuses,
// and its caller checks what it finds against the arguments that the call really got.

import { literalValue } from "../../runtime/string_literal.ts";

/** Where an argument starts and ends, without the space and comments around it. */
export interface Span {
  start: number;
  end: number;
}

const SPACE = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;
const STRING = /"(?:[^"\\\r\n]|\\\r\n|\\[^])*"|'(?:[^'\\\r\n]|\\\r\n|\\[^])*'/y;
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\[^]|\$(?!\{))*/y;
const REGEXP = /\/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]\r\n]|\\.)*\])+\//y;
const WORD = /[\p{ID_Continue}$]+|=>|[^]/uy;
const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/** The source cannot be changed with certainty. */
export class Unsafe extends Error {}

function endOf(pattern: RegExp, source: string, at: number): number {
  pattern.lastIndex = at;
  if (!pattern.test(source)) throw new Unsafe("its arguments could not be read");
  return pattern.lastIndex;
}

/** Reads the list that opens at `open`, and gives its items and the index of its closing bracket. */
function readList(source: string, open: number): { items: Span[]; close: number } {
  const items: Span[] = [];
  let item: Span | undefined;
  let isAfterValue = false;
  for (let at = open + 1;;) {
    const start = endOf(SPACE, source, at);
    const char = source[start] ?? ")";
    if (")]}".includes(char)) {
      if (source[start] === CLOSERS[source[open]!]) return { items, close: start };
      throw new Unsafe("its arguments could not be read");
    }
    if (char === "<" && !isAfterValue) throw new Unsafe("its arguments hold JSX or a type");
    if (char in CLOSERS) at = readList(source, start).close + 1;
    else if (char === "`") at = endOfTemplate(source, start);
    else if (char === '"' || char === "'") at = endOf(STRING, source, start);
    else at = endOf(char === "/" && !isAfterValue ? REGEXP : WORD, source, start);
    isAfterValue = /[\p{ID_Continue}$)\]}"'`]$/u.test(source[at - 1]!) ||
      (char === "/" && at > start + 1);
    if (char === ",") item = undefined;
    else if (item) item.end = at;
    else items.push(item = { start, end: at });
  }
}

function endOfTemplate(source: string, start: number): number {
  let at = endOf(TEMPLATE_TEXT, source, start + 1);
  while (source[at] !== "`") {
    if (source[at] !== "$") throw new Unsafe("its arguments could not be read");
    at = endOf(TEMPLATE_TEXT, source, readList(source, at + 1).close + 1);
  }
  return at + 1;
}

/** The arguments of the inline snapshot call whose name starts at `at`, and its opening bracket. */
export function readCall(source: string, at: number): { open: number; args: Span[] } {
  const name = /to(?:Match|ThrowErrorMatching)InlineSnapshot\b/y;
  name.lastIndex = at;
  const open = name.test(source) ? endOf(SPACE, source, name.lastIndex) : -1;
  if (source[open] !== "(") throw new Unsafe("the matcher is not called there by its name");
  return { open, args: readList(source, open).items };
}

/** The value of an argument that is one string, or one template with no substitution. */
export function literalAt(source: string, { start, end }: Span): string | undefined {
  const quote = source[start]!;
  if (!"\"'`".includes(quote)) return;
  const stop = quote === "`"
    ? endOf(TEMPLATE_TEXT, source, start + 1) + 1
    : endOf(STRING, source, start);
  if (stop !== end) return;
  return literalValue(source.slice(start + 1, end - 1));
}
