// Counts the tests that go straight to Deno, as those of `node:test` and std's `bdd` do.

import { deno } from "../../runtime/deno_core.ts";
import { Proxy, Reflect } from "../../runtime/globals.ts";
import type { Callable } from "../../values/kinds.ts";

/**
 * Calls `onCall` before each call of `fn`. It does so as the trap is looked up, since a trap would be
 * a frame, which Deno would take for the test's location.
 */
function watched(fn: Callable, onCall: () => void): Callable {
  return new Proxy(fn, {
    get apply(): undefined {
      return void onCall();
    },
    get(target, key): unknown {
      const member = Reflect.get(target, key);
      if (!member || !["ignore", "only", "each"].includes(key as string)) return member;
      if (key !== "each") return watched(member, onCall);
      return (rows: unknown[]) => rows?.length ? watched(member(rows), onCall) : member(rows);
    },
  });
}

/** Starts to watch `Deno.test`, and returns a function that says whether a test has been registered. */
export function watchRegistrations(): () => boolean {
  let hasTests = false;
  deno.test = watched(deno.test, () => hasTests = true);
  return () => hasTests;
}
