// Runs one test at a time, decides which case a stray error fails, and finishes the cleanup of a
// case that Deno has abandoned.

import { refuseExit, settleExits } from "../runtime/case_exits.ts";
import { deno } from "../runtime/deno_core.ts";
import { Map, Promise, Set } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { afterRealTime } from "../runtime/real_timers.ts";
import { file } from "../scope/fixture.ts";
import { frames } from "../scope/scope.ts";
import { CaseResults, type Try } from "./case_results.ts";
import { now } from "./clock.ts";
import { Driver, timeoutError } from "./driver.ts";
import { blame, runnerError, throwAll } from "./errors.ts";
import { watchSteps } from "./failed_steps.ts";
import { Lane } from "./lane.ts";
import { Lifecycle } from "./lifecycle.ts";
import { neighboursOf, willRun } from "./schedule.ts";
import type { Claim } from "./stray_errors.ts";
import { type Case, pathOf } from "./tree.ts";

/** One attempt at a case, from its start until Deno starts another test. */
interface CaseRun {
  readonly driver: Driver;
  readonly testCase: Case;
  /** Deno can still be told that it failed. */
  canFail: boolean;
  /** Deno has stopped waiting for it. */
  isLeft?: boolean;
  /** Set if its runner listens for results. */
  readonly start?: number;
  result?: Try;
}

/** The attempts at one isolate's cases. */
export class CaseRuns {
  /** Registered cases that have not passed yet. */
  readonly unpassed: Set<Case> = new Set();
  readonly #lifecycle = new Lifecycle();
  readonly #results = new CaseResults(this.lateErrors);
  readonly #unretriable = new Map<Case, Error[]>();
  #running?: CaseRun;
  /** The case that is running or has just ended. There is none during a plain `Deno.test`. */
  #latest?: CaseRun;

  /** Whether a case, or a hook around it, is running. */
  get isRunning(): boolean {
    return this.#running !== undefined || this.#lifecycle.overlaps.areRunning;
  }

  /** Errors that came too late to fail their case, and so fail the file. */
  get lateErrors(): unknown[] {
    return this.#lifecycle.lateErrors;
  }

  /** The concurrent case whose code is running, if one is. */
  get overlapping(): Case | undefined {
    return Lane.of(frames.origin)?.testCase;
  }

  /** Throws if the code that calls `Deno.exit()` is that of a case which may not. */
  checkExit(code: number, callee: object): void {
    const lane = Lane.of(frames.origin);
    const { testCase } = lane ?? this.#running ?? {};
    if (testCase && testCase.options.sanitizeExit !== false) refuseExit(code, callee, lane);
  }

  /** Runs one case with its hooks, and throws what they threw. */
  async run(testCase: Case, t: Deno.TestContext): Promise<void> {
    if (this.#running) await this.#finishAbandoned();
    this.leaveLatest();
    const { onEnd, options } = testCase;
    if (onEnd) {
      this.#results.reach(testCase);
      // The report of the last case must not be held to this one's permissions.
      if (!options.permissions) await this.#results.report(testCase);
    }
    const driver = new Driver((attempt) => this.#lifecycle.runCase(testCase, t, attempt));
    // A stray error may be an earlier case's, so a retry of this one cannot excuse it.
    this.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    const run: CaseRun = { driver, testCase, canFail: true, start: onEnd && now() };
    this.#running = this.#latest = run;
    const openSteps = testCase.watchesSteps && watchSteps(t, () => this.#ownScope(run));
    await (testCase.timeout ? driver.runWithin(testCase.timeout) : driver.run());
    if (run.isLeft) return;
    this.#running = undefined;
    settleExits(driver.errors.length > 0 || options.fails === true);
    if (onEnd) this.#noteResult(run, [...driver.errors], openSteps ? openSteps() : []);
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
    const run = this.#latest;
    if (!this.#running && !run?.testCase.onEnd && !file.scope) return this.#failForStrayErrors();
    return (async (): Promise<void> => {
      const wasLeft = !!this.#running;
      if (wasLeft) await this.#finishAbandoned();
      if (run) await this.#results.report(run.testCase);
      if (run && file.scope && endsSharedFile(run)) await this.leaveFile();
      if (!wasLeft) this.#failForStrayErrors();
    })();
  }

  /** What takes a stray error that comes now. During a plain `Deno.test`, nothing does. */
  findClaim(): Claim | undefined {
    const { overlaps } = this.#lifecycle;
    const { driver } = this.#running ?? this.#latest ?? {};
    const lane = Lane.of(frames.originOfError);
    if (lane && !lane.reportedBy) return (error) => lane.driver.addStray(error);
    if (lane && lane.reportedBy !== driver) return (error) => this.#failLate(lane.testCase, error);
    if (!lane && overlaps.areRunning) return (error) => overlaps.addStray(error);
    return driver && ((error) => driver.addStray(error));
  }

  /** Keeps for the end of the file the stray errors that came too late to fail their case. */
  leaveLatest(): void {
    const run = this.#latest;
    this.#latest = undefined;
    for (const error of run?.driver.strayErrors.splice(0) ?? []) {
      this.#failLate(run!.testCase, error);
    }
  }

  /** In a shared isolate, ends what one file has open before the next file's tests start. */
  async leaveFile(): Promise<void> {
    this.lateErrors.push(...await this.#closeAll());
  }

  /** Closes what a filter or a shuffle has left open, and gives what that threw. */
  async end(): Promise<unknown[]> {
    const errors = await this.#closeAll();
    await this.#results.reportAll();
    return errors;
  }

  async #closeAll(): Promise<unknown[]> {
    if (this.#running) await this.#finishAbandoned("cancelled");
    const driver = new Driver((attempt) => this.#lifecycle.closeAll(attempt));
    await driver.run();
    for (const { testCase, driver } of this.#lifecycle.overlaps.takeUnreported()) {
      const { errors, milliseconds = 0 } = driver;
      if (testCase.onEnd) {
        this.#results.add(testCase, { errors, milliseconds, status: "cancelled" });
      }
    }
    return driver.errors;
  }

  /** The steps of a case that ran ahead are only replayed here, and it knows their errors. */
  #ownScope({ driver }: CaseRun): Driver["scope"] {
    return driver.milliseconds === undefined ? driver.scope : undefined;
  }

  #noteResult(run: CaseRun, errors: unknown[], openSteps: Error[], status?: "cancelled"): void {
    const { scope, skip, milliseconds = now() - run.start! } = run.driver;
    // Deno finds these itself, once the test has returned.
    if (errors.length === 0) errors.push(...scope?.unreported ?? [], ...openSteps);
    if (errors.length === 0 && deno.exitCode) {
      errors.push(runnerError(`Test case finished with exit code set to ${deno.exitCode}`));
    }
    run.result = { errors, milliseconds, status: status ?? (skip && "skipped") };
    this.#results.add(run.testCase, run.result);
  }

  #failLate(testCase: Case, error: unknown): void {
    this.lateErrors.push(blame(`After "${pathOf(testCase)}" had ended`, error));
  }

  #failForStrayErrors(): void {
    const run = this.#latest;
    if (run?.canFail && run.driver.strayErrors.length > 0) throwAll(this.#takeStrayErrors(run));
  }

  #takeStrayErrors(run: CaseRun): Error[] {
    const errors = run.driver.strayErrors.splice(0);
    run.canFail = false;
    run.result?.errors.unshift(...errors);
    this.unpassed.add(run.testCase);
    const culprit = `A retry cannot excuse an error that strayed into "${pathOf(run.testCase)}"`;
    this.#unretriable.set(run.testCase, errors.map((error) => blame(culprit, error)));
    return errors;
  }

  async #finishAbandoned(status?: "cancelled"): Promise<void> {
    const run = this.#running!;
    const { driver, testCase } = run;
    const timeout = testCase.options.timeout ?? commandSettings().project?.timeout;
    const reason = timeout && !status && !commandSettings().isDebugged
      ? timeoutError(timeout)
      : runnerError("It never finished, and Deno stopped waiting for it.");
    [run.canFail, run.isLeft] = [false, true];
    frames.closeCalls();
    await driver.abandon(reason, timeout ?? 0, "abandoned");
    this.#running = undefined;
    settleExits(true);
    if (testCase.onEnd) this.#noteResult(run, [reason, ...driver.errors], [], status);
    // Deno drops what a hook throws after a failed test, so these wait for the end of the file.
    const culprit = `"${pathOf(testCase)}" did not finish, and also failed`;
    for (const error of driver.errors) this.lateErrors.push(blame(culprit, error));
  }
}

/**
 * Whether a try is certainly the last of a file that shares its isolate. The file's fixtures end
 * then, since the next file's first test would be charged with their time and their resources.
 */
function endsSharedFile({ testCase, driver, canFail }: CaseRun): boolean {
  const { schedule } = commandSettings();
  if (!testCase.file || !schedule || schedule.isShuffled) return false;
  const mayHaveFailed = !canFail || driver.scope?.unreported?.size;
  if (
    (testCase.options.repeats ?? schedule.repeats) || (mayHaveFailed && driver.scope?.retriesLeft)
  ) {
    return false;
  }
  for (const other of neighboursOf(testCase, 1)) {
    if (willRun(other, testCase) !== false) return false;
  }
  return true;
}
