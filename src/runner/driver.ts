import { enterScope } from "../cleanup/scope.ts";
import { isThenable } from "../values/kinds.ts";
import { afterRealTime } from "../values/real_timers.ts";
import { runnerError } from "./errors.ts";
import type { Attempt, Outcome, Steps } from "./lifecycle.ts";

/** Runs the lifecycle's steps, and can take them over from a run that Deno has abandoned. */
export class Driver implements Attempt {
  readonly errors: unknown[] = [];
  abandoned = false;
  readonly #steps: Steps;
  /** Milliseconds to wait for each step, once there is reason to think that one may never end. */
  #patience?: number;
  /** Gives the step that is being waited for a deadline, if it has none. */
  #limitStep?: (milliseconds: number) => void;

  constructor(makeSteps: (attempt: Attempt) => Steps) {
    this.#steps = makeSteps(this);
  }

  /**
   * Runs the steps to their end. If it was taken over meanwhile, it stops where it wakes.
   * @param patience Milliseconds to wait for each step. Giving it is what takes the steps over: no
   * timeout of Deno's covers a takeover, so a stuck cleanup would hang the run for good.
   */
  async run(patience?: number): Promise<void> {
    const isTakeover = patience !== undefined;
    this.abandoned = isTakeover;
    this.#patience = patience;
    let step = this.#steps.next(isTakeover ? "abandoned" : undefined);
    while (!step.done) {
      let outcome: Outcome;
      try {
        const result = (0, step.value)();
        if (isThenable(result)) await this.#waitFor(result);
      } catch (error) {
        outcome = { error };
      }
      if (this.abandoned !== isTakeover) return;
      step = this.#steps.next(outcome);
    }
    enterScope(undefined);
  }

  /** Stops waiting without end: for the running step after `now`, and for each later one after `later`. */
  losePatience(now: number, later: number): void {
    this.#patience ??= later;
    this.#limitStep?.(now);
  }

  #waitFor(work: PromiseLike<unknown>): Promise<void> {
    return new Promise((resolve, reject) => {
      let cancel: (() => void) | undefined;
      const limit = this.#limitStep = (milliseconds) => {
        const message = `It was still running after ${milliseconds} ms, and was left.`;
        cancel ??= afterRealTime(milliseconds, () => reject(runnerError(message)));
      };
      if (this.#patience !== undefined) limit(this.#patience);
      // Not `then`, on which a test may be spying.
      (async (): Promise<void> => {
        try {
          await work;
          resolve();
        } catch (error) {
          reject(error);
        }
        cancel?.();
        if (this.#limitStep === limit) this.#limitStep = undefined;
      })();
    });
  }
}
