// Lets a mock inherit its original's statics, without any of them bypassing the mock.

import { Function, Object, Promise, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import { type Callable, isClass, isMethod, membersOf } from "../../values/kinds.ts";
import type { Engine } from "./engine.ts";

/** `util.promisify.custom`. The function stored under it would bypass the mock. */
export const PROMISIFIED: unique symbol = Symbol.for("nodejs.util.promisify.custom");
/** A private member, as written or as compilers lower it. */
const USES_PRIVATE = /\.#|#[\w$]+\s+in\s|[pP]rivate(Field|Method|Get|Set)/;

const { apply, get } = Reflect;
const { toString } = Function.prototype;

/**
 * Makes the object that `mock` inherits `original`'s statics through.
 * @param unwrap Gives the real function beneath any spies.
 */
export function staticsFor(
  mock: Callable,
  original: Callable,
  engine: Engine,
  unwrap: (fn: Callable) => Callable,
): object {
  const statics = Object.create(original);
  const usesPrivate = (member: unknown): boolean =>
    isMethod(member) && USES_PRIVATE.test(apply(toString, unwrap(member), []));
  // Private statics are on the original alone, so code that uses them needs it as `this`.
  const owner = (context: unknown): unknown => context === mock ? original : context;

  /** Calls the mock. If that would call the original, `real` is called instead. */
  const callInstead = (context: unknown, args: unknown[], real: Callable): unknown =>
    engine.call(mock, context, args, undefined, { original, real });

  for (const [key, { value, get: getter, set: setter, enumerable }] of membersOf(original)) {
    if (value === original) defineValue(statics, key, mock, enumerable);
    else if (key === PROMISIFIED) {
      defineValue(statics, key, function (this: unknown, ...args: unknown[]): unknown {
        let real: unknown;
        const promise = new Promise((resolve, reject) => {
          const done = (error: unknown, result: unknown): void =>
            error ? reject(error) : resolve(result);
          callInstead(this, [...args, done], () => real = apply(get(original, key), this, args));
        });
        return real ?? promise;
      });
    } else if (key === "native" && typeof value === "function" && !isClass(original)) {
      // Node's alternative implementation of a function, as in `realpath.native`.
      const native = (...args: unknown[]): unknown => callInstead(undefined, args, value);
      defineValue(statics, key, native, enumerable);
    } else if (usesPrivate(value)) {
      defineValue(statics, key, function (this: unknown, ...args: unknown[]): unknown {
        return apply(get(original, key), owner(this), args);
      }, enumerable);
    } else if (usesPrivate(getter) || usesPrivate(setter)) {
      Object.defineProperty(statics, key, {
        get: getter && function (this: unknown): unknown {
          return get(original, key, owner(this));
        },
        set: setter && function (this: unknown, given: unknown): void {
          Reflect.set(original, key, given, owner(this));
        },
        enumerable,
        configurable: true,
      });
    }
  }
  return statics;
}
