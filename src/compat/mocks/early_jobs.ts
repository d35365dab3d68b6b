// Under Jest's legacy timers, a tick or an immediate runs when a test asks for it, and otherwise in
// real time.

import { Map, Set } from "../../runtime/globals.ts";
import type { Callable } from "../../values/kinds.ts";

type Job = () => void;

/** The ticks and immediates that have not run yet. */
export class EarlyJobs {
  readonly #ticks = new Set<Job>();
  readonly #immediates = new Set<Job>();
  readonly #byHandle = new Map<unknown, Job>();

  /** What stands for the real function of this name, if it is one of the three. */
  fake(name: string, real: Callable): Callable | undefined {
    if (name === "clearImmediate") {
      return (handle: unknown) => void this.#immediates.delete(this.#byHandle.get(handle)!);
    }
    if (name !== "nextTick" && name !== "setImmediate") return;
    const jobs = name === "nextTick" ? this.#ticks : this.#immediates;
    return (callback: Callable, ...args: unknown[]): unknown => {
      const job = (): void => {
        this.#byHandle.delete(handle);
        if (jobs.delete(job)) callback(...args);
      };
      jobs.add(job);
      const handle = real(job);
      if (handle) this.#byHandle.set(handle, job);
      return handle;
    };
  }

  runTicks(): void {
    for (const job of this.#ticks) job();
  }

  runImmediates(): void {
    for (const job of this.#immediates) job();
  }
}
