// Left to Deno, a promise that nothing can settle ends the whole test or hook, and names no culprit.

import { denoCore } from "../runtime/deno_core.ts";
import { Promise } from "../runtime/globals.ts";
import { afterRealTime } from "../runtime/real_timers.ts";
import { isThenable } from "../values/kinds.ts";
import { runnerError } from "./errors.ts";

/** How often to look, in milliseconds. */
const INTERVAL = 100;

/** Calls `onStall` whenever the event loop has run out of work, until the result is called. */
export function watchForStalls(onStall: (error: Error) => void): () => void {
  if (!denoCore?.eventLoopHasMoreWork) return () => {};
  let isWatching = true;
  const check = async (): Promise<void> => {
    // By then this timer no longer counts as work.
    await 0;
    if (isWatching && !denoCore!.eventLoopHasMoreWork!()) {
      onStall(runnerError("It waits for a promise that nothing is left to settle."));
    }
    if (isWatching) cancel = afterRealTime(INTERVAL, check);
  };
  let cancel = afterRealTime(INTERVAL, check);
  return () => {
    isWatching = false;
    cancel();
  };
}

/** The same result, except that a promise rejects once nothing is left to settle it. */
export function unlessStalled(result: unknown): unknown {
  if (!isThenable(result)) return result;
  const stalled = Promise.withResolvers<never>();
  const stop = watchForStalls(stalled.reject);
  return Promise.race([result, stalled.promise]).finally(stop);
}
