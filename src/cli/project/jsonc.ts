// deno-lint-ignore no-import-prefix -- users' import maps do not name it
import { parse } from "npm:deno-std@1.4.0/jsonc/parse.js";

/** The object in a config's text, or nothing if its syntax is wrong. */
export function parseJsonc(text: string): object | undefined {
  try {
    // Deno accepts a config with no value in it, and inside an array the parser does too.
    return { ...parse(`[${text.replace(/^\ufeff/, "")}\n]`)[0] };
  } catch {
    return;
  }
}
