import { Math, Promise } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { afterRealTime } from "../runtime/real_timers.ts";
import { enterScope, frames, type Owner, type Scope } from "../scope/scope.ts";
import type { Frame } from "../scope/frames.ts";
import { isThenable } from "../values/kinds.ts";
import { callAfresh, whenSettled } from "./calls.ts";
import { Clock } from "./clock.ts";
import { abortSignal, type CaseScope } from "./current_case.ts";
import { blame, runnerError } from "./errors.ts";
import { type Attempt, CLEANUP_TIMEOUT, type Outcome, Skip, type Steps } from "./steps.ts";

/** The running step's timeout after a stray error, which may have cut short what it waits for. */
const TIMEOUT_AFTER_STRAY = 2000;
/** An interval may throw thousands, and the first few are enough. */
const MAX_STRAYS = 20;
/** A cached promise may carry one case's skip into another, which would then pass without running. */
const FOREIGN_SKIP = "It met the skip() of another case. Call currentCase().skip() in each one";

/** The error of a case that took too long, in Deno's words. */
export function timeoutError(milliseconds: number): Error {
  return runnerError(`Test timed out after ${milliseconds}ms.`);
}

/** Runs the lifecycle's steps, and can take them over from a run that has been abandoned. */
export class Driver implements Attempt {
  readonly errors: unknown[] = [];
  readonly strayErrors: Error[] = [];
  abandoned?: Error;
  skip?: Skip;
  ownTimeout?: number;
  clock?: Clock;
  failuresBefore = 0;
  scope?: Scope;
  milliseconds?: number;
  readonly #makeSteps: (attempt: Attempt) => Steps;
  #steps: Steps;
  /** Counts the takeovers, so that a run can tell that it has been replaced. */
  #turn = 0;
  /** It stays true if Deno's timeout terminates the generator, which can then never be resumed. */
  #isInGenerator = false;
  /** Each step's timeout in milliseconds, set once there is reason to think that one may never end. */
  #timeout?: number;
  /** Gives the step that is being waited for a deadline, if it has none. */
  #limitStep?: (milliseconds: number) => void;
  /** Stops the timer of that step. */
  #leaveStep?: () => void;
  #expire?: (outcome: Outcome) => void;

  /** @param frame What the steps run in, if they overlap with those of other drivers. */
  constructor(makeSteps: (attempt: Attempt) => Steps, readonly frame?: Frame<Owner>) {
    this.#makeSteps = makeSteps;
    this.#steps = makeSteps(this);
  }

  /** Runs the steps to their end. If `abandon` takes them over, this stops when it resumes. */
  run(): Promise<void> {
    return this.#drive(undefined);
  }

  /** As `run`, but after that many milliseconds the case fails, and only its cleanup is run. */
  runWithin(milliseconds: number): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#expire = (outcome): void => {
        const error = timeoutError(milliseconds);
        this.abandon(error, milliseconds, outcome).then(() => {
          this.errors.unshift(error);
          resolve();
        }, reject);
      };
      this.clock = new Clock(milliseconds, () => this.#expire!("abandoned"));
      this.run().then(() => this.abandoned || resolve(), reject);
    });
  }

  /**
   * Takes the steps over, to finish the cleanup. Deno's own timeout does not cover that, so each step
   * gets one, or a stuck cleanup would hang the run.
   * @param outcome How the step that was running ended, or that it did not.
   */
  abandon(reason: Error, timeout: number, outcome: Outcome): Promise<void> {
    this.abandoned ??= reason;
    this.#timeout = Math.max(timeout, CLEANUP_TIMEOUT);
    this.#turn++;
    this.#stopClock();
    this.#leaveStep?.();
    if (this.scope) abortSignal(this.scope as CaseScope);
    if (this.#isInGenerator) this.#steps = this.#makeSteps(this);
    return this.#drive(outcome);
  }

  /** Takes an error that nothing caught. */
  addStray(error: Error): void {
    if (this.strayErrors.length < MAX_STRAYS) this.strayErrors.push(error);
    this.#timeout ??= CLEANUP_TIMEOUT;
    this.#limitStep?.(TIMEOUT_AFTER_STRAY);
  }

  #stopClock(): void {
    this.clock?.pause();
    this.clock = undefined;
  }

  #drive(first: Outcome): Promise<void> {
    const turn = this.#turn;
    return new Promise((resolve, reject) => {
      let ownTimeout: number | undefined;
      let resumeClock: (() => void) | undefined;
      const advance = (outcome?: Outcome): void => {
        if (turn !== this.#turn) return resolve();
        resumeClock?.();
        if (typeof outcome === "object" && outcome.error instanceof Skip && !this.skip) {
          outcome = { error: blame(FOREIGN_SKIP, outcome.error) };
        }
        if (this.clock?.isOver) return this.#expire!(outcome);
        try {
          this.#isInGenerator = true;
          const step = this.#steps.next(outcome);
          this.#isInGenerator = false;
          ownTimeout = this.ownTimeout;
          this.ownTimeout = undefined;
          resumeClock = ownTimeout ? this.clock?.pause() : undefined;
          if (!step.done) return callAfresh(step.value, onReturn, onThrow);
          this.#stopClock();
          if (!this.frame) enterScope(undefined);
          resolve();
        } catch (error) {
          reject(error);
        }
      };
      const onReturn = (result: unknown): void =>
        isThenable(result) && turn === this.#turn
          ? this.#waitFor(result, ownTimeout, advance)
          : advance();
      const onThrow = (error: unknown): void => advance({ error });
      if (this.frame) frames.follow(this.frame, () => advance(first));
      else advance(first);
    });
  }

  #waitFor(
    result: PromiseLike<unknown>,
    ownTimeout: number | undefined,
    onEnd: (outcome?: Outcome) => void,
  ): void {
    let cancel: (() => void) | undefined;
    let hasEnded = false;
    const end = (outcome?: Outcome): void => {
      if (hasEnded) return;
      hasEnded = true;
      cancel?.();
      if (this.#limitStep === limit) this.#limitStep = this.#leaveStep = undefined;
      onEnd(outcome);
    };
    const fail = (error: unknown): void => end({ error });
    const limit = (milliseconds: number, message?: string): void => {
      if (commandSettings().isDebugged) return;
      message ??= `It was still running after ${milliseconds} ms, and was left.`;
      cancel ??= afterRealTime(milliseconds, () => fail(runnerError(message)));
    };
    whenSettled(result, end, fail);
    this.#limitStep = limit;
    this.#leaveStep = () => cancel?.();
    if (ownTimeout) limit(ownTimeout, `It timed out after ${ownTimeout} ms.`);
    else if (this.#timeout !== undefined) limit(this.#timeout);
  }
}
