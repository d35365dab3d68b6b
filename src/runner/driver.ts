import { afterRealTime } from "../runtime/real_timers.ts";
import { enterScope } from "../scope/scope.ts";
import { isThenable } from "../values/kinds.ts";
import { callAfresh, whenSettled } from "./calls.ts";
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
  run(patience?: number): Promise<void> {
    const isTakeover = patience !== undefined;
    this.abandoned = isTakeover;
    this.#patience = patience;
    return new Promise((resolve, reject) => {
      const advance = (outcome?: Outcome): void => {
        if (this.abandoned !== isTakeover) return resolve();
        try {
          const step = this.#steps.next(outcome);
          if (!step.done) return callAfresh(step.value, onReturn, onThrow);
          enterScope(undefined);
          resolve();
        } catch (error) {
          reject(error);
        }
      };
      const onReturn = (result: unknown): void =>
        isThenable(result) ? this.#waitFor(result, advance) : advance();
      const onThrow = (error: unknown): void => advance({ error });
      advance(isTakeover ? "abandoned" : undefined);
    });
  }

  /** Stops waiting without end: for the running step after `now`, and for each later one after `later`. */
  losePatience(now: number, later: number): void {
    this.#patience ??= later;
    this.#limitStep?.(now);
  }

  #waitFor(result: PromiseLike<unknown>, onEnd: (outcome?: Outcome) => void): void {
    let cancel: (() => void) | undefined;
    let hasEnded = false;
    const end = (outcome?: Outcome): void => {
      if (hasEnded) return;
      hasEnded = true;
      cancel?.();
      if (this.#limitStep === limit) this.#limitStep = undefined;
      onEnd(outcome);
    };
    const fail = (error: unknown): void => end({ error });
    const limit = (milliseconds: number): void => {
      const message = `It was still running after ${milliseconds} ms, and was left.`;
      cancel ??= afterRealTime(milliseconds, () => fail(runnerError(message)));
    };
    whenSettled(result, end, fail);
    this.#limitStep = limit;
    if (this.#patience !== undefined) limit(this.#patience);
  }
}
