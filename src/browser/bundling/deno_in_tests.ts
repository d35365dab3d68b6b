// A page hides Deno from the usual checks. A module that declares tests must still find it, or
// those behind such a check would be lost without a word.

import { PAGE_DENO_KEY } from "../../runtime/protocol.ts";
import type { TransformOptions } from "./esbuild.ts";

const NAME = "__rhum_deno";
const WINDOWS = ["globalThis", "window", "self"];
const DECLARES_TESTS = /\bDeno\s*\??\.\s*test\b|\btest\b[^{}]*\}\s*=\s*(\w+\.)?Deno\b/;
const IN_CHECK = /(?<![\w$\\])(["'])Deno\1 in (?=(globalThis|window|self)\b(?!\.))\w+/g;

/** The module with Deno in plain sight, if it declares tests. */
export async function revealDeno(
  code: string,
  transform: (code: string, options: TransformOptions) => Promise<string>,
): Promise<string> {
  if (!DECLARES_TESTS.test(code)) return code;
  const names = ["Deno", ...WINDOWS.map((each) => `${each}.Deno`)];
  return await transform(code.replace(IN_CHECK, (check) => "true".padEnd(check.length)), {
    banner: `var ${NAME} = globalThis[Symbol.for("${PAGE_DENO_KEY}")];`,
    define: Object.fromEntries(names.map((name) => [name, NAME])),
  });
}
