// Tests set HOME to keep their code out of the real home folder. Deno's `os.homedir()` reads the
// process's variable, and a test changes only its isolate's.

import { builtin } from "../../../fakes/runtime.ts";
import { Deno } from "../../../runtime/globals.ts";

const variable = Deno.build.os === "windows" ? "USERPROFILE" : "HOME";
const real = builtin("os").homedir;

/** `os.homedir()`, as it is in a worker of Vitest's. */
export function homedir(): string {
  const mayRead = Deno.permissions.querySync({ name: "env", variable }).state === "granted";
  return mayRead && Deno.env.get(variable) || real();
}
