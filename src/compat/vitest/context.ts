// The context that Vitest gives a case and its hooks, and what they leave to run after them.

import { expect } from "../../expect/expect.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import { taskOf } from "../../runner/calls.ts";
import type { Case, HookKind } from "../../runner/tree.ts";
import { AbortController, Error, live, Object, WeakMap } from "../../runtime/globals.ts";
import { append, currentScope, type Scope, type Task } from "../../scope/scope.ts";
import type { Callable } from "../../values/kinds.ts";
import { isLimit, limitedCall, timeoutError } from "../api/limited_call.ts";
import { defaultTimeout, fileConfig } from "../api/runner.ts";
import { closed, unsupported } from "../api/unsupported.ts";
import type { AddListener, TestContext } from "./types.ts";

const HOOK_TIMEOUT = 10_000;
/** Taken before a test can fake it. */
const now = live.performance.now.bind(live.performance);

/** The lists of a scope's teardowns, in the order in which they run. */
const [RETURNED, FINISHED, FAILED] = [0, 1, 2];

/** One try at a case. */
interface Try {
  readonly context: TestContext;
  readonly controller: AbortController;
  /** What `context.skip()` threw. */
  skip?: Error;
  hasRun?: boolean;
}

const tries = new WeakMap<Scope, Try>();

function errorsOf(scope: Scope): unknown[] {
  return [...scope.errors ?? [], ...scope.failures];
}

function addTeardown(scope: Scope, list: number, task: Task): void {
  append((scope.teardowns ??= [[], [], []])[list], task);
}

function makeTask(scope: Scope): object {
  const { name, group, options } = scope.testCase as Case;
  const suite = group!.path.reduce<object | undefined>(
    (suite, name) => ({ type: "suite", name, suite }),
    undefined,
  );
  return closed("task", {
    type: "test",
    name,
    fullTestName: [...group!.path, name].join(" > "),
    suite,
    fails: options.fails,
    meta: {},
    get result() {
      const errors = errorsOf(scope);
      if (errors.length > 0) return { state: "fail", errors };
      return { state: tryOf(scope).skip ? "skip" : tryOf(scope).hasRun ? "pass" : "run" };
    },
  });
}

function skip(scope: Scope, condition?: unknown, note?: string): void {
  if (condition === false) return;
  const reason = typeof condition === "string" ? condition : note;
  const error = tryOf(scope).skip = new Error(reason ? `skipped: ${reason}` : "skipped");
  // Deno cannot ignore a test that has started, so an ignored step shows it.
  const step = { name: error.message, ignore: true, fn() {} };
  addTeardown(scope, RETURNED, () => (scope.context as Deno.TestContext).step(step));
  scope.checks.length = 0;
  throw error;
}

function tryOf(scope: Scope): Try {
  if (tries.has(scope)) return tries.get(scope)!;
  const controller = new AbortController();
  const done = (): never => {
    throw new Error("Cannot call the context: Vitest has no done() callback. Return a promise.");
  };
  const context = Object.assign(done, {
    expect,
    task: makeTask(scope),
    signal: controller.signal,
    skip: skip.bind(undefined, scope),
    onTestFinished,
    onTestFailed,
    annotate: unsupported("annotate"),
  }) as unknown as TestContext;
  tries.set(scope, { context, controller });
  return tries.get(scope)!;
}

/** Calls a case or hook, and gives its result. As in Vitest, blocking past the timeout fails too. */
async function call(scope: Scope, task: Task, timeout: number): Promise<unknown> {
  const start = now();
  let result: unknown;
  const abort = (error: Error): void => tries.get(scope)?.controller.abort(error);
  try {
    await limitedCall(task, timeout, (value) => result = value, abort);
  } catch (error) {
    if (error !== undefined && error === tries.get(scope)?.skip) return;
    throw error;
  }
  if (isLimit(timeout) && now() - start > timeout) throw timeoutError(timeout);
  return result;
}

/** Makes a case's function into what the engine calls. */
export function adaptCase(fn: Callable, timeout: number | undefined, row?: unknown[]): Callable {
  const limit = timeout ?? defaultTimeout(fileConfig);
  return async () => {
    const scope = currentScope()!;
    const attempt = tryOf(scope);
    if (!attempt.skip) await call(scope, taskOf(fn, undefined, row ?? [attempt.context]), limit);
    attempt.hasRun = true;
    if (attempt.skip && scope.testCase!.options.fails) throw attempt.skip;
  };
}

/** The same for a hook. A function that a before hook returns is its teardown. */
export function adaptHook(fn: Callable, timeout: number | undefined, kind: HookKind): Callable {
  const limit = timeout ?? fileConfig.hookTimeout ?? HOOK_TIMEOUT;
  return async () => {
    const scope = currentScope()!;
    const attempt = scope.testCase && tryOf(scope);
    if (attempt?.skip && kind === "beforeEach") return;
    const args = [attempt?.context ?? {}, closed("a hook's suite", {})];
    const result = await call(scope, taskOf(fn, undefined, args), limit);
    if (typeof result !== "function" || kind.startsWith("after")) return;
    addTeardown(scope, RETURNED, () => call(scope, result as Task, limit));
  };
}

function makeListener(name: string, list: number): AddListener {
  return (fn, timeout = fileConfig.hookTimeout ?? HOOK_TIMEOUT) => {
    const scope = currentScope();
    const fault = scope?.testCase ? faultInFunction(fn) : "no case is running. Call it in one.";
    if (!scope || fault) throw new Error(`Cannot call ${name}(): ${fault}`);
    addTeardown(scope, list, () => {
      if (list === FAILED && errorsOf(scope).length === 0) return;
      return call(scope, taskOf(fn, undefined, [tryOf(scope).context]), timeout);
    });
  };
}

/** Runs a function when the running case and its hooks have ended, last first. */
export const onTestFinished: AddListener = makeListener("onTestFinished", FINISHED);
/** Runs a function after those, if the case has failed. */
export const onTestFailed: AddListener = makeListener("onTestFailed", FAILED);
