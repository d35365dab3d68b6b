// The context that Vitest gives a case and its hooks, and what they leave to run after them.

import { expect } from "../../expect/expect.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import { taskOf } from "../../runner/calls.ts";
import { now } from "../../runner/clock.ts";
import type { CaseScope } from "../../runner/current_case.ts";
import type { Case } from "../../runner/tree.ts";
import {
  AbortController,
  Error,
  live,
  Object,
  Promise,
  Set,
  WeakMap,
} from "../../runtime/globals.ts";
import { append, currentScope, frames, type Scope, type Task } from "../../scope/scope.ts";
import { isLimit, limitedCall, timeoutError } from "../api/limited_call.ts";
import { fileConfig } from "../api/runner.ts";
import { isBefore } from "../options.ts";
import { makeTask } from "./task.ts";
import type { AddListener, TestContext } from "./types.ts";

const HOOK_TIMEOUT = 10_000;

/** The lists of a scope's teardowns, in the order in which they run. */
const STAGES = ["returned", "fixtures", "finished", "failed", "around", "aroundFixtures"] as const;

/** When a teardown runs. */
export type Stage = typeof STAGES[number];

/** Calls `work` in the async context in which an around hook asked for its case or group. */
export type Within = <T>(work: () => T) => T;

/** One try at a case. */
export interface Try {
  readonly context: TestContext;
  readonly controller: AbortController;
  /** The fixtures that are in its context. */
  readonly made: Set<object>;
  /** What `context.skip()` threw. */
  skip?: Error;
  hasRun?: boolean;
  within?: Within;
}

const tries = new WeakMap<Scope, Try>();

/** Those of the `aroundAll` hooks that are running, innermost last. */
export const aroundGroups: Within[] = [];

/** The timeout of a hook that names none. */
export function hookTimeout(): number {
  return fileConfig.hookTimeout ?? HOOK_TIMEOUT;
}

/** The order of a group's hooks. */
export function hookSequence(): "stack" | "list" | "parallel" {
  return fileConfig.sequence?.hooks ?? (isBefore("vitest", 2) ? "parallel" : "stack");
}

function errorsOf(scope: Scope): unknown[] {
  return [...scope.errors ?? [], ...scope.failures];
}

/** Has a task run as the scope ends. Within a stage the last runs first, as far as hooks do. */
export function addTeardown(scope: Scope, stage: Stage, task: Task): void {
  const list = (scope.teardowns ??= STAGES.map(() => []))[STAGES.indexOf(stage)]!;
  const isInOrder = (stage === "returned" || stage === "failed") &&
    (hookSequence() !== "stack" || isBefore("vitest", 3));
  if (isInOrder) list.unshift(task);
  else append(list, task);
}

function resultOf(scope: Scope): object {
  const errors = errorsOf(scope);
  const { skip, hasRun } = tryOf(scope);
  const retryCount = (scope as CaseScope).attempt.failuresBefore;
  if (errors.length > 0) return { state: "fail", errors, retryCount };
  return { state: skip ? "skip" : hasRun ? "pass" : "run", retryCount };
}

function skip(scope: Scope, condition?: unknown, note?: string): void {
  if (condition === false) return;
  const reason = typeof condition === "string" ? condition : note;
  const error = tryOf(scope).skip = new Error(reason ? `skipped: ${reason}` : "skipped");
  // Deno cannot ignore a test that has started, so an ignored step shows it.
  const step = { name: error.message, ignore: true, fn() {} };
  addTeardown(scope, "returned", () => (scope.context as Deno.TestContext).step(step));
  scope.checks.length = 0;
  throw error;
}

/** As in Vitest's default report, a note is shown only if its case fails. */
function annotate(scope: Scope, message: string, kind?: unknown): Promise<object> {
  const note = { message, type: typeof kind === "string" ? kind : "notice" };
  append(tryOf(scope).context.task.annotations, note);
  onTestFailed(() => live.console.log(`${note.type}: ${message}`));
  return Promise.resolve(note);
}

/** The try whose scope this is. */
export function tryOf(scope: Scope): Try {
  if (tries.has(scope)) return tries.get(scope)!;
  const controller = new AbortController();
  const done = (): never => {
    throw new Error("Cannot call the context: Vitest has no done() callback. Return a promise.");
  };
  const context = Object.assign(done, {
    expect,
    signal: controller.signal,
    skip: skip.bind(undefined, scope),
    onTestFinished,
    onTestFailed,
    annotate: annotate.bind(undefined, scope),
  }) as unknown as TestContext;
  // Few cases ask for it.
  let task: object | undefined;
  const get = (): object =>
    task ??= makeTask(scope.testCase as Case, () => resultOf(scope), () => context);
  Object.defineProperty(context, "task", { get, enumerable: true, configurable: true });
  tries.set(scope, { context, controller, made: new Set() });
  return tries.get(scope)!;
}

/** The task of the running case, if there is one. */
export function runningTask(): object | undefined {
  const scope = currentScope();
  return scope?.testCase && tryOf(scope).context.task;
}

/** Calls a case or hook, and gives its result. From Vitest 3, blocking past the timeout fails too. */
export async function call(scope: Scope, task: Task, timeout: number): Promise<unknown> {
  const start = now();
  let result: unknown;
  const abort = (error: Error): void => tries.get(scope)?.controller.abort(error);
  const work = (): Promise<void> => limitedCall(task, timeout, (value) => result = value, abort);
  const within = tries.get(scope)?.within ?? aroundGroups[aroundGroups.length - 1];
  const { origin } = frames;
  try {
    // An around hook's context lacks the frame of a concurrent case that started later.
    await (within ? within(() => origin ? frames.follow(origin, work) : work()) : work());
  } catch (error) {
    if (error !== undefined && error === tries.get(scope)?.skip) return;
    throw error;
  }
  const isLate = isLimit(timeout) && now() - start > timeout;
  if (isLate && !isBefore("vitest", 3)) throw timeoutError(timeout);
  return result;
}

function makeListener(name: string, stage: Stage): AddListener {
  return (fn, timeout = hookTimeout()) => {
    const scope = currentScope();
    const fault = scope?.testCase ? faultInFunction(fn) : "no case is running. Call it in one.";
    if (!scope || fault) throw new Error(`Cannot call ${name}(): ${fault}`);
    addTeardown(scope, stage, () => {
      if (stage === "failed" && errorsOf(scope).length === 0) return;
      // Vitest 1 and 2 pass the result.
      const given = isBefore("vitest", 3) ? resultOf(scope) : tryOf(scope).context;
      return call(scope, taskOf(fn, undefined, [given]), timeout);
    });
  };
}

/** Runs a function when the running case and its hooks have ended, last first. */
export const onTestFinished: AddListener = makeListener("onTestFinished", "finished");
/** Runs a function after those, if the case has failed. */
export const onTestFailed: AddListener = makeListener("onTestFailed", "failed");
