// What the lifecycle's generators yield and are told, and the steps that end any scope.

import { append, isSameFailure, type Scope, type Task } from "../scope/scope.ts";

/** How a task ended: well, with an error, or not at all. */
export type Outcome = undefined | { error: unknown } | "abandoned";
/** A sequence of tasks. */
export type Steps = Generator<Task, void, Outcome>;

/** One try at one case. */
export interface Attempt {
  readonly errors: unknown[];
  /** Deno has given up on it and moved on, so only cleanup is left to do. */
  abandoned: boolean;
}

/** Notes the error of a task that threw. */
export function collect(outcome: Outcome, errors: unknown[]): void {
  if (typeof outcome === "object") append(errors, outcome.error);
}

/** After a failure nothing is waited for, since what would have settled it may never have run. */
export function* settle(scope: Scope, errors: unknown[], attempt: Attempt): Steps {
  for (let i = 0; i < scope.pending.length && errors.length === 0 && !attempt.abandoned; i++) {
    collect(yield () => scope.pending[i], errors);
  }
  scope.pending.length = 0;
}

/** @param known What was thrown in this scope, and has been reported elsewhere or was expected. */
export function* endScope(
  scope: Scope,
  errors: unknown[],
  attempt: Attempt,
  known: readonly unknown[],
  onLateFailure: (error: unknown) => void,
): Steps {
  scope.isAbandoned = attempt.abandoned;
  for (const tasks of scope.teardowns ?? []) {
    while (tasks.length > 0) collect(yield tasks.pop()!, errors);
  }
  do {
    if (scope.pending.length > 0) yield* settle(scope, errors, attempt);
    const cleanup = scope.cleanups[scope.cleanups.length - 1];
    if (!cleanup) continue;
    scope.cleanups.length--;
    collect(yield cleanup, errors);
  } while (scope.pending.length + scope.cleanups.length > 0);

  for (const failure of scope.failures) {
    const isKnown = [...known, ...errors].some((error) =>
      [error, (error as Error | undefined)?.cause].some((each) => isSameFailure(each, failure))
    );
    if (!isKnown) errors.push(failure);
  }
  scope.onLateFailure = onLateFailure;
  // After a failure, an unmet expectation is only its consequence.
  const hasFailed = known.length + errors.length > 0 || attempt.abandoned;
  for (const check of scope.checks) collect(yield check, hasFailed ? [] : errors);
}
