import { afterRealTime } from "../runtime/real_timers.ts";
import { enterScope } from "../scope/scope.ts";
import { isThenable } from "../values/kinds.ts";
import { callAfresh, whenSettled } from "./calls.ts";
import { runnerError } from "./errors.ts";
import type { Attempt, Outcome, Steps } from "./steps.ts";

/** Runs the lifecycle's steps, and can take them over from a run that Deno has abandoned. */
export class Driver implements Attempt {
  readonly errors: unknown[] = [];
  abandoned = false;
  readonly #makeSteps: (attempt: Attempt) => Steps;
  #steps: Steps;
  /** It stays true if Deno's timeout terminates the generator, which can then never be resumed. */
  #isInGenerator = false;
  /** Each step's timeout in milliseconds, set once there is reason to think that one may never end. */
  #timeout?: number;
  /** Gives the step that is being waited for a deadline, if it has none. */
  #limitStep?: (milliseconds: number) => void;

  constructor(makeSteps: (attempt: Attempt) => Steps) {
    this.#makeSteps = makeSteps;
    this.#steps = makeSteps(this);
  }

  /**
   * Runs the steps to their end. If a later call takes them over, this one stops when it resumes.
   * @param timeout Each step's, in milliseconds. Passing it takes the steps over. Deno's own timeout
   * does not cover that, so without one a stuck cleanup would hang the run.
   */
  run(timeout?: number): Promise<void> {
    const isTakeover = timeout !== undefined;
    this.abandoned = isTakeover;
    this.#timeout = timeout;
    if (this.#isInGenerator) this.#steps = this.#makeSteps(this);
    return new Promise((resolve, reject) => {
      const advance = (outcome?: Outcome): void => {
        if (this.abandoned !== isTakeover) return resolve();
        try {
          this.#isInGenerator = true;
          const step = this.#steps.next(outcome);
          this.#isInGenerator = false;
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

  /** Gives the running step a timeout of `now` milliseconds, and each later step one of `later`. */
  limitSteps(now: number, later: number): void {
    this.#timeout ??= later;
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
    if (this.#timeout !== undefined) limit(this.#timeout);
  }
}
