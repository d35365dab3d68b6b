import { equals, firstDifference } from "../values/equal.ts";
import { format } from "../values/format.ts";
import { isObject, isThenable } from "../values/kinds.ts";
import type { CustomMatcher, MatcherContext } from "./types.ts";
import { type Chain, demand, describeDifference, type Matcher, type Verdict } from "./verdict.ts";

const utils: MatcherContext["utils"] = {
  stringify: (value) => format(value),
  printReceived: (value) => format(value),
  printExpected: (value) => format(value),
  matcherHint: (name, received = "received", expected = "expected", options = {}) =>
    `expect(${received})${options.isNot ? ".not" : ""}.${name.replace(/^\./, "")}(${expected})`,
  diff(expected: unknown, received: unknown): string {
    const trail = firstDifference(received, expected, "strict");
    return trail ? describeDifference(trail, "strict") : "";
  },
};

function toVerdict(result: unknown): Verdict {
  const isValid = isObject(result) && typeof result.pass === "boolean";
  demand(isValid, "result of a custom matcher", "{ pass: boolean, message: () => string }", result);
  const { pass, message = "The matcher gave no message." } = result;
  return {
    pass: pass as boolean,
    message: () => String(typeof message === "function" ? message() : message),
  };
}

/** Turns a matcher written for Jest's `expect.extend` into one of ours. */
export function adapt(custom: CustomMatcher): Matcher {
  return function (this: Chain, received: unknown, ...args: unknown[]) {
    const { isNot, promise } = this;
    const context: MatcherContext = { isNot, promise, utils, equals: (a, b) => equals(a, b) };
    const result = custom.call(context, received, ...args);
    return isThenable(result) ? Promise.resolve(result).then(toVerdict) : toVerdict(result);
  };
}
