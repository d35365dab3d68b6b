import { callAfresh, whenSettled } from "../../runner/calls.ts";
import { runnerError } from "../../runner/errors.ts";
import { deno } from "../../runtime/deno_core.ts";
import { Promise } from "../../runtime/globals.ts";
import { commandSettings, PAGE_LIMIT_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { afterRealTime, LONGEST_TIMER } from "../../runtime/real_timers.ts";
import type { Task } from "../../scope/scope.ts";

const tellHost = sharedGlobal<(timeout: number) => void>(PAGE_LIMIT_KEY);

/** Whether a timeout sets a limit. */
export function isLimit(timeout: number): boolean {
  return timeout > 0 && timeout <= LONGEST_TIMER && !commandSettings().isDebugged;
}

/** The error of a case or hook that took too long. */
export function timeoutError(timeout: number): Error {
  return runnerError(`It timed out after ${timeout} ms. Pass a longer timeout after its function.`);
}

/**
 * Calls a case or hook under a timeout of its own. Deno's would count the hooks with the case.
 * @param finish Given what the task returned, gives what to wait for.
 */
export function limitedCall(
  task: Task,
  timeout: number,
  finish: (result: unknown) => unknown,
  onTimeout?: (error: Error) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      const error = timeoutError(timeout);
      tellHost?.(0);
      reject(error);
      onTimeout?.(error);
    };
    const cancel = isLimit(timeout) ? afterRealTime(timeout, expire) : undefined;
    if (cancel) tellHost?.(timeout);
    const end = (): void => {
      cancel?.();
      tellHost?.(0);
      // Deno fails a test that sets `process.exitCode`, and those runners do not. It stays readable.
      if (deno) deno.exitCode = 0;
    };
    const pass = (): void => (end(), resolve());
    const fail = (error: unknown): void => (end(), reject(error));
    callAfresh(task, (result) => whenSettled(finish(result), pass, fail), fail);
  });
}
