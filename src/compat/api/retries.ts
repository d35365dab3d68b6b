// Deno tries a case again at once, whatever it threw. Both runners can wait, and Vitest can choose.

import { throwAll } from "../../runner/errors.ts";
import { Array, RegExp, String, WeakMap } from "../../runtime/globals.ts";
import { realDelay } from "../../runtime/real_timers.ts";
import { currentScope, type Scope } from "../../scope/scope.ts";
import type { Retry } from "./runner.ts";

const lastTries = new WeakMap<object, Scope>();

/** How many more tries a failing case gets. */
export function countOf(retry: Retry): number {
  return typeof retry === "object" ? retry.count ?? 0 : retry;
}

function allows({ condition }: Exclude<Retry, number>, error: Error): boolean {
  if (typeof condition === "function") return condition(error);
  const pattern = Array.isArray(condition) ? new RegExp(...condition) : condition;
  return !pattern || String(error?.message ?? "").search(pattern) >= 0;
}

/** Call it as a try starts. One that the condition forbids fails as the last one did. */
export function startTry(
  retryOf: (testCase: object) => Retry | undefined,
): Promise<void> | undefined {
  const scope = currentScope()!;
  const retry = retryOf(scope.testCase!);
  if (typeof retry !== "object") return;
  const errors = lastTries.get(scope.testCase!)?.errors ?? [];
  if (errors.length > 0 && !allows(retry, errors.at(-1) as Error)) throwAll(errors);
  lastTries.set(scope.testCase!, scope);
  if (errors.length > 0 && retry.delay) return realDelay(retry.delay);
}
