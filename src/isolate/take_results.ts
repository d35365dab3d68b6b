// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import { Deno } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import type { SetupResults } from "../runtime/messages.ts";

/**
 * Runs in each isolate, before its file. The variables are set here, and not as Deno starts, where
 * `--env-file` would restore a deleted one, and one such as `LD_PRELOAD` would act outside the sandbox.
 */
export function takeResults({ provided, variables }: SetupResults): void {
  commandSettings().provided = provided;
  for (const [variable, value] of variables) {
    if (Deno.permissions.querySync({ name: "env", variable }).state !== "granted") continue;
    if (value === null) Deno.env.delete(variable);
    else Deno.env.set(variable, value);
  }
}
