import { AssertionError } from "../asserts/std.ts";
import { append, currentScope } from "../cleanup/scope.ts";
import { defineValue } from "../cleanup/patcher.ts";
import { format, plural } from "../values/format.ts";
import type { Callable, Fields } from "../values/kinds.ts";
import { fromCaller, withMessage } from "../values/stack.ts";
import { addMatcher, Assertion } from "./assertion.ts";
import { Asymmetric, asymmetricTests } from "./matchers/asymmetric.ts";
import { adapt } from "./matchers/custom.ts";
import { mockMatchers } from "./matchers/mock_matchers.ts";
import { toMatchSnapshot } from "./snapshots/file_snapshots.ts";
import { toThrow } from "./matchers/throw_matcher.ts";
import type { CustomMatcher, Expect } from "./types.ts";
import { valueMatchers } from "./matchers/value_matchers.ts";
import type { Matcher } from "./verdict.ts";

const ALIASES = {
  toThrowError: "toThrow",
  toBeCalled: "toHaveBeenCalled",
  toBeCalledTimes: "toHaveBeenCalledTimes",
  toBeCalledWith: "toHaveBeenCalledWith",
  lastCalledWith: "toHaveBeenLastCalledWith",
  nthCalledWith: "toHaveBeenNthCalledWith",
  toReturn: "toHaveReturned",
  toReturnTimes: "toHaveReturnedTimes",
  toReturnWith: "toHaveReturnedWith",
  lastReturnedWith: "toHaveLastReturnedWith",
  nthReturnedWith: "toHaveNthReturnedWith",
};

/** What each case last asked for: a later `expect.assertions` replaces one from its `beforeEach`. */
const latestCount = new WeakMap<object, unknown>();

function expectCount(callee: Callable, wanted?: number): void {
  const scope = currentScope();
  if (!scope?.context) {
    const message =
      `Cannot use expect.${callee.name}(): no Rhum case is running, so nothing would ` +
      "check the count. Call it in a testCase(), or in a suite's beforeEach().";
    throw fromCaller(new Error(message), callee);
  }
  const error = fromCaller(new AssertionError(""), callee);
  if (wanted !== undefined) latestCount.set(scope, error);
  append(scope.checks, () => {
    const made = scope.assertions;
    if (wanted === undefined ? made > 0 : made === wanted || latestCount.get(scope) !== error) {
      return;
    }
    const count = wanted === undefined ? "at least 1 assertion" : plural(wanted, "assertion");
    throw withMessage(error, `Expected ${count} with expect(), but the case made ${made}.`);
  });
}

function assertions(count: number): void {
  if (!Number.isSafeInteger(count) || count < 0) {
    throw new TypeError(`Cannot expect ${format(count)} assertions: pass a whole number.`);
  }
  expectCount(assertions, count);
}

function hasAssertions(): void {
  expectCount(hasAssertions);
}

function extend(matchers: Record<string, CustomMatcher>): void {
  for (const [name, custom] of Object.entries(matchers)) {
    const isReserved =
      /^(not|resolves|rejects|received|isNot|promise|extend|assertions|hasAssertions)$/.test(name);
    if (typeof custom !== "function" || isReserved) {
      throw new TypeError(
        `Cannot add the matcher ${format(name)}: pass a function, under a name of its own.`,
      );
    }
    const matcher = adapt(custom);
    addMatcher(name, matcher);
    addAsymmetric(name, (isNot, args) => (value) => {
      const verdict = matcher.call({ isNot, promise: "" }, value, ...args);
      if ("pass" in verdict) return verdict.pass;
      throw new TypeError(
        `Cannot use expect.${name}() inside a value: it is async. Await it as a matcher.`,
      );
    });
  }
}

function addAsymmetric(
  name: string,
  makeTest: (isNot: boolean, args: unknown[]) => (value: unknown) => boolean | undefined,
): void {
  for (const [owner, isNot] of [[api, false], [api.not, true]] as const) {
    const value = (...args: unknown[]): Asymmetric =>
      new Asymmetric(name, args, isNot, makeTest(isNot, args));
    defineValue(owner, name, value, true);
  }
}

const api = Object.assign(function expect(received: unknown): Assertion {
  if (arguments.length <= 1) return new Assertion(received, false, "");
  throw new TypeError("Cannot expect two values: pass one, and chain a matcher such as toBe().");
}, { not: {} as Fields, extend, assertions, hasAssertions });

const matchers: Record<string, Matcher> = {
  ...valueMatchers,
  ...mockMatchers,
  toThrow,
  toMatchSnapshot,
};
for (const [name, matcher] of Object.entries(matchers)) addMatcher(name, matcher);
for (const [alias, name] of Object.entries(ALIASES)) addMatcher(alias, matchers[name]!);
for (const [name, makeTest] of Object.entries(asymmetricTests)) {
  addAsymmetric(name, (_, args) => makeTest(...args));
}

/**
 * Starts an assertion with one of Jest's matchers.
 *
 * ```ts
 * import { expect } from "rhum";
 *
 * expect({ id: 7, tags: ["a"] }).toEqual({ id: expect.any(Number), tags: ["a"] });
 * await expect(Promise.reject(new Error("no"))).rejects.toThrow("no");
 * ```
 */
export const expect: Expect = api as unknown as Expect;
