import { Set, WeakSet } from "../runtime/globals.ts";
import type { SharedFile } from "../runtime/protocol.ts";
import { isObject } from "../values/kinds.ts";
import { Frames } from "./frames.ts";
import { MockError } from "./mock_error.ts";

/** Work to do. A promise that it returns is awaited. */
export type Task = () => unknown;

/** What a case or an open group must settle, undo and verify when it ends. */
export class Scope {
  /** Promises that decide the outcome, whether or not the user awaits them. */
  readonly pending: PromiseLike<unknown>[] = [];
  /** Run last first, pass or fail. */
  readonly ownCleanups: Task[] = [];
  /** Run after the cleanups. If something has failed, what they throw is an echo, and is dropped. */
  readonly checks: Task[] = [];
  /** Failures that count even if the code under test swallowed them. */
  readonly failures: unknown[] = [];
  /** Run last in a try of a case. One that is marked `fails` never counts as passed here. */
  readonly onVerdict: ((passed: boolean) => unknown)[] = [];
  /** Run after its after hooks, while its patches are in place: list by list, each last first. */
  teardowns?: Task[][];
  /** What the try of a case has thrown so far. */
  errors?: readonly unknown[];
  /** Failures of its case that are reported later, or by Deno: of unawaited assertions and of steps. */
  unreported?: Set<unknown>;
  /** The fixtures that it has made, which end after its own cleanups. */
  fixtures?: object;
  /** While a case's `use` fixtures are made, stops the case's timeout until the result is called. */
  pauseClock?: () => () => void;
  /** Says whose it is, if it is no case's. */
  describe?: () => string;
  /** Set when the scope has ended. It takes the failures that come too late for `failures`. */
  onLateFailure?: (error: unknown) => void;

  /** How many `expect` matchers have been called. */
  assertions = 0;

  /** How often its case would be tried again, if this try failed. */
  retriesLeft = 0;

  /** Its case timed out, or never settled. */
  isAbandoned = false;

  /** Other cases may be running too, and would meet whatever it patched. */
  isConcurrent = false;

  /** Only the scope of a case has these: its test context, and the case, which outlasts one try. */
  constructor(readonly context?: object, readonly testCase?: KeyedCase) {}

  /** Where a cleanup that is made now belongs: with the fixture that is being made, if one is. */
  get cleanups(): Task[] {
    const owner = frames.current?.owner;
    return owner?.scope === this && owner.cleanups || this.ownCleanups;
  }
}

/** What code runs on behalf of, where that is not simply the scope that was entered last. */
export interface Owner {
  readonly scope: Scope | undefined;
  /** Set by a fixture, which has cleanups of its own. */
  readonly cleanups?: Task[];
}

/** The owners of the running code. */
export const frames: Frames<Owner> = new Frames();

/** What snapshots need to know of a case. */
export interface KeyedCase {
  /** The name under which they are stored. */
  key?: string;
  /** Its file, if that shares an isolate with others. */
  file?: SharedFile;
  readonly options: { readonly fails?: boolean; readonly retry?: number };
}

/** Every case that Deno has been given, skipped or not. */
export const registeredCases: KeyedCase[] = [];

/** Promises that belong to no scope, such as unawaited assertions. A rejection fails the file. */
export const endOfFileWork: Set<PromiseLike<unknown>> = new Set();

/** A loop may swallow thousands, and the first few are enough. */
const MAX_FAILURES = 20;

/** Libraries wrap an error in their own. The limit guards against a cycle of causes. */
const MAX_CAUSES = 10;

const reported = new WeakSet<object>();
let current: Scope | undefined;
let background: Scope | undefined;
let bodyChecks: Task[] | undefined;

/** The scope of the case or hook that is running. There is none outside Rhum's cases. */
export function currentScope(): Scope | undefined {
  const frame = frames.current;
  return frame ? frame.owner.scope : enteredScope();
}

/** The scope of code that has no frame. */
export function enteredScope(): Scope | undefined {
  return current ?? background;
}

/** Makes `scope` the current one. */
export function enterScope(scope: Scope | undefined): void {
  current = scope;
}

/** Makes `scope` the one that is current between and during the tests of cases that overlap. */
export function enterBackground(scope: Scope | undefined): void {
  background = scope;
}

/** Calls `work` as if `scope` were running, so that its patches end with that scope. */
export function inScope<T>(scope: Scope | undefined, work: () => T): T {
  return frames.call({ owner: { scope }, isOpen: true }, work);
}

/** Throws in a concurrent case, where a change to anything global would reach the other cases. */
export function requireSoleCase(action: string): void {
  if (!currentScope()?.isConcurrent) return;
  throw unswallowable(
    new MockError(
      `Cannot ${action} in a concurrent case: it would reach the cases that overlap this one. Do it ` +
        "in the group's beforeAll(), or give the case { concurrent: false }.",
    ),
  );
}

/** Returns an error for throwing, having made sure that it fails the case even if it is caught. */
export function unswallowable<E>(error: E): E {
  return failIn(currentScope(), error);
}

/**
 * `unswallowable`, for a call whose failure may come later. Call this synchronously, when the user's
 * code makes the call. The result fails the scope that was running then or, once that has ended, the
 * file, naming the case. Outside Rhum's cases there is nothing to fail, and it only returns the error.
 */
export function failureReporter(): <E>(error: E) => E {
  const scope = currentScope();
  if (scope) fakeCalls.wereMade = true;
  return (error) => failIn(scope, error);
}

function failIn<E>(scope: Scope | undefined, error: E): E {
  if (!scope) return error;
  if (isObject(error)) reported.add(error);
  if (scope.failures.length >= MAX_FAILURES) return error;
  const isKnown = scope.failures.some((other) => isSameFailure(other, error));
  append(scope.failures, error);
  if (!isKnown) scope.onLateFailure?.(error);
  return error;
}

/** Whether an error, or one of its causes, already fails the case that it belongs to. */
export function isReported(error: unknown): boolean {
  for (let depth = 0; isObject(error) && depth < MAX_CAUSES; depth++, error = error.cause) {
    if (reported.has(error)) return true;
  }
  return false;
}

/** Code that retries meets one refusal many times. */
function isSameFailure(a: unknown, b: unknown): boolean {
  return a === b || (a instanceof MockError && b instanceof MockError && a.message === b.message);
}

/** Whether a failure is one of these errors, or the cause of one. */
export function isAmong(failure: unknown, errors: readonly unknown[]): boolean {
  return errors.some((error) =>
    [error, (error as Error | undefined)?.cause].some((each) => isSameFailure(each, failure))
  );
}

/** Whether a fake was called in a scope, and how many routes are still working on an answer. */
export const fakeCalls = { wereMade: false, unanswered: 0 };

/**
 * Wrap the promise of a route's function in this. The end of the file waits for it, but only while
 * the event loop has work that could settle it, so a route that never answers holds nothing up.
 */
export async function whileAnswering<T>(answer: PromiseLike<T>): Promise<T> {
  fakeCalls.unanswered++;
  try {
    return await answer;
  } finally {
    fakeCalls.unanswered--;
  }
}

/** Where a check made now belongs: with the current scope, or else with the group being declared. */
export function currentChecks(): Task[] | undefined {
  return currentScope()?.checks ?? bodyChecks;
}

/** Calls a group's body, and collects in `checks` what it leaves to be checked. */
export function collectingChecks(checks: Task[], body: Task): unknown {
  const outer = bodyChecks;
  bodyChecks = checks;
  try {
    return body();
  } finally {
    bodyChecks = outer;
  }
}

/** `list.push(item)`, for lists that must not lose an item while a test has `push` mocked. */
export function append<T>(list: T[] | undefined, item: T): void {
  if (list) list[list.length] = item;
}
