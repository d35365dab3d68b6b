import {
  Array,
  Boolean,
  Math,
  Number,
  Object,
  RegExp,
  Set,
  String,
  Symbol,
} from "../../runtime/globals.ts";
import { equals, firstDifference } from "../../values/equal.ts";
import { format } from "../../values/format.ts";
import {
  type Callable,
  classNameOf,
  isMatcher,
  isObject,
  isReference,
  isRegExp,
  isThenable,
  nameOf,
} from "../../values/kinds.ts";
import type { Mode } from "../../values/pair.ts";
import {
  demand,
  demandCount,
  demandNothing,
  demandNumber,
  describeDifference,
  type Matcher,
  type Verdict,
  verdict,
} from "../verdict.ts";

function compared(received: unknown, expected: unknown, mode: Mode): Verdict {
  const trail = firstDifference(received, expected, mode);
  if (!trail) return verdict(true, received, () => format(expected));
  return { pass: false, message: () => describeDifference(trail, mode) };
}

function being(wanted: string, test: (received: unknown) => boolean): Matcher {
  return (received, extra) => {
    demandNothing(extra);
    return verdict(test(received), received, () => wanted);
  };
}

function ordered(sign: string, test: (a: number, b: number) => boolean): Matcher {
  return (received, expected) => {
    demandNumber("received value", received);
    demandNumber("expected value", expected);
    return verdict(test(received, expected), received, () => `${sign} ${format(expected)}`);
  };
}

function itemsIn(received: Iterable<unknown>): unknown[] {
  const isIterable = typeof received?.[Symbol.iterator] === "function";
  demand(isIterable, "received value", "a string, an array or another iterable", received);
  return [...received];
}

/** Whether two numbers agree to that many decimal places. */
export function isClose(a: number, b: number, digits: number): boolean {
  return a === b && Math.abs(a) === Infinity || Math.abs(a - b) < 10 ** -digits / 2;
}

/** Whether text holds a string, or matches a pattern. A global pattern's position is left alone. */
export function holdsText(text: string, part: string | RegExp): boolean {
  return typeof part === "string" ? text.includes(part) : new RegExp(part).test(text);
}

const TYPES = [
  "bigint",
  "boolean",
  "function",
  "number",
  "object",
  "string",
  "symbol",
  "undefined",
];

/** Jest's matchers for values, and three of Vitest's. */
export const valueMatchers: Record<string, Matcher> = {
  toBe(received: unknown, expected: unknown): Verdict {
    const pass = Object.is(received, expected);
    return {
      pass,
      message() {
        if (!pass && (isMatcher(expected) || isMatcher(received))) {
          return `Expected: ${format(expected)}\nReceived: ${format(received)}\n\n` +
            "toBe() compares by identity, and runs no asymmetric matcher. Use toEqual().";
        }
        const trail = pass ? undefined : firstDifference(received, expected, "strict");
        if (trail) return describeDifference(trail, "strict");
        if (pass) return `Expected: not ${format(expected)}\nReceived: that very value`;
        const [has, wanted] = [format(received), format(expected)];
        return has === wanted
          ? `Both are ${has}, but they are not the same object. ` +
            "To compare contents, use toStrictEqual()."
          : `Expected: ${wanted}\nReceived: ${has}\n\nThey are equal, but not the same. Use toEqual().`;
      },
    };
  },
  toEqual: (received, expected) => compared(received, expected, "loose"),
  toStrictEqual: (received, expected) => compared(received, expected, "strict"),
  toMatchObject(received: unknown, expected: unknown): Verdict {
    demand(isObject(received), "received value", "an object", received);
    demand(isObject(expected), "expected value", "an object", expected);
    return compared(received, expected, "subset");
  },

  toBeDefined: being("defined", (value) => value !== undefined),
  toBeUndefined: being("undefined", (value) => value === undefined),
  toBeNull: being("null", (value) => value === null),
  toBeNaN: being("NaN", Number.isNaN),
  toBeTruthy: being("truthy", Boolean),
  toBeFalsy: being("falsy", (value) => !value),

  toBeGreaterThan: ordered(">", (a, b) => a > b),
  toBeGreaterThanOrEqual: ordered(">=", (a, b) => a >= b),
  toBeLessThan: ordered("<", (a, b) => a < b),
  toBeLessThanOrEqual: ordered("<=", (a, b) => a <= b),
  toBeCloseTo(received: number, expected: number, digits: number = 2): Verdict {
    demand(typeof received === "number", "received value", "a number", received);
    demand(typeof expected === "number", "expected value", "a number", expected);
    const wanted = (): string => `within ${10 ** -digits / 2} of ${format(expected)}`;
    return verdict(isClose(received, expected, digits), received, wanted);
  },

  toBeInstanceOf(received: unknown, type: Callable): Verdict {
    demand(typeof type === "function", "expected value", "a class", type);
    const { pass, message } = verdict(
      received instanceof type,
      received,
      () => `an instance of ${nameOf(type)}`,
    );
    const its = (): string =>
      isObject(received) ? `\nIts class: ${classNameOf(received) || "none"}` : "";
    return { pass, message: (not) => message(not) + its() };
  },

  toBeTypeOf(received: unknown, type: string): Verdict {
    demand(TYPES.includes(type), "expected value", `one of ${TYPES.join(", ")}`, type);
    const actual: string = typeof received;
    return verdict(actual === type, received, () => `of type ${type}`);
  },
  toBeOneOf(received: unknown, choices: unknown[] | Set<unknown>): Verdict {
    const list = Array.isArray(choices) || choices instanceof Set ? [...choices] : [];
    demand(list.length > 0, "expected value", "an array or set that is not empty", choices);
    const pass = list.some((choice) => equals(received, choice));
    return verdict(pass, received, () => `one of ${format(list)}`);
  },
  toSatisfy(received: unknown, predicate: Callable, description?: string): Verdict {
    demand(typeof predicate === "function", "expected value", "a function", predicate);
    const result = predicate(received);
    demand(!isThenable(result), "predicate's result", "known at once", result);
    const wanted = (): string => description ?? `to satisfy ${String(predicate).slice(0, 200)}`;
    return verdict(!!result, received, wanted);
  },

  toContain(received: Iterable<unknown>, item: unknown): Verdict {
    const wanted = (): string => `to contain ${format(item)}`;
    if (typeof received === "string") {
      demand(typeof item === "string", "expected value", "a string", item);
      return verdict(received.includes(item), received, wanted);
    }
    const items = itemsIn(received);
    const { pass, message } = verdict(items.indexOf(item) >= 0, items, wanted);
    const hint = (): string =>
      !pass && items.some((other) => equals(other, item))
        ? "\n\nAn item is equal to it, but not the same. Use toContainEqual()."
        : "";
    return { pass, message: (not) => message(not) + hint() };
  },
  toContainEqual(received: Iterable<unknown>, item: unknown): Verdict {
    const items = itemsIn(received);
    const pass = items.some((other) => equals(other, item));
    return verdict(pass, items, () => `to contain an item equal to ${format(item)}`);
  },
  toHaveLength(received: { length: number }, length: number): Verdict {
    demand(
      typeof received?.length === "number",
      "received value",
      "something with a length",
      received,
    );
    demandCount(length);
    return {
      pass: received.length === length,
      message: (not) =>
        `Expected: ${not}length ${length}\nReceived: length ${received.length}, ${
          format(received)
        }`,
    };
  },
  toMatch(received: string, pattern: string | RegExp): Verdict {
    demand(typeof received === "string", "received value", "a string", received);
    const isPattern = typeof pattern === "string" || isRegExp(pattern);
    demand(isPattern, "expected value", "a string or a RegExp", pattern);
    return verdict(holdsText(received, pattern), received, () => `to match ${format(pattern)}`);
  },

  toHaveProperty(received: unknown, path: string | PropertyKey[], ...expected: unknown[]): Verdict {
    demand(received !== undefined && received !== null, "received value", "an object", received);
    const isPath = typeof path === "string" || (Array.isArray(path) && path.length > 0);
    demand(isPath, "path", "a string, or an array of keys", path);
    const keys = typeof path === "string"
      ? path.replace(/^\[([^\]]*)\]/, "$1").replace(/\[([^\]]*)\]/g, ".$1").split(".")
      : path;
    let value = received;
    for (const [i, key] of keys.entries()) {
      const next = (value as Record<PropertyKey, unknown> | undefined)?.[key];
      if (next === undefined && !(isReference(value) && key in value)) {
        const where = i > 0 ? ` at ${format(keys.slice(0, i))}` : "";
        const message = (): string =>
          `Expected: the path ${format(path)}\nReceived: no ${format(key)}${where}, in ${
            format(value)
          }`;
        return { pass: false, message };
      }
      value = next as object;
    }
    if (expected.length === 0) return verdict(true, value, () => `the path ${format(path)}`);
    const { pass, message } = compared(value, expected[0], "loose");
    return { pass, message: (not) => `At the path ${format(path)}:\n\n${message(not)}` };
  },
};
