import { AssertionError } from "../asserts/std.ts";
import { currentScope } from "../cleanup/scope.ts";
import { defineValue } from "../cleanup/patcher.ts";
import { format } from "../values/format.ts";
import { type Callable, isThenable } from "../values/kinds.ts";
import { fromCaller, withMessage } from "../values/stack.ts";
import { originOf } from "./matchers/throw_matcher.ts";
import { track } from "./unawaited.ts";
import { type Chain, demand, type Matcher, Misuse, type Verdict } from "./verdict.ts";

/** What `expect(value)` returns. Matchers live on its prototype, so that making one is cheap. */
export class Assertion implements Chain {
  constructor(
    readonly received: unknown,
    readonly isNot: boolean,
    readonly promise: Chain["promise"],
  ) {}

  get not(): Assertion {
    return new Assertion(this.received, !this.isNot, this.promise);
  }

  get resolves(): Assertion {
    return new Assertion(this.received, this.isNot, "resolves");
  }

  get rejects(): Assertion {
    return new Assertion(this.received, this.isNot, "rejects");
  }
}

/** Makes a matcher a method of every assertion. Negation, promises and errors are all handled here. */
export function addMatcher(name: string, matcher: Matcher): void {
  const method = function (this: Assertion, ...args: unknown[]): Promise<void> | void {
    const scope = currentScope();
    if (scope) scope.assertions++;
    let complaint: string | undefined;
    try {
      const outcome = this.promise
        ? judgeSettled(this, matcher, args)
        : matcher.call(this, this.received, ...args);
      if (!("pass" in outcome)) return conclude(this, name, outcome, method);
      complaint = complaintOf(this, outcome);
    } catch (error) {
      complaint = misuseOf(error);
    }
    if (complaint === undefined) return;
    throw fromCaller(new AssertionError(heading(this, name) + complaint), method);
  };
  defineValue(Assertion.prototype, name, method);
}

function heading({ isNot, promise }: Chain, name: string): string {
  return `expect(received)${promise && `.${promise}`}${isNot ? ".not" : ""}.${name}()\n\n`;
}

function complaintOf({ isNot }: Chain, verdict: Verdict): string | undefined {
  if (verdict.pass === isNot) return verdict.message(isNot ? "not " : "");
}

function misuseOf(error: unknown): string {
  if (error instanceof Misuse) return error.message;
  throw error;
}

function judgeSettled(assertion: Assertion, matcher: Matcher, args: unknown[]): Promise<Verdict> {
  const { received, promise } = assertion;
  const subject = typeof received === "function" && !isThenable(received) ? received() : received;
  demand(
    isThenable(subject),
    "received value",
    "a promise, or a function that returns one",
    subject,
  );
  const judge =
    (ending: string, verb: string) => (value: unknown): Verdict | PromiseLike<Verdict> => {
      if (ending === promise) return matcher.call(assertion, value, ...args);
      const wanted = promise.slice(0, -1);
      throw new Misuse(
        `Expected the promise to ${wanted}, but it ${verb} ${format(value)}${originOf(value)}`,
      );
    };
  return Promise.resolve(subject).then(
    judge("resolves", "resolved to"),
    judge("rejects", "rejected with"),
  );
}

function conclude(
  chain: Chain,
  name: string,
  verdict: PromiseLike<Verdict>,
  callee: Callable,
): Promise<void> {
  // Made now, while the user's line is on the stack.
  const error = fromCaller(new AssertionError(""), callee);
  const complaint = Promise.resolve(verdict).then((found) => complaintOf(chain, found), misuseOf);
  return track(complaint.then((text) => {
    if (text !== undefined) throw withMessage(error, heading(chain, name) + text);
  }));
}
