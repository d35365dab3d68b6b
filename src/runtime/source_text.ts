import { live } from "./globals.ts";

/** The text of a source file, without its BOM. Deno runs UTF-16 too, if it has one. */
export function sourceText(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  return new live.TextDecoder(encoding).decode(bytes);
}
