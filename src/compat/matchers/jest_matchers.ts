// The matchers that mean something else in Jest.

import { toThrow } from "../../expect/matchers/throw_matcher.ts";
import type { Matcher } from "../../expect/verdict.ts";
import { isError } from "../../values/kinds.ts";

/** A rejection counts as thrown only if its reason is an error, as a resolved value does. */
const toThrowError: Matcher = function (received, ...expected) {
  const isOther = this.promise === "rejects" && !isError(received);
  return toThrow.call(isOther ? { ...this, promise: "resolves" } : this, received, ...expected);
};

/** They replace Rhum's of the same names. */
export const jestMatchers: Record<string, Matcher> = { toThrow: toThrowError, toThrowError };
