// What the lifecycle's generators yield and are told, and the steps that end any scope.

import { Error, Math, Promise } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { withinRealTime } from "../runtime/real_timers.ts";
import type { FixtureSet } from "../scope/fixture_set.ts";
import { append, isAmong, type Scope, type Task } from "../scope/scope.ts";
import type { Clock } from "./clock.ts";
import { blame, runnerError } from "./errors.ts";
import { unlessStalled } from "./stalls.ts";

/** The shortest timeout of each cleanup step that no case's timeout covers, in milliseconds. */
export const CLEANUP_TIMEOUT = 5000;
/** How long a fixture that is still being made is waited for after a failure, in milliseconds. */
const GRACE = 2000;

/** How a task ended: well, with an error, or not at all. */
export type Outcome = undefined | { error: unknown } | "abandoned";
/** A sequence of tasks. */
export type Steps = Generator<Task, void, Outcome>;

/** What `currentCase().skip()` throws. */
export class Skip extends Error {}

/** One try at one case. */
export interface Attempt {
  readonly errors: unknown[];
  /** Errors that nothing caught, and that have not been reported yet. */
  readonly strayErrors: Error[];
  /** Why it has been given up on, so that only cleanup is left to do. */
  abandoned?: Error;
  skip?: Skip;
  /** Set before a step that has a timeout of its own, which then does not count against the case's. */
  ownTimeout?: number;
  /** The case's timeout, if Rhum keeps it in place of Deno. */
  readonly clock?: Clock;
  /** How many tries of the case have failed just before this one. */
  failuresBefore: number;
  /** Set once the case itself has begun. */
  scope?: Scope;
  /** How long the case took, if it ran ahead of its test. */
  milliseconds?: number;
}

/** Whether nothing has gone wrong so far. */
export function isSound(attempt: Attempt): boolean {
  return attempt.errors.length === 0 && !attempt.abandoned;
}

/** Whether a task threw anything but a skip. */
export function threw(outcome: Outcome): outcome is { error: unknown } {
  return typeof outcome === "object" && !(outcome.error instanceof Skip);
}

/** Notes the error of a task that threw. */
export function collect(outcome: Outcome, errors: unknown[]): void {
  if (threw(outcome)) append(errors, outcome.error);
}

/** After a failure nothing is waited for, since what would have settled it may never have run. */
export function* settle(scope: Scope, errors: unknown[], attempt: Attempt): Steps {
  for (let i = 0; i < scope.pending.length && errors.length === 0 && !attempt.abandoned; i++) {
    collect(yield () => scope.pending[i], errors);
  }
  scope.pending.length = 0;
}

/** Waits for the fixtures that are still being made, since they too must end. */
function* awaitFixtures(fixtures: FixtureSet, isLimited: boolean): Steps {
  const all = Promise.all(fixtures.unfinished.map(({ ended }) => ended));
  const isStuck = fixtures.unfinished.some(({ state, ended }) => state === "failed" || !ended);
  if ((!isLimited || commandSettings().isDebugged) && !isStuck) {
    return void (yield () => Promise.all(fixtures.unfinished.map(({ settled }) => settled)));
  }
  yield () => withinRealTime(GRACE, all, () => runnerError("It is still being made."));
  fixtures.leaveUnfinished();
}

/** @param known What was thrown in this scope, and has been reported elsewhere or was expected. */
export function* endScope(
  scope: Scope,
  errors: unknown[],
  attempt: Attempt,
  known: readonly unknown[],
  onLateFailure: (error: unknown) => void,
): Steps {
  scope.isAbandoned = !!attempt.abandoned;
  for (const tasks of scope.teardowns ?? []) {
    while (tasks.length > 0) collect(yield tasks.pop()!, errors);
  }
  // Each step may add to any of these lists.
  for (const cleanups = scope.ownCleanups;;) {
    if (scope.pending.length > 0) yield* settle(scope, errors, attempt);
    if (cleanups.length > 0) {
      collect(yield takeLast(cleanups), errors);
      continue;
    }
    const fixtures = scope.fixtures as FixtureSet | undefined;
    if (!fixtures) break;
    if (fixtures.unfinished.length > 0) {
      yield* awaitFixtures(fixtures, !scope.context || errors.length > 0 || !!attempt.abandoned);
      continue;
    }
    const last = fixtures.toEnd[fixtures.toEnd.length - 1];
    if (!last) break;
    if (last.cleanups.length === 0) {
      takeLast(fixtures.toEnd).hasEnded = true;
      continue;
    }
    const { timeout, isForFile } = last.recipe;
    const cleanup = takeLast(last.cleanups);
    // A file's fixture ends after the last test, out of reach of every case's timeout.
    const fallback = isForFile ? commandSettings().project?.timeout : undefined;
    attempt.ownTimeout = commandSettings().isDebugged
      ? undefined
      : timeout ?? (fallback && Math.max(fallback, CLEANUP_TIMEOUT));
    const outcome = yield isForFile && !attempt.ownTimeout
      ? () => unlessStalled(cleanup())
      : cleanup;
    if (threw(outcome)) append(errors, blame(`Ending ${last.recipe.name} failed`, outcome.error));
  }

  for (const failure of scope.failures) {
    if (!isAmong(failure, [...known, ...errors])) errors.push(failure);
  }
  scope.onLateFailure = onLateFailure;
  // After a failure, an unmet expectation is only its consequence.
  const isCutShort = known.length + errors.length > 0 || attempt.abandoned ||
    (scope.context && attempt.skip);
  for (const check of scope.checks) collect(yield check, isCutShort ? [] : errors);
}

/** `list.pop()`, which a test may have mocked. */
function takeLast<T>(list: T[]): T {
  const last = list[list.length - 1]!;
  list.length--;
  return last;
}
