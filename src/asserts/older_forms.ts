// The forms of assertThrows and assertRejects that older versions of std had. The current ones
// silently accept the same arguments, and then check nothing.

import { Error, Object, Reflect } from "../runtime/globals.ts";
import { type Callable, isClass, isObject } from "../values/kinds.ts";
import * as std from "./std.ts";

// deno-lint-ignore no-explicit-any
type Checker = (error: any) => unknown;
// deno-lint-ignore no-explicit-any
type ErrorClass<E> = abstract new (...args: any[]) => E;

/** The type of `Rhum.asserts.assertThrows`. */
export interface AssertThrows {
  (fn: () => unknown, msg?: string): unknown;
  <E extends Error = Error>(
    fn: () => unknown,
    type?: ErrorClass<E> | Checker,
    msgIncludes?: string,
    msg?: string,
  ): E;
}

/** The type of `Rhum.asserts.assertRejects`. */
export interface AssertRejects {
  (fn: () => unknown, msg?: string): Promise<unknown>;
  <E extends Error = Error>(
    fn: () => unknown,
    type?: ErrorClass<E> | Checker,
    msgIncludes?: string,
    msg?: string,
  ): Promise<E>;
}

/** An ES5 error class is a plain function, so only its prototype tells it from a callback. */
function isChecker(value: unknown): value is Checker {
  if (typeof value !== "function" || isClass(value)) return false;
  const { prototype } = value;
  return !isObject(prototype) || Object.getPrototypeOf(prototype) === Object.prototype &&
      Reflect.ownKeys(prototype).length <= 1;
}

/** The arguments to give std's function, and what is then left to check. */
function translate(rest: unknown[]): [args: unknown[], check?: Checker] {
  const [second, third, fourth] = rest as [unknown, string?, string?];
  if (isChecker(second)) return [[third], second];
  if (second !== undefined && second !== null) return [rest];
  return [third ? [Error, third, fourth] : [fourth]];
}

/** As std's, but the class may be left out, or be a function that checks the error. */
export const assertThrows = function assertThrows(fn: () => unknown, ...rest: unknown[]): unknown {
  const [args, check] = translate(rest);
  const error = (std.assertThrows as Callable)(fn, ...args);
  check?.(error);
  return error;
} as AssertThrows;

/** As `assertThrows`, for a function that rejects, or throws at once. */
export const assertRejects = async function assertRejects(
  fn: () => unknown,
  ...rest: unknown[]
): Promise<unknown> {
  const [args, check] = translate(rest);
  // Calling a non-function throws a TypeError, which must not count as the expected error.
  const rejecting = typeof fn === "function" ? async () => await fn() : fn;
  const error = await (std.assertRejects as Callable)(rejecting, ...args);
  await check?.(error);
  return error;
} as AssertRejects;
