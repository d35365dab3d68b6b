import {
  Array,
  globalThis,
  Number,
  Object,
  Reflect,
  RegExp,
  String,
  TypeError,
} from "../../runtime/globals.ts";
import type { Test } from "../../values/asymmetric.ts";
import { equals } from "../../values/equal.ts";
import { format } from "../../values/format.ts";
import {
  type Callable,
  type Fields,
  isObject,
  isPlain,
  isRegExp,
  keysOf,
} from "../../values/kinds.ts";
import { holdsText, isClose } from "./value_matchers.ts";

function check(holds: boolean, name: string, wanted: string, value: unknown): void {
  if (!holds) {
    throw new TypeError(`Cannot make expect.${name}() of ${format(value)}: pass ${wanted}.`);
  }
}

/** Whether a value is a primitive of this type, boxed or not. */
function isA<T>(type: (value: unknown) => T, value: unknown): value is T {
  return Object(value) instanceof type;
}

const PRIMITIVES = ["String", "Number", "Boolean", "BigInt", "Symbol", "Function", "Object"];

/** Each makes the test of the asymmetric matcher of its name. */
// deno-lint-ignore no-explicit-any
export const asymmetricTests: Record<string, (...args: any[]) => Test> = {
  anything: () => (value) => value !== undefined && value !== null,
  any(type: Callable): Test {
    check(typeof type === "function", "any", "a class, or use expect.anything()", type);
    const name = PRIMITIVES.find((name) => Reflect.get(globalThis, name) === type)?.toLowerCase();
    if (type === Array) return Array.isArray;
    return (value) => typeof value === name || (name !== "object" && value instanceof type);
  },
  objectContaining(sample: Fields): Test {
    check(isObject(sample), "objectContaining", "an object", sample);
    return (value) => {
      if (typeof value !== "object" || Array.isArray(value)) return;
      // A date or a set has no keys, and would match anything.
      if (!isPlain(sample) && keysOf(sample).length === 0) return equals(value, sample, "subset");
      return keysOf(sample).every((key) =>
        isObject(value) && key in value && equals(value[key], sample[key])
      );
    };
  },
  arrayContaining(sample: unknown[]): Test {
    check(Array.isArray(sample), "arrayContaining", "an array", sample);
    return (value) =>
      sample.every((item) => Array.isArray(value) && value.some((other) => equals(other, item)));
  },
  arrayOf: (sample: unknown) => (value) =>
    Array.isArray(value) && value.every((item) => equals(item, sample)),
  stringContaining(part: string): Test {
    check(typeof part === "string", "stringContaining", "a string", part);
    return (value) => isA(String, value) && value.includes(part);
  },
  stringMatching(pattern: string | RegExp): Test {
    check(
      typeof pattern === "string" || isRegExp(pattern),
      "stringMatching",
      "a pattern",
      pattern,
    );
    return (value) => isA(String, value) && holdsText(value, new RegExp(pattern));
  },
  closeTo(target: number, digits: number = 2): Test {
    check(typeof target === "number" && typeof digits === "number", "closeTo", "numbers", target);
    return (value) => isA(Number, value) ? isClose(+value, target, digits) : undefined;
  },
};
