// Runs a page's tests and hooks in the order, and with the verdicts, that Deno would.

import { Promise, Set } from "../../runtime/globals.ts";
import { WatchedPromise } from "../../runtime/watched_promise.ts";
import type { Callable } from "../../values/kinds.ts";
import type { Attempt } from "../protocol.ts";
import { host } from "./host_link.ts";
import { closePopups } from "./popups.ts";
import { hooks, tests } from "./registration.ts";
import { TestContext } from "./test_context.ts";
import { takeUncaught } from "./uncaught.ts";

/** Input and screenshots that are under way. */
const pendingActions = new Set<Promise<unknown>>();

/** The errors for the actions that nothing has awaited yet. */
const unawaited = new Set<() => Error>();

/** What the running test has thrown so far. */
let running: unknown[] | undefined;
let opening: Promise<unknown[]> | undefined;

/** See `PageRuntime`. A check after a click that was not awaited would pass on the old page. */
export function mustAwait<T>(work: Promise<T>, makeError: () => Error): Promise<T> {
  const forget = (): boolean => pendingActions.delete(work);
  pendingActions.add(work);
  work.then(forget, forget);
  const watched = new WatchedPromise<T>((resolve) => resolve(work));
  watched.catch(() => {});
  unawaited.add(makeError);
  watched.onListen = () => unawaited.delete(makeError);
  return watched;
}

function takeUnawaited(): Error[] {
  const errors = [...unawaited].map((makeError) => makeError());
  unawaited.clear();
  return errors;
}

/** Calls each in turn, up to the first that throws. */
async function callAll(functions: Callable[], ...args: unknown[]): Promise<unknown[]> {
  try {
    for (const fn of functions) await fn(...args);
    return [];
  } catch (error) {
    return [error];
  }
}

/** Runs a test with its hooks, and gives what they threw. */
export async function runTest(index: number): Promise<Attempt<unknown>> {
  const { name, fn } = tests[index]!;
  const errors: unknown[] = running = [];
  errors.push(...await (opening ??= callAll(hooks.beforeAll)));
  if (errors.length > 0) return { errors, isFinal: true };
  errors.push(...await callAll(hooks.beforeEach));
  const own = errors.length === 0 ? await callAll([fn], new TestContext(name)) : [];
  if (running !== errors) return { errors: [] };
  own.push(...takeUnawaited());
  errors.push(...own);
  // A click that nobody awaited must not land in the next test.
  await Promise.allSettled(pendingActions);
  if (running !== errors) return { errors: [] };
  const uncaught = await takeUncaught();
  if (errors.push(...uncaught) > 0) await host.call("captureFailure");
  await finishTest();
  return { errors, isFinal: uncaught.length > 0 || (errors.length > 0 && own.length === 0) };
}

/** Runs the hooks that follow the running test, whether or not it has ended. */
export async function finishTest(): Promise<unknown[]> {
  const errors = running ?? [];
  running = undefined;
  errors.push(...await callAll(hooks.afterEach));
  closePopups();
  return errors;
}

/** Runs the hooks that end the file. */
export async function endFile(): Promise<unknown[]> {
  const errors = [...await takeUncaught(), ...await callAll(hooks.afterAll)];
  return [...errors, ...await takeUncaught(), ...takeUnawaited()];
}
