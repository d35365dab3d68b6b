// Runs one case at a time, decides which case a stray error fails, and finishes the cleanup of a
// case that Deno has abandoned.

import { settleExits } from "../runtime/case_exits.ts";
import { afterRealTime } from "../runtime/real_timers.ts";
import { Driver } from "./driver.ts";
import { blame, throwAll } from "./errors.ts";
import { Lifecycle } from "./lifecycle.ts";
import type { Claim } from "./stray_errors.ts";
import { type Case, pathOf } from "./tree.ts";

/** The shortest timeout of each cleanup step of an abandoned case, in milliseconds. */
const CLEANUP_TIMEOUT = 5000;
/** The running step's timeout after a stray error, which may have cut short what it waits for. */
const TIMEOUT_AFTER_STRAY = 2000;
/** An interval may throw thousands, and the first few are enough. */
const MAX_STRAYS = 20;

/** One attempt at a case, from its start until Deno starts another test. */
interface CaseRun {
  readonly driver: Driver;
  readonly testCase: Case;
  /** Stray errors that have not been reported yet. */
  readonly strayErrors: Error[];
  /** Deno can still be told that it failed. */
  canFail: boolean;
}

/** The attempts at one isolate's cases. */
export class CaseRuns {
  /** Registered cases that have not passed yet. */
  readonly unpassed: Set<Case> = new Set();
  readonly #lifecycle = new Lifecycle();
  readonly #unretriable = new Map<Case, Error[]>();
  #running?: CaseRun;
  /** The case that is running or has just ended. There is none during a plain `Deno.test`. */
  #latest?: CaseRun;

  /** Whether a case, or a hook around it, is running. */
  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** Whether a case is running that may not exit. */
  get refusesExit(): boolean {
    return this.isRunning && this.#running!.testCase.options.sanitizeExit !== false;
  }

  /** Errors that came too late to fail their case, and so fail the file. */
  get lateErrors(): unknown[] {
    return this.#lifecycle.lateErrors;
  }

  /** Runs one case with its hooks, and throws what they threw. */
  async run(testCase: Case, t: Deno.TestContext): Promise<void> {
    if (this.#running) await this.#finishAbandoned();
    this.leaveLatest();
    const driver = new Driver((attempt) => this.#lifecycle.runCase(testCase, t, attempt));
    // A stray error may be an earlier case's, so a retry of this one cannot excuse it.
    this.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    const run: CaseRun = { driver, testCase, strayErrors: [], canFail: true };
    this.#running = this.#latest = run;
    await driver.run();
    if (driver.abandoned) return;
    this.#running = undefined;
    settleExits(driver.errors.length > 0 || testCase.options.fails === true);
    if (driver.errors.length > 0) {
      // Deno drops what a hook throws after a failed test, so rejections must surface before that.
      await new Promise<void>((resolve) => afterRealTime(0, resolve));
      throwAll([...this.#takeStrayErrors(run), ...driver.errors]);
    }
    this.#failForStrayErrors();
    this.unpassed.delete(testCase);
  }

  /** Called after each of Deno's tests. Only then does Deno report a case's last rejections. */
  afterTest(): void | Promise<void> {
    return this.#running ? this.#finishAbandoned() : this.#failForStrayErrors();
  }

  /** What takes a stray error that comes now. During a plain `Deno.test`, nothing does. */
  findClaim(): Claim | undefined {
    const run = this.#running ?? this.#latest;
    return run && ((error) => {
      if (run.strayErrors.length < MAX_STRAYS) run.strayErrors.push(error);
      run.driver.limitSteps(TIMEOUT_AFTER_STRAY, CLEANUP_TIMEOUT);
    });
  }

  /** Keeps for the end of the file the stray errors that came too late to fail their case. */
  leaveLatest(): void {
    const run = this.#latest;
    this.#latest = undefined;
    for (const error of run?.strayErrors.splice(0) ?? []) {
      this.lateErrors.push(blame(`After "${pathOf(run!.testCase)}" had ended`, error));
    }
  }

  /** Closes the groups that a filter or a shuffle has left open, and gives what that threw. */
  async closeGroups(): Promise<unknown[]> {
    if (this.#running) await this.#finishAbandoned();
    const driver = new Driver((attempt) => this.#lifecycle.closeAll(attempt));
    await driver.run();
    return driver.errors;
  }

  #failForStrayErrors(): void {
    const run = this.#latest;
    if (run?.canFail && run.strayErrors.length > 0) throwAll(this.#takeStrayErrors(run));
  }

  #takeStrayErrors(run: CaseRun): Error[] {
    const errors = run.strayErrors.splice(0);
    run.canFail = false;
    this.unpassed.add(run.testCase);
    const culprit = `A retry cannot excuse an error that strayed into "${pathOf(run.testCase)}"`;
    this.#unretriable.set(run.testCase, errors.map((error) => blame(culprit, error)));
    return errors;
  }

  async #finishAbandoned(): Promise<void> {
    const { driver, testCase } = this.#running!;
    this.#running!.canFail = false;
    await driver.run(Math.max(testCase.options.timeout ?? 0, CLEANUP_TIMEOUT));
    this.#running = undefined;
    settleExits(true);
    // Deno drops what a hook throws after a failed test, so these wait for the end of the file.
    const culprit = `"${pathOf(testCase)}" did not finish, and also failed`;
    for (const error of driver.errors) this.lateErrors.push(blame(culprit, error));
  }
}
