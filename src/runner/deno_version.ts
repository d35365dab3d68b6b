import { deno, denoIsAtLeast } from "../runtime/deno_core.ts";
import { Deno } from "../runtime/globals.ts";

/** The first Deno with `Deno.test.afterEach` and `afterAll`, on which cleanup depends. */
const OLDEST_DENO = "2.5.0";

/** Why tests cannot be registered in this runtime, and the mend. */
export function faultInRuntime(what = "Rhum.run()"): string | undefined {
  if (!deno) {
    return `${what} needs Deno. Run this file with \`deno test\`; ` +
      "elsewhere, use the asserts, expect and the doubles with that runtime's own test runner.";
  }
  if (!denoIsAtLeast(OLDEST_DENO)) {
    return `Rhum needs Deno ${OLDEST_DENO} or later, and this is ${Deno.version.deno}. ` +
      "Run `deno upgrade`.";
  }
}
