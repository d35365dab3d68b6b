import { faultInFunction } from "../../runner/callback_faults.ts";
import { taskOf } from "../../runner/calls.ts";
import { runnerError } from "../../runner/errors.ts";
import { Error, Object, Promise } from "../../runtime/globals.ts";
import { currentScope, failureReporter } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Callable, isThenable } from "../../values/kinds.ts";
import { collection, configs, loadedConfig } from "../api/collection.ts";
import { limitedCall } from "../api/limited_call.ts";
import { defaultTimeout, type Runner } from "../api/runner.ts";
import { hasToolchain } from "../options.ts";
import { readRows } from "./titles.ts";

const MODIFIERS = { skip: { skip: true }, only: { only: true } };

function callWithDone(fn: Callable, self: unknown, row: unknown[], limit: number): Promise<void> {
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const report = failureReporter();
  let isDone = false;
  const done = (reason?: unknown): void => {
    if (isDone) throw report(new Error("Cannot call done() twice.", { cause: reason }));
    isDone = true;
    if (!reason) resolve();
    else reject(reason instanceof Error ? reason : new Error(`Failed: ${format(reason)}`));
  };
  // The function may throw after it has called `done`, and then nothing waits for this.
  promise.catch(() => {});
  return limitedCall(taskOf(fn, self, [...row, done]), limit, (result) => {
    if (result === undefined) return promise;
    return Promise.reject(runnerError("It both takes done() and returns a value. Do only one."));
  });
}

function checkResult(result: unknown): unknown {
  if (result === undefined || isThenable(result)) return result;
  const message = `It returned ${format(result, 80)}, which Jest forbids. ` +
    "Return a promise, or nothing.";
  return Promise.reject(runnerError(message));
}

/** Jest takes about 20 microtasks to reach the next hook, in which work that a case did not await may end. */
async function linger(): Promise<void> {
  for (let i = 0; i < 14; i++) await undefined;
}

/** Makes a case or hook into what the engine calls. A parameter beyond the row's is `done`. */
export function adapt(
  fn: Callable,
  timeout: number | undefined,
  row: unknown[] = [],
  finish: (result: unknown) => unknown = checkResult,
): Callable {
  const file = collection;
  return function (this: unknown): Promise<void> {
    const limit = timeout ||
      defaultTimeout(configs.get(currentScope()!.testCase!) ?? file.config ?? loadedConfig);
    const call = fn.length > row.length
      ? callWithDone(fn, this, row, limit)
      : limitedCall(taskOf(fn, this, row), limit, finish);
    return hasToolchain() ? call.then(linger) : call;
  };
}

/** Jest's way to declare. */
export const runner: Runner = {
  name: "jest",
  modifiers: {
    suite: MODIFIERS,
    case: {
      ...MODIFIERS,
      todo: { todo: true },
      failing: { fails: true },
      concurrent: { concurrent: true },
    },
  },
  readArguments: (_, [fn, timeout]) =>
    faultInFunction(fn) ?? [{ timeout: timeout as number }, fn as Callable],
  readRows,
  adaptCase: (fn, timeout, row) => adapt(fn, timeout, row),
  faultInEmpty: ({ hooks }) =>
    Object.values(hooks).flat().length > 0
      ? "it has hooks and no test, which Jest forbids. Add a test."
      : undefined,
};
