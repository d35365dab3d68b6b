// What the Deno of the global set-up tells the command. Only stdout needs no permission, so each
// message goes there, in lines that start with a token which the command chose.

import type { SetupResults } from "../../../runtime/messages.ts";

/** A message. After a `failure`, the teardowns still run, and `done` follows them. */
export type Message =
  | { kind: "starting"; module: string }
  | { kind: "ready"; results: SetupResults }
  | { kind: "failure"; module?: string; stage: Stage; reason: string }
  | { kind: "done" };

/** What the modules are doing. */
export type Stage = "set-up" | "tests" | "teardown";
