// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// While a file loads, `Deno.exit(0)` ends its isolate, and Deno counts the tests that were lost as
// no failure. Node's `process.exit()` ends in the same call.

import { Error, globalThis, live, Reflect, Symbol } from "./globals.ts";
import { EXIT_GUARD_KEY, type ExitGuard, sharedGlobal } from "./protocol.ts";

interface Exits {
  exit(code?: number): never;
  exitCode: number;
  test(name: string): void;
}

/** Only under `deno test` does `Deno.test` check its arguments. A script may exit as it likes. */
function isTestRun(deno: Exits): boolean {
  try {
    deno.test("");
    return false;
  } catch {
    return true;
  }
}

function install(deno: Exits | undefined): ExitGuard {
  const guard: ExitGuard = {};
  if (!deno?.exit) return guard;
  const { exit } = deno;
  const listen = live.addEventListener.bind(globalThis);
  let isLoading = true;
  // The other listeners come first.
  listen("load", async () => isLoading = await false);
  deno.exit = function guarded(given?: number): never {
    const code = typeof given === "number" ? given : deno.exitCode;
    guard.onExit?.(code, guarded);
    if (!isLoading || !isTestRun(deno)) return exit(given);
    const error = new Error(
      `"Deno.exit(${code})" or "process.exit(${code})" was called while the file was loading, ` +
        "which would drop its tests. Guard a script's top level with `if (import.meta.main)`, or spy on the exit.",
    );
    Reflect.get(Error, "captureStackTrace")(error, guarded);
    // The caller may swallow it.
    listen("unload", () => {
      if (guard.refused === error) throw error;
    });
    guard.refused ??= error;
    throw error;
  };
  Reflect.set(globalThis, Symbol.for(EXIT_GUARD_KEY), guard);
  return guard;
}

/** The isolate's guard. Importing this module installs it, unless another copy of Rhum has. */
export const exitGuard: ExitGuard = sharedGlobal(EXIT_GUARD_KEY) ??
  install(Reflect.get(globalThis, "Deno" as string));
