import { fakeEnv } from "../fakes/process/fake_env.ts";
import { MockError } from "../scope/mock_error.ts";
import { unswallowable } from "../scope/scope.ts";

/**
 * Keeps what this isolate writes to the environment to itself. Vitest and Jest give each file its
 * own `process.env`, while the files that Deno runs in parallel are threads that share one.
 */
export function keepEnvToIsolate(variables: Record<string, string> = {}): void {
  const real = { ...Deno.env };
  fakeEnv(variables);
  const own = { ...Deno.env };
  // Dates follow only the real TZ.
  const holderOf = (name: string): typeof real => name === "TZ" ? real : own;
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
  Deno.chdir = Reflect.get(globalThis, "process").chdir = refuse;
}
