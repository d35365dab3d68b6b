import { fakeEnv } from "../fakes/process/fake_env.ts";
import { expandEnv } from "../runtime/env_files.ts";
import { Deno, live, URL } from "../runtime/globals.ts";
import type { EnvFile } from "../runtime/protocol.ts";
import { MockError } from "../scope/mock_error.ts";
import { unswallowable } from "../scope/scope.ts";

/** Like a config, a `.env` file needs no permission. But one can be denied. */
function isDenied(url: string): boolean {
  return Deno.permissions.querySync({ name: "read", path: new URL(url) }).state === "denied";
}

/**
 * Keeps what this isolate writes to the environment to itself. Vitest and Jest give each file its
 * own `process.env`, while the files that Deno runs in parallel are threads that share one.
 */
export function keepEnvToIsolate(files: readonly EnvFile[] = []): void {
  const real = { ...Deno.env };
  const { values, withheld } = expandEnv(files.filter(({ url }) => !isDenied(url)), {
    stateOf: (variable) => Deno.permissions.querySync({ name: "env", variable }).state,
    get: real.get,
  });
  fakeEnv(values);
  const own = { ...Deno.env };
  if (withheld.size > 0) {
    Deno.env.get = (name) => {
      // This throws Deno's own error, which names the variable and the flag that allows it.
      if (withheld.has(name)) real.get(withheld.get(name)!);
      return own.get(name);
    };
  }
  // Dates follow only the real TZ.
  const holderOf = (name: string): typeof real => {
    withheld.delete(name);
    return name === "TZ" ? real : own;
  };
  Deno.env.set = (name, value) => holderOf(name).set(name, value);
  Deno.env.delete = (name) => holderOf(name).delete(name);
}

/** Those threads share a working directory too, and a test that left it could write anywhere. */
export function refuseChdir(): void {
  const { cwd } = Deno;
  const refuse = (folder: string | URL): void => {
    if (folder === cwd()) return;
    throw unswallowable(
      new MockError(
        "Cannot change the working directory under --parallel: all files share it. Leave the flag out.",
      ),
    );
  };
  Deno.chdir = live.process.chdir = refuse;
}
