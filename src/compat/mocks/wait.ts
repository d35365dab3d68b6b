// `vi.waitFor` and `vi.waitUntil`. They poll in real time, and move a fake clock along.

import { Error, Promise } from "../../runtime/globals.ts";
import { afterRealTime } from "../../runtime/real_timers.ts";
import { withMessage } from "../../runtime/stack.ts";
import { append, currentScope } from "../../scope/scope.ts";
import { isThenable } from "../../values/kinds.ts";
import { timerClock } from "./clock.ts";
import type { WaitOptions } from "./types.ts";

/** Calls `callback` until it neither throws nor rejects. */
export function waitFor<T>(
  callback: () => T | PromiseLike<T>,
  options?: number | WaitOptions,
): Promise<T> {
  return poll("waitFor", callback, options) as Promise<T>;
}

/** Calls `callback` until it gives a truthy value. An error ends the wait. */
export function waitUntil<T>(
  callback: () => T | PromiseLike<T>,
  options?: number | WaitOptions,
): Promise<Exclude<T, false | "" | 0 | null | undefined>> {
  return poll("waitUntil", callback, options) as Promise<never>;
}

function poll(
  member: "waitFor" | "waitUntil",
  callback: () => unknown,
  options: number | WaitOptions = {},
): Promise<unknown> {
  const { interval = 50, timeout = 1000, message }: WaitOptions = typeof options === "number"
    ? { timeout: options }
    : options;
  const { promise, resolve, reject } = Promise.withResolvers();
  let lastError: unknown = new Error(`Timed out in ${member}!`);
  let isPending = false;
  let cancelNext: () => void;

  const stop = (): void => {
    cancelNext();
    cancelTimeout();
  };
  const fail = (error: unknown): void => {
    stop();
    reject(
      message && error instanceof Error
        ? withMessage(error, `${message}: ${error.message}`)
        : error,
    );
  };
  const onValue = (value: unknown): void => {
    isPending = false;
    if (member === "waitUntil" && !value) return;
    stop();
    resolve(value);
  };
  const onError = (error: unknown): void => {
    isPending = false;
    lastError = error || lastError;
    if (member === "waitUntil") fail(lastError);
  };
  const check = (): void => {
    cancelNext = afterRealTime(interval, check);
    try {
      timerClock()?.timers.move().tick(interval);
    } catch (error) {
      return fail(error);
    }
    if (isPending) return;
    try {
      const result = callback();
      if (!isThenable(result)) return onValue(result);
      isPending = true;
      result.then(onValue, onError);
    } catch (error) {
      onError(error);
    }
  };
  const cancelTimeout = afterRealTime(timeout, () => fail(lastError));
  // A wait that was never awaited must not move the clock of a later case.
  append(currentScope()?.cleanups, () => cancelNext());
  check();
  return promise;
}
