// Adds keys to the text of a JSONC file. It only inserts, so comments and layout stay.

import { isDeepStrictEqual } from "node:util";
import type { Json } from "../project/config_files.ts";
import { parseJsonc } from "../project/jsonc.ts";

const TOKEN = /\/\/[^\r\n]*|\/\*[^]*?\*\/|"(?:[^"\\]|\\.)*"|[{}[\]:,]|[^\s{}[\]:,"/]+/g;

/** A key that has another value than the one that was wanted. */
export interface Conflict {
  path: string[];
  wanted: unknown;
}

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Inserts a key as the last of the object at `path`. */
function insert(text: string, path: string[], key: string, value: unknown): string {
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => !token.startsWith("/"));
  const keys: (string | undefined)[] = [];
  let close = 0;
  tokens.forEach(([token], index) => {
    if (token === "{" || token === "[") keys.push(undefined);
    else if (token === ":") keys[keys.length - 1] = JSON.parse(tokens[index - 1]![0]);
    else if (token === "}" || token === "]") {
      keys.pop();
      if (isDeepStrictEqual(keys, path)) close = index;
    }
  });
  const eol = /\r?\n/.exec(text)?.[0] ?? "\n";
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const outer = eol + unit.repeat(path.length);
  const last = tokens[close - 1]!;
  const end = last.index + last[0].length;
  const gap = text.slice(end, tokens[close]!.index);
  const comments = gap.trimEnd();
  const space = gap.slice(comments.length);
  const entry = `\n${JSON.stringify(key)}: ${JSON.stringify(value, null, unit)}`.replaceAll(
    "\n",
    outer + unit,
  );
  return text.slice(0, end) + ("{,".includes(last[0]) ? "" : ",") + comments + entry +
    (last[0] === "," ? "," : "") + (space.includes("\n") ? space : outer) +
    text.slice(end + gap.length);
}

/** Adds what `wanted` has and the text lacks. The text must be an object, or only comments. */
export function addToJson(text: string, wanted: Json): { text: string; conflicts: Conflict[] } {
  if (!text.match(TOKEN)?.includes("{")) {
    const eol = /\r?\n/.exec(text)?.[0] ?? "\n";
    text += `${/[^\n\ufeff]$/.test(text) ? eol : ""}{}${eol}`;
  }
  const conflicts: Conflict[] = [];
  const add = (path: string[], present: Json, additions: Json): void => {
    for (const [key, value] of Object.entries(additions)) {
      const old = present[key];
      const isListed = Array.isArray(old) && Array.isArray(value) &&
        value.every((each) => old.includes(each));
      if (!Object.hasOwn(present, key)) text = insert(text, path, key, value);
      else if (isObject(old) && isObject(value)) add([...path, key], old, value);
      else if (!isListed && old !== value) conflicts.push({ path: [...path, key], wanted: value });
    }
  };
  add([], parseJsonc(text)!, JSON.parse(JSON.stringify(wanted)));
  return { text, conflicts };
}
