// The matchers that only Vitest has, or that mean something else there.

import { listOf } from "../../doubles/functions/call_record.ts";
import type { MockFunction } from "../../doubles/functions/types.ts";
import { calledBefore, resolved } from "../../expect/matchers/mock_matchers.ts";
import { catchFrom, toThrow } from "../../expect/matchers/throw_matcher.ts";
import { valueMatchers } from "../../expect/matchers/value_matchers.ts";
import {
  demand,
  demandCount,
  demandNothing,
  type Matcher,
  type Verdict,
  verdict,
} from "../../expect/verdict.ts";
import { Array, Object, String, TypeError } from "../../runtime/globals.ts";
import { equals } from "../../values/equal.ts";
import { format, formatArguments, plural } from "../../values/format.ts";
import {
  type Fields,
  isError,
  isMatcher,
  isNode,
  isObject,
  isRegExp,
  isThenable,
} from "../../values/kinds.ts";
import { isWhenChain, unusedIn } from "../mocks/when.ts";
import { hasToolchain, runnerVersion } from "../options.ts";

/** The class and every field count, and the cause only if one is expected. */
function isSameError(thrown: unknown, expected: Fields): boolean {
  if (!isObject(thrown)) return false;
  const partsOf = (error: Fields): unknown[] => [
    error.name,
    error.message,
    error.errors,
    expected.cause === undefined ? undefined : error.cause,
    { ...error },
  ];
  return Object.getPrototypeOf(thrown) === Object.getPrototypeOf(expected) &&
    equals(partsOf(thrown), partsOf(expected));
}

const toThrowValue: Matcher = function (received, expected) {
  // In Vitest 2 to 4, an empty string stands for an empty message.
  const since = hasToolchain() ? 2 : 3;
  if (expected === "" && since <= runnerVersion() && runnerVersion() <= 4) expected = /^$/;
  const isUsual = ["undefined", "string", "function"].includes(typeof expected) ||
    isRegExp(expected) || isMatcher(expected);
  if (isUsual) return toThrow.call(this, received, expected);
  const { threw, value, happened } = catchFrom(this, received);
  return {
    pass: threw &&
      (isError(expected) ? isSameError(value, expected as never) : equals(value, expected)),
    message: (not) => `Expected: ${not}to throw ${format(expected)}\nReceived: ${happened()}`,
  };
};

/** They replace Rhum's of the same names. */
export const vitestMatchers: Record<string, Matcher> = {
  toThrow: toThrowValue,
  toThrowError: toThrowValue,
  toBeNullable(received, extra) {
    demandNothing(extra);
    return verdict(
      received === null || received === undefined,
      received,
      () => "null or undefined",
    );
  },
  toContain(received, item) {
    if (isObject(received) && isNode(received)) {
      demand(isObject(item) && isNode(item), "expected value", "a DOM node", item);
      const pass = (received.contains as (node: unknown) => boolean)(item);
      return verdict(pass, received, () => `to contain ${format(item)}`);
    }
    if (received?.constructor?.name === "DOMTokenList") {
      demand(typeof item === "string", "class name", "a string", item);
    }
    const isDigits = typeof received === "string" && typeof item === "number";
    const isArrayLike = isObject(received) && typeof received.length === "number";
    const items = isArrayLike ? Array.from(received as never) : received;
    return valueMatchers.toContain!.call(this, items, isDigits ? String(item) : item);
  },
  toHaveProperty(received, path, ...expected) {
    const isKey = typeof path === "string" && received != null && Object.hasOwn(received, path);
    return valueMatchers.toHaveProperty!.call(this, received, isKey ? [path] : path, ...expected);
  },
  toHaveBeenCalledBefore: (mock, other, needsFirst = true) =>
    calledBefore(mock, other, !needsFirst),
  toHaveBeenCalledAfter: (mock, other, needsFirst = true) => calledBefore(other, mock, !needsFirst),
  toHaveBeenExhausted(chain) {
    demand(isWhenChain(chain), "received value", "what vi.when() returned", chain);
    const unused = unusedIn(chain);
    return {
      pass: unused.length === 0,
      message: (not) =>
        `Expected ${not}every answer to have been used. ` +
        (not ? "None is left." : `These are left:${listOf(unused, formatArguments)}`),
    };
  },
  toHaveResolvedTimes(mock, count) {
    demandCount(count);
    const test = (results: { type: string }[]): boolean =>
      results.filter(({ type }) => type === "fulfilled").length === count;
    return resolved(mock, test, () => ` ${plural(count, "time")}`);
  },
  toHaveLastResolvedWith: (mock, value) => resolvedAt(mock, -1, value, "last"),
  toHaveNthResolvedWith(mock, n, value) {
    demandCount(n, 1);
    return resolvedAt(mock, n - 1, value, `from call ${n}`);
  },
};

function resolvedAt(mock: MockFunction, index: number, value: unknown, when: string): Verdict {
  return resolved(mock, (results) => {
    const result = results.at(index);
    return result?.type === "fulfilled" && equals(result.value, value);
  }, () => ` to ${format(value)} ${when}`);
}

/** The test of `expect.schemaMatching`, for a Standard Schema such as Zod's. */
export function schemaTest(schema: unknown): (value: unknown) => boolean {
  const standard = (schema as Fields | undefined)?.["~standard"] as
    | { validate(value: unknown): { issues?: unknown[] } }
    | undefined;
  if (typeof standard?.validate !== "function") {
    throw new TypeError(
      `Cannot make expect.schemaMatching() of ${format(schema)}: pass a Standard Schema.`,
    );
  }
  return (value) => {
    const result = standard.validate(value);
    if (!isThenable(result)) return !result.issues?.length;
    throw new TypeError(
      "Cannot use expect.schemaMatching(): the schema is async. Await it instead.",
    );
  };
}
