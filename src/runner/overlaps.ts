// Concurrent cases. Deno runs one test at a time, so the first test of a group starts all its cases,
// and each test then waits for its own case and reports it.

import { deno } from "../runtime/deno_core.ts";
import { live, Map, Object, Promise, Set, Symbol } from "../runtime/globals.ts";
import { commandSettings, OWN_HOOK_KEY } from "../runtime/protocol.ts";
import type { Frame } from "../scope/frames.ts";
import { append, enterBackground, enterScope, frames, type Owner, Scope } from "../scope/scope.ts";
import { blame, runnerError } from "./errors.ts";
import { nameGroup } from "./hooks.ts";
import { Lane, type Surroundings } from "./lane.ts";
import type { LeakChecks } from "./leak_checks.ts";
import { matesOf, neighboursOf, willRun } from "./schedule.ts";
import { watchForStalls } from "./stalls.ts";
import { type Attempt, endScope, type Steps, threw } from "./steps.ts";
import { type Case, pathOf } from "./tree.ts";

const DEFAULT_WIDTH = 5;

let hasForeignHooks = false;

/** Hooks that are given straight to Deno run around a test, and so not around a case that ran ahead. */
function watchForeignHooks(): void {
  for (const kind of ["beforeEach", "afterEach"]) {
    const add = deno?.test?.[kind];
    if (!add) continue;
    deno.test[kind] = (hook: object): void => {
      add(hook);
      hasForeignHooks ||= !(Symbol.for(OWN_HOOK_KEY) in hook);
    };
  }
}
watchForeignHooks();

/** Why no case can be started ahead of its test. */
function obstacleFor(testCase: Case): string | undefined {
  const { schedule } = commandSettings();
  if (!schedule) return "only the rhum command can tell which of them Deno will run";
  if (schedule.inTurn) return schedule.inTurn;
  if (!frames.canFollow) return "this runtime cannot tell their code apart";
  if (hasForeignHooks) return "the file has a Deno.test.beforeEach or afterEach hook";
  if (!testCase.listed) return "a subclass's register() wraps their functions";
  for (const other of neighboursOf(testCase, 1)) {
    if (other.pool !== testCase.pool) break;
    const runs = willRun(other, testCase);
    if (runs === undefined) {
      return "Rhum cannot tell which of them the filter or a subclass chooses";
    }
    if (runs) break;
  }
}

/** The cases that overlap now. */
interface Batch extends Surroundings {
  readonly first: Case;
  readonly cases: Set<Case>;
  readonly width: number;
  readonly queue: Lane[];
  readonly running: Set<Lane>;
  /** For code that belongs to none of them, such as a server's handler. */
  readonly scope: Scope;
  readonly frame: Frame<Owner>;
  readonly checksLeaks: boolean;
  hasFailed: boolean;
}

/** The concurrent cases of one isolate. */
export class Overlaps {
  #batch?: Batch;
  /** The tries that have been started or queued, and that no test has reported yet. */
  readonly #lanes = new Map<Case, Lane>();
  /** The cases that have had their first try, which no later batch may repeat. */
  readonly #tried = new Set<Case>();
  #waiter?: { isDone(): boolean; resolve(): void; cancel(): void };
  #hasWarned = false;

  constructor(private readonly leaks: LeakChecks, private readonly lateErrors: unknown[]) {}

  /** Whether cases are running, or waiting to, so that their groups must stay open. */
  get areRunning(): boolean {
    return this.#batch !== undefined;
  }

  /** Whether this case's next try is to be had from `join`. */
  has(testCase: Case): boolean {
    return !!testCase.pool && (this.#lanes.has(testCase) || !!this.#batch?.cases.has(testCase));
  }

  /** Starts a case whose groups are open, with all that may overlap it. If none may, it does nothing. */
  start(first: Case, t: Deno.TestContext, self: object | undefined, failures: number): void {
    if (this.#tried.has(first)) return;
    this.#tried.add(first);
    const obstacle = obstacleFor(first);
    if (obstacle) {
      if (!this.#hasWarned) live.console.warn(`The concurrent cases run in turn: ${obstacle}.`);
      this.#hasWarned = true;
      return;
    }
    const before = commandSettings().schedule!.isShuffled ? matesOf(first, -1).reverse() : [];
    // The snapshots of cases that share a name are told apart only by their order.
    const keys = new Set([first.key]);
    const mates = [...before, ...matesOf(first, 1)].filter((each) => !this.#tried.has(each));
    if (mates.length === 0) return;

    const scope = Object.assign(new Scope(), { isConcurrent: true });
    const { concurrent } = first.options;
    const batch: Batch = this.#batch = {
      first,
      cases: new Set([first, ...mates]),
      width: concurrent === true ? DEFAULT_WIDTH : concurrent as number,
      queue: [],
      running: new Set<Lane>(),
      scope,
      frame: { owner: { scope }, isOpen: true },
      checksLeaks: this.leaks.beginGroup(first.pool!.options),
      hasFailed: false,
      t,
      self,
      lateErrors: this.lateErrors,
    };
    enterBackground(scope);
    scope.ownCleanups.push(frames.followTimers());
    for (const each of batch.cases) {
      const lane = new Lane(each, each === first ? failures : 0, batch);
      lane.waitsForOthers = each !== first && keys.has(each.key);
      keys.add(each.key);
      this.#tried.add(each);
      this.#lanes.set(each, lane);
      batch.queue.push(lane);
    }
    // It is taken from the end.
    batch.queue.reverse();
  }

  /** Waits for a case's try, and makes its outcome that of `attempt`. */
  *join(testCase: Case, t: Deno.TestContext, attempt: Attempt): Steps {
    const batch = this.#batch?.cases.has(testCase) ? this.#batch : undefined;
    if (!this.#lanes.has(testCase)) {
      const again = new Lane(testCase, attempt.failuresBefore, batch!);
      this.#lanes.set(testCase, again);
      batch!.queue.push(again);
    }
    const lane = this.#lanes.get(testCase)!;
    const resume = attempt.clock?.pause();
    enterScope(undefined);
    // Between two tests Deno gives the permissions back, and after a shuffle any test may be next.
    const waitsForAll = testCase.options.permissions || commandSettings().schedule!.isShuffled;
    const isDone = (): boolean =>
      waitsForAll ? batch!.running.size + batch!.queue.length === 0 : lane.hasEnded;
    while (batch && !isDone()) {
      const outcome = yield () => this.#until(isDone, batch);
      if (outcome === "abandoned") lane.abandon(attempt.abandoned!);
    }
    this.#lanes.delete(testCase);
    lane.handOver(attempt);
    if (batch && (waitsForAll || this.#lanes.size === 0)) yield* this.finish(attempt);
    yield () => lane.context.replay(t);
    resume?.();
  }

  /** Starts no more cases, waits for those that are running, and ends their batch. */
  *finish(attempt: Attempt): Steps {
    const batch = this.#batch!;
    const resume = attempt.clock?.pause();
    for (const { testCase } of batch.queue.splice(0)) this.#lanes.delete(testCase);
    const isDone = (): boolean => batch.running.size === 0;
    while (!isDone()) yield () => this.#until(isDone, batch);
    const name = `the concurrent cases of ${nameGroup(batch.first.pool!, "")}`;
    const failLate = (error: unknown): void =>
      append(this.lateErrors, blame(`During ${name}`, error));
    const errors: unknown[] = [];
    yield* endScope(batch.scope, errors, attempt, [], failLate);
    errors.forEach(failLate);
    batch.frame.isOpen = false;
    enterBackground(this.#batch = undefined);
    if (batch.checksLeaks) {
      const outcome = yield () => this.leaks.end(name, batch.hasFailed || errors.length > 0);
      if (threw(outcome)) append(this.lateErrors, outcome.error);
    }
    resume?.();
  }

  /** At the end of a file, gives the tries that ran and whose tests Deno never started. */
  takeUnreported(): Lane[] {
    const lanes = [...this.#lanes.values()];
    this.#lanes.clear();
    this.#tried.clear();
    // Under --fail-fast the run is red already, and was asked to stop.
    for (const { testCase, driver } of commandSettings().schedule?.failsFast ? [] : lanes) {
      for (const error of [...driver.strayErrors, ...driver.errors]) {
        this.lateErrors.push(blame(`"${pathOf(testCase)}" ran, but its test did not`, error));
      }
    }
    return lanes;
  }

  /** Takes a stray error of code that belongs to none of the running cases. */
  addStray(error: Error): void {
    append(this.#batch!.scope.failures, error);
  }

  /** Starts the cases that have room, and wakes the test that waits, if it is time. */
  #advance(batch: Batch): void {
    const { queue, running, width } = batch;
    while (queue.length > 0 && running.size < (queue.at(-1)!.waitsForOthers ? 1 : width)) {
      const lane = queue.pop()!;
      running.add(lane);
      lane.run().then(() => {
        running.delete(lane);
        batch.hasFailed ||= lane.driver.errors.length > 0;
        this.#advance(batch);
      });
    }
    if (!this.#waiter?.isDone()) return;
    this.#waiter.cancel();
    this.#waiter.resolve();
    this.#waiter = undefined;
  }

  /** Waits for cases to end. Left to Deno, one that never settles would fail the test that waits. */
  #until(isDone: () => boolean, batch: Batch): Promise<void> {
    return new Promise((resolve) => {
      this.#waiter?.cancel();
      const cancel = watchForStalls((error) => {
        for (const lane of [...batch.running]) lane.abandon(runnerError(error.message));
      });
      this.#waiter = { isDone, resolve, cancel };
      this.#advance(batch);
    });
  }
}
