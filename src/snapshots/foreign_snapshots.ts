// Reads the `.snap` files of Vitest and Jest. Those runners evaluate them, and Rhum never does.

import { Map, SyntaxError } from "../runtime/globals.ts";
import type { Runner } from "../runtime/protocol.ts";
import { literalValue } from "../runtime/string_literal.ts";

const HEADER = /^\s*\/\/ (?:(Vitest|Jest) )?Snapshot v(\d+).*/;
const GAP = /(?:[\s;]+|\/\/.*|\/\*[^]*?\*\/)*/y;

/** A `.snap` file of another runner. */
export interface ForeignFile {
  /** Its first line, and the runner that this names. Both may be missing. */
  header?: string;
  runner?: Runner;
  /** As stored: a text of several lines has a line break at each end. */
  entries: Map<string, string>;
}

/** Whether this is the text of Vitest's or Jest's file, and not of Deno's. */
export function isForeign(content: string): boolean {
  return HEADER.test(content) ||
    (/^\s*exports\[/m.test(content) && !/^\s*export const snapshot\b/m.test(content));
}

/** Reads a file's text. If it holds anything but entries, the error names the line. */
export function parseForeign(content: string): ForeignFile {
  if (/[\0]/.test(content.slice(0, 8))) throw new SyntaxError("it is not UTF-8");
  // As in any template literal, a line break is LF however the file was saved.
  const text = content.replace(/\r\n?/g, "\n");
  const [header, name = "Vitest", version = "1"] = HEADER.exec(text) ?? [];
  if (version !== "1") throw new SyntaxError(`its format is v${version}, and only v1 is known`);
  let at = 0;
  const refuse = (): never => {
    const line = text.slice(0, at).split("\n").length;
    throw new SyntaxError(`line ${line} is not part of an entry, exports[\`key\`] = \`text\`;`);
  };
  const skip = (token: string): void => {
    if (!text.startsWith(token, at)) refuse();
    GAP.lastIndex = at + token.length;
    GAP.test(text);
    at = GAP.lastIndex;
  };
  const literal = (): string => {
    const quote = text[at] ?? "";
    if (!/[`"']/.test(quote)) refuse();
    let end = at + 1;
    for (; text[end] !== quote; end += text[end] === "\\" ? 2 : 1) {
      if (end >= text.length || (quote === "`" && text.startsWith("${", end))) refuse();
    }
    const body = text.slice(at + 1, end);
    at = end;
    skip(quote);
    return literalValue(body);
  };

  const entries = new Map<string, string>();
  for (skip(""); at < text.length;) {
    skip("exports[");
    const key = literal();
    skip("]");
    skip("=");
    entries.set(key, literal());
  }
  const runner = header === undefined ? undefined : name === "Jest" ? "jest" : "vitest";
  return { header: header?.trim(), runner, entries };
}
