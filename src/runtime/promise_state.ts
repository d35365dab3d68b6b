import { denoCore } from "./deno_core.ts";
import { Object, Promise, Reflect, Symbol, WeakMap } from "./globals.ts";

/** How a promise has ended, if it has. */
export type Settled<T = unknown> =
  | { type: "fulfilled"; value: T }
  | { type: "rejected"; value: unknown }
  | { type: "incomplete"; value: undefined };

const peek = denoCore?.getPromiseDetails;
const watched = new WeakMap<Promise<unknown>, Settled>();
const { then } = Promise.prototype;

/**
 * Makes sure that `outcomeOf` can later tell how a value ended. Listening to a promise marks its
 * rejection as handled, which hides a forgotten `await`, so it is done only where we cannot peek.
 */
export const watchOutcome: ((value: unknown) => void) | undefined = peek ? undefined : (value) => {
  if (!isPromise(value)) return;
  Reflect.apply(then, value, [
    (result: unknown) => watched.set(value, { type: "fulfilled", value: result }),
    (error: unknown) => watched.set(value, { type: "rejected", value: error }),
  ]);
};

/** How a promise has ended so far. Any other value counts as fulfilled. */
export function outcomeOf(value: unknown): Settled {
  if (!isPromise(value)) return { type: "fulfilled", value };
  const [state, result] = peek?.(value) ?? [];
  if (state) return { type: state === 1 ? "fulfilled" : "rejected", value: result };
  return watched.get(value) ?? { type: "incomplete", value: undefined };
}

/** Whether a value is a native promise, of any realm. */
function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise ||
    (typeof value === "object" && !(value instanceof Object) &&
      Object(value)[Symbol.toStringTag] === "Promise");
}
