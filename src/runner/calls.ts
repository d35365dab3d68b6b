// Calls the user's functions so that no frame of Rhum's lies beneath them in a stack.

import type { Task } from "../cleanup/scope.ts";
import { type Callable, isThenable } from "../values/kinds.ts";

// A test may be spying on any of these.
const { apply, defineProperty } = Reflect;
const { bind } = Function.prototype;
const { then } = Promise.prototype;
const resolve = Promise.resolve.bind(Promise);
const settled = resolve();

const rows = new WeakMap<
  Callable,
  [fn: Callable, row: readonly unknown[], takesContext: boolean]
>();

/** A function that calls `fn` with a row of a table, then with its own arguments if they are wanted. */
export function withRow(fn: Callable, row: readonly unknown[], takesContext: boolean): Callable {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return taskOf(wrapper, this, args)();
  };
  rows.set(wrapper, [fn, row, takesContext]);
  return wrapper;
}

/** Binds a function, since a bound one has no frame of its own. */
export function taskOf(fn: Callable, self: unknown, args: readonly unknown[] = []): Task {
  const row = rows.get(fn);
  if (row) return apply(bind, row[0], row[2] ? [self, ...row[1], ...args] : [self, ...row[1]]);
  return apply(bind, fn, [self, ...args]);
}

/**
 * Calls `task` from a promise reaction, where the stack is empty, and hands on what it returned or
 * threw. The reaction is a built-in that reads the task as a getter and then calls `onReturn`: both
 * run in one turn, so an `AsyncLocalStorage` store that a hook enters reaches the case.
 */
export function callAfresh(
  task: Task,
  onReturn: (result: unknown) => void,
  onThrow: (error: unknown) => void,
): void {
  const list = { length: 1 };
  defineProperty(list, 0, { get: taskOf(task, undefined) });
  const reaction = apply(bind, apply, [undefined, onReturn, undefined, list]);
  apply(then, apply(then, settled, [reaction]), [undefined, onThrow]);
}

/**
 * Waits for a result if it is a promise, and says whether it was. V8 names in a stack each function
 * that awaits it, so this takes callbacks.
 */
export function whenSettled(
  result: unknown,
  onSuccess: () => void,
  onFailure: (error: unknown) => void,
): boolean {
  if (!isThenable(result)) return false;
  apply(then, resolve(result), [() => onSuccess(), (error: unknown) => onFailure(error)]);
  return true;
}
