// Those runners judge some values that Rhum refuses as a misuse, and Vitest passes over extra arguments.

import { mockMatchers } from "../../expect/matchers/mock_matchers.ts";
import { catchFrom } from "../../expect/matchers/throw_matcher.ts";
import { valueMatchers } from "../../expect/matchers/value_matchers.ts";
import { type Matcher, verdict } from "../../expect/verdict.ts";
import { Array, Map, Number, Object, RegExp, Set, String } from "../../runtime/globals.ts";
import type { Runner } from "../../runtime/protocol.ts";
import { equals } from "../../values/equal.ts";
import { format } from "../../values/format.ts";
import { isError, isObject, isRegExp } from "../../values/kinds.ts";
import { isBefore } from "../options.ts";
import { vitestMatchers } from "./vitest_matchers.ts";

const strict = { ...valueMatchers, ...mockMatchers, ...vitestMatchers };

const TAKE_NOTHING = `toBeDefined toBeUndefined toBeNull toBeNullable toBeNaN toBeTruthy toBeFalsy
  toHaveBeenCalled toHaveBeenCalledOnce toHaveReturned toHaveResolved`.split(/\s+/);

/** The matcher of that name, with its received value and arguments changed first. */
// deno-lint-ignore no-explicit-any
function given(name: string, change: (...all: any[]) => unknown[]): Matcher {
  return function (...all) {
    return strict[name]!.apply(this, change(...all) as [unknown]);
  };
}

/** Before Vitest 3, only the message of an expected error counts. */
const toThrow: Matcher = function (received, expected) {
  if (!isError(expected) || !isBefore("vitest", 3)) {
    return strict.toThrow!.call(this, received, expected);
  }
  const { threw, value, happened } = catchFrom(this, received);
  return {
    pass: threw && (value as Error | undefined)?.message === expected.message,
    message: (not) => `Expected: ${not}to throw ${format(expected)}\nReceived: ${happened()}`,
  };
};

/** Before Jest 30, a value that is not iterable holds nothing. */
function searchingAnything(): Record<string, Matcher> {
  const search = (name: string): Matcher =>
    function (whole, part) {
      const items = whole == null || typeof whole === "string" ? whole : Array.from(whole);
      return valueMatchers[name]!.call(this, items, part);
    };
  return { toContain: search("toContain"), toContainEqual: search("toContainEqual") };
}

/** They replace those of the same names. */
export function looseMatchers(runner: Runner): Record<string, Matcher> {
  if (runner === "jest") return isBefore("jest", 30) ? searchingAnything() : {};
  const bare = Object.fromEntries(
    TAKE_NOTHING.map((name) => [name, given(name, (value) => [value])]),
  );
  return {
    ...bare,
    toBeCalled: bare.toHaveBeenCalled!,
    toReturn: bare.toHaveReturned!,
    toThrow,
    toThrowError: toThrow,
    toBeCloseTo: given("toBeCloseTo", (a, b, digits) => [Number(a), Number(b), digits]),
    toMatch: given("toMatch", (text, part) => [
      text,
      typeof part === "string" || isRegExp(part) ? part : new RegExp(part),
    ]),
    toContain: given("toContain", (whole, part) => {
      if (typeof whole === "string") return [whole, String(part)];
      const isOwnKind = whole == null || whole.nodeType ||
        whole.constructor?.name === "DOMTokenList";
      return [isOwnKind ? whole : Array.from(whole), part];
    }),
    toContainEqual: given("toContainEqual", (whole, part) => [whole && Array.from(whole), part]),
    toHaveLength: given("toHaveLength", (value, length) => [
      value instanceof Map || value instanceof Set ? [...value] : value,
      Number(length),
    ]),
    toHaveProperty: given("toHaveProperty", (value, path, ...rest) => [
      value,
      typeof path === "number" || typeof path === "symbol" ? [path] : path,
      ...rest,
    ]),
    toMatchObject(received, expected) {
      return isObject(received) && isObject(expected)
        ? strict.toMatchObject!.call(this, received, expected)
        : verdict(equals(received, expected, "subset"), received, () => format(expected));
    },
  };
}
