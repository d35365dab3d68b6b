// Calls the user's functions so that no frame of Rhum's lies beneath them in a stack.

import { Function, Promise, Reflect, WeakMap } from "../runtime/globals.ts";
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

/** Whether a case's function has a parameter for its test's context. */
export function takesContext(fn: Callable): boolean {
  const row = rows.get(fn);
  return row ? row[2] && row[0].length > row[1].length : fn.length > 0;
}

/** Binds a function, since a bound one has no frame of its own. */
export function taskOf(fn: Callable, self: unknown, args: readonly unknown[] = []): Task {
  const row = rows.get(fn);
  if (row) return apply(bind, row[0], row[2] ? [self, ...row[1], ...args] : [self, ...row[1]]);
  return apply(bind, fn, [self, ...args]);
}

/**
 * A promise callback that does `onReturn(task())`. Written so, it would be a frame beneath the task.
 * Written as `.then(task).then(onReturn)`, it would lose an `AsyncLocalStorage` store that a hook
 * enters, since the two would run in different turns.
 *
 * So it is `Reflect.apply(onReturn, undefined, args)`, where `args[0]` is a getter that calls the
 * task: `apply` reads that argument, then makes the call, and neither it nor a bound function has a
 * frame. Defining a getter costs more than all the rest of a case, so one instance is reused.
 */
class Reaction {
  static idle: Reaction | undefined;
  /** The arguments with which `apply` calls the task: the task, its `this` and its arguments. */
  readonly call: unknown[] = [undefined, undefined, []];
  onReturn!: (result: unknown) => void;
  readonly run: Callable;

  constructor() {
    // `apply(...this.call)`, but it reads the list at each call, so the task can be replaced.
    const callTask = taskOf(apply, undefined, [apply, undefined, this.call]);
    const args = { length: 1 };
    defineProperty(args, 0, { get: callTask });
    const finish = (result: unknown): void => (Reaction.idle = this).onReturn(result);
    this.run = taskOf(apply, undefined, [finish, undefined, args]);
  }
}

/** Calls `task` where the stack is empty, and passes on what it returned or threw. */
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
