import { AssertionError } from "../asserts/std.ts";
import { Error, Number, TypeError, WeakMap } from "../runtime/globals.ts";
import { fromCaller, withMessage } from "../runtime/stack.ts";
import { append, currentScope, type Scope, unswallowable } from "../scope/scope.ts";
import { format, plural } from "../values/format.ts";
import type { Callable } from "../values/kinds.ts";

/** What each case last asked for: a later `expect.assertions` replaces one from its `beforeEach`. */
const latestCount = new WeakMap<object, unknown>();

/** The running case's scope. Outside a case it throws, with `job` in the message. */
export function requireCase(callee: Callable, job: string): Scope {
  const scope = currentScope();
  if (scope?.context) return scope;
  if (scope?.isConcurrent) {
    // Shared code, such as a server's handler, may swallow this, where in turn it would fail a case.
    const message =
      `Cannot use expect.${callee.name}(): this code is shared by concurrent cases. ` +
      "Check in the case itself, or give it { concurrent: false }.";
    throw unswallowable(fromCaller(new Error(message), callee));
  }
  const message = `Cannot use expect.${callee.name}(): no Rhum case is running, so nothing would ` +
    `${job}. Call it in a testCase(), or in a suite's beforeEach().`;
  throw fromCaller(new Error(message), callee);
}

function expectCount(callee: Callable, wanted?: number): void {
  const scope = requireCase(callee, "check the count");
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

/** `expect.assertions`. */
export function assertions(count: number): void {
  if (!Number.isSafeInteger(count) || count < 0) {
    throw new TypeError(`Cannot expect ${format(count)} assertions: pass a whole number.`);
  }
  expectCount(assertions, count);
}

/** `expect.hasAssertions`. */
export function hasAssertions(): void {
  expectCount(hasAssertions);
}
