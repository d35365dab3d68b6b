import { fakeEnv } from "../fakes/process/fake_env.ts";

/**
 * Keeps what this isolate writes to the environment to itself. Vitest and Jest give each file its
 * own `process.env`, while the files that Deno runs in parallel are threads that share one.
 */
export function keepEnvToIsolate(): void {
  const real = { ...Deno.env };
  fakeEnv({});
  const own = { ...Deno.env };
  // Dates follow only the real TZ.
  const holderOf = (name: string): typeof real => name === "TZ" ? real : own;
  Deno.env.set = (name, value) => holderOf(name).set(name, value);
  Deno.env.delete = (name) => holderOf(name).delete(name);
}
