import { parseInt, String } from "./globals.ts";

const ESCAPE =
  /\\(?:u\{([\da-fA-F]+)\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|(\r\n|[\r\n\u2028\u2029])|([^]))|\r\n?/g;
const SINGLE: Record<string, string> = {
  n: "\n",
  r: "\r",
  t: "\t",
  b: "\b",
  f: "\f",
  v: "\v",
  0: "\0",
};

/** The value of a string or template literal, given the text between its quotes. */
export function literalValue(body: string): string {
  return body.replace(ESCAPE, (_, long, unit, byte, continuation, char) => {
    const code = long ?? unit ?? byte;
    if (code) return String.fromCodePoint(parseInt(code, 16));
    return continuation ? "" : char ? SINGLE[char] ?? char : "\n";
  });
}
