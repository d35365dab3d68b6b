import { Promise, String } from "../../runtime/globals.ts";
import { equals, equalsAsInJest, sharedTesters } from "../../values/equal.ts";
import { isObject, isThenable } from "../../values/kinds.ts";
import type { Tester } from "../../values/pair.ts";
import { manner } from "../manner.ts";
import type { CustomMatcher, MatcherContext } from "../types.ts";
import { type Chain, demand, type Matcher, type Verdict } from "../verdict.ts";
import { utils } from "./matcher_utils.ts";

/** `equals` handles Jest's two built-in testers itself, so that the others still apply inside. */
function equalsInMatcher(a: unknown, b: unknown, given?: Tester[], isStrict?: boolean): boolean {
  const testers = given?.filter((t) => t !== utils.iterableEquality && t !== utils.subsetEquality);
  return given?.includes(utils.subsetEquality)
    ? equals(a, b, "subset", testers)
    : equalsAsInJest(a, b, testers, isStrict);
}

function toVerdict(result: unknown): Verdict {
  const isValid = isObject(result) && (typeof result.pass === "boolean" || manner.allowsAnyPass);
  demand(isValid, "result of a custom matcher", "{ pass: boolean, message: () => string }", result);
  const { pass, message = "The matcher gave no message." } = result;
  return {
    pass: !!pass,
    result,
    message: () => String(typeof message === "function" ? message() : message),
  };
}

/** Turns a matcher written for Jest's `expect.extend` into one of ours. */
export function adapt(custom: CustomMatcher): Matcher {
  return function (this: Chain, received: unknown, ...args: unknown[]) {
    const { isNot, promise } = this;
    const context: MatcherContext = {
      isNot,
      promise,
      utils,
      equals: equalsInMatcher,
      expand: false,
      customTesters: [...sharedTesters],
      dontThrow() {},
    };
    manner.extendContext?.(context);
    const result = custom.call(context, received, ...args);
    return isThenable(result) ? Promise.resolve(result).then(toVerdict) : toVerdict(result);
  };
}
