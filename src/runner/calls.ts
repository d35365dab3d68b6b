// Calls the user's functions so that no frame of Rhum's lies beneath them in a stack.

import type { Task } from "../scope/scope.ts";
import type { Callable } from "../values/kinds.ts";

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
 * A promise reaction made only of built-ins, which have no frames. It reads a task as a getter and
 * then calls `onReturn`: both run in one turn, so an `AsyncLocalStorage` store that a hook enters
 * reaches the case. Defining a getter costs more than all the rest of a case, so one is used again.
 */
class Reaction {
  static idle: Reaction | undefined;
  /** The arguments of `apply`, of which the first is the task. */
  readonly call: unknown[] = [undefined, undefined, []];
  onReturn!: (result: unknown) => void;
  readonly run: Callable;

  constructor() {
    const list = { length: 1 };
    defineProperty(list, 0, { get: taskOf(apply, undefined, [apply, undefined, this.call]) });
    const finish = (result: unknown): void => (Reaction.idle = this).onReturn(result);
    this.run = taskOf(apply, undefined, [finish, undefined, list]);
  }
}

/** Calls `task` where the stack is empty, and hands on what it returned or threw. */
export function callAfresh(
  task: Task,
  onReturn: (result: unknown) => void,
  onThrow: (error: unknown) => void,
): void {
  const reaction = Reaction.idle ?? new Reaction();
  Reaction.idle = undefined;
  reaction.call[0] = task;
  reaction.onReturn = onReturn;
  apply(then, apply(then, settled, [reaction.run]), [undefined, onThrow]);
}

/** Waits for a result. V8 names in a stack each function that awaits it, so this takes callbacks. */
export function whenSettled(
  result: unknown,
  onSuccess: () => void,
  onFailure: (error: unknown) => void,
): void {
  apply(then, resolve(result), [() => onSuccess(), (error: unknown) => onFailure(error)]);
}
