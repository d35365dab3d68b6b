// What an XMLHttpRequest makes of the bytes that it has received.

import { JSON, live, Uint8Array } from "../../runtime/globals.ts";
import type { Dom } from "./xhr_types.ts";

declare const DOMParser: Dom;

function decode(bytes: Uint8Array, type: string): string {
  const mark = { 0xfffe: "utf-16le", 0xfeff: "utf-16be", 0xefbb: "utf-8" }[
    bytes[0]! << 8 | bytes[1]!
  ];
  try {
    return new live.TextDecoder(mark ?? /charset="?([^";]+)/i.exec(type)?.[1]).decode(bytes);
  } catch {
    return new live.TextDecoder().decode(bytes);
  }
}

function parse(text: string, essence: string, allowsHtml: boolean): Dom {
  const parser = new DOMParser();
  if (essence === "text/html") return allowsHtml ? parser.parseFromString(text, essence) : null;
  if (!/^$|[/+]xml$/.test(essence)) return null;
  const parsed = parser.parseFromString(text, "application/xml");
  return parsed.querySelector("parsererror") ? null : parsed;
}

/** A body as a `responseType` gives it. "xml" is the `responseXML` of a request with no type. */
export function readBody(
  chunks: Uint8Array[],
  as: string,
  type: string,
): unknown {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  chunks.reduce((at, chunk) => (bytes.set(chunk, at), at + chunk.length), 0);
  const essence = type.split(";")[0]!.trim().toLowerCase();
  switch (as) {
    case "arraybuffer":
      return bytes.buffer;
    case "blob":
      return new live.Blob([bytes], { type: essence || "text/xml" });
    case "document":
    case "xml":
      return parse(decode(bytes, type), essence, as === "document");
    case "json":
      try {
        return JSON.parse(new live.TextDecoder().decode(bytes));
      } catch {
        return null;
      }
  }
  return decode(bytes, type);
}
