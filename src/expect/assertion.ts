import { AssertionError } from "../asserts/std.ts";
import { expectThrown } from "../runtime/case_exits.ts";
import { Object, Promise } from "../runtime/globals.ts";
import { fromCaller, placesAbove, withMessage } from "../runtime/stack.ts";
import { defineValue } from "../scope/patcher.ts";
import { append, currentScope, type Scope } from "../scope/scope.ts";
import { snapshotsToWrite } from "../snapshots/update_rule.ts";
import { format } from "../values/format.ts";
import { type Callable, isThenable } from "../values/kinds.ts";
import { manner } from "./manner.ts";
import { originOf } from "./matchers/throw_matcher.ts";
import { poll } from "./polling.ts";
import { trackAssertion } from "./unawaited.ts";
import {
  type Chain,
  demand,
  type Matcher,
  Misuse,
  type Modifiers,
  type Verdict,
} from "./verdict.ts";
import { noteCall, noteRead, refuseUnknownWords } from "./words.ts";

/** What `expect(value)` returns. Matchers live on its prototype, so that making one is cheap. */
export class Assertion implements Chain {
  /** Whether a matcher that passes returns its assertion, as under Vitest. */
  static isChainable = false;

  constructor(
    readonly received: unknown,
    readonly isNot: boolean,
    readonly promise: Chain["promise"],
    readonly modifiers: Modifiers | undefined,
  ) {}

  get not(): Assertion {
    return new Assertion(this.received, !this.isNot, this.promise, this.modifiers);
  }

  get resolves(): Assertion {
    return new Assertion(this.received, this.isNot, "resolves", this.modifiers);
  }

  get rejects(): Assertion {
    return new Assertion(this.received, this.isNot, "rejects", this.modifiers);
  }
}

refuseUnknownWords(Assertion.prototype, Assertion.prototype);

/** The matchers that make sense with no argument, whose brackets are easily forgotten. */
const NEEDS_NO_ARGUMENT =
  /^to(Be(Defined|Undefined|Null|Nullable|NaN|Truthy|Falsy|Called|Exhausted)|Have(BeenCalled(Once)?|Returned|Resolved)|Return|Throw(Error)?|\w+Snapshot)$/;

/**
 * Makes a matcher a method of every assertion. Negation, promises and errors are all handled here.
 * @param mustBeCalled Whether reading it without a call fails the case. An argument may throw
 * between the two, so this is only for matchers that need none.
 */
export function addMatcher(
  name: string,
  matcher: Matcher,
  mustBeCalled: boolean = NEEDS_NO_ARGUMENT.test(name),
): void {
  const isInline = name.endsWith("InlineSnapshot");
  const method = function (this: Assertion, ...args: unknown[]): Promise<void> | Assertion | void {
    const scope = currentScope();
    if (scope && !manner.countsSubjects) scope.assertions++;
    expectThrown(this.received);
    if (mustBeCalled) noteCall(this);
    if (isInline && snapshotsToWrite()) (this as Chain).place = placesAbove(method, 1)[0];
    let complaint: string | undefined;
    let verdict: Verdict | undefined;
    try {
      const outcome = this.promise
        ? judgeSettled(this, matcher, args)
        : this.modifiers?.poll
        ? judgePolled(this, matcher, args)
        : matcher.call(this, this.received, ...args);
      if (!("pass" in outcome)) return conclude(this, name, args, outcome, method);
      complaint = complaintOf(this, verdict = outcome);
    } catch (error) {
      complaint = misuseOf(error);
    }
    if (complaint === undefined) return Assertion.isChainable ? this : undefined;
    const error = fromCaller(new AssertionError(heading(this, name) + complaint), method);
    manner.extendError?.(error, { matcher: name, received: this.received, args, verdict });
    fail(this, scope, error);
  };
  refuseUnknownWords(method, Assertion.prototype, name);
  if (!mustBeCalled) return void defineValue(Assertion.prototype, name, method);
  Object.defineProperty(Assertion.prototype, name, {
    get(this: Assertion) {
      if (this !== Assertion.prototype) noteRead(this, name, method);
      return method;
    },
    set(this: Assertion, value) {
      defineValue(this, name, value);
    },
    configurable: true,
  });
}

function fail({ modifiers }: Chain, scope: Scope | undefined, error: Error): void {
  if (!modifiers?.isSoft || !scope?.context) throw error;
  append(scope.failures, error);
}

function heading({ isNot, promise, modifiers }: Chain, name: string): string {
  const lead = modifiers?.message ? `${modifiers.message}\n\n` : "";
  const start = modifiers?.poll ? "expect.poll(read)" : "expect(received)";
  return `${lead}${start}${promise && `.${promise}`}${isNot ? ".not" : ""}.${name}()\n\n`;
}

function complaintOf({ isNot }: Chain, verdict: Verdict): string | undefined {
  if (verdict.pass === isNot) return verdict.message(isNot ? "not " : "");
}

function misuseOf(error: unknown): string {
  if (error instanceof Misuse) return error.message;
  throw error;
}

function judgePolled(assertion: Assertion, matcher: Matcher, args: unknown[]): Promise<Verdict> {
  const read = assertion.received as Callable;
  const attempt = async (): Promise<Verdict> => matcher.call(assertion, await read(), ...args);
  return poll(assertion.modifiers!.poll!, !assertion.isNot, attempt);
}

function judgeSettled(assertion: Assertion, matcher: Matcher, args: unknown[]): Promise<Verdict> {
  if (assertion.modifiers?.poll) {
    throw new Misuse(`expect.poll() awaits each value itself. Remove the .${assertion.promise}.`);
  }
  const { received, promise } = assertion;
  const mayCall = promise === "rejects" || manner.resolvesFunctions;
  const isCalled = mayCall && typeof received === "function" && !isThenable(received);
  const subject = isCalled ? received() : received;
  const kinds = mayCall ? "a promise, or a function that returns one" : "a promise";
  demand(isThenable(subject), "received value", kinds, subject);
  const judge =
    (ending: string, verb: string) => (value: unknown): Verdict | PromiseLike<Verdict> => {
      expectThrown(value);
      (assertion as Chain).settled = value;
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
  chain: Assertion & Chain,
  name: string,
  args: unknown[],
  outcome: PromiseLike<Verdict>,
  callee: Callable,
): Promise<void> {
  // Made now, while the user's line is on the stack.
  const error = fromCaller(new AssertionError(""), callee);
  const scope = currentScope();
  let verdict: Verdict | undefined;
  const complaint = Promise.resolve(outcome)
    .then((found) => complaintOf(chain, verdict = found), misuseOf);
  const work = complaint.then((text) => {
    if (text === undefined) return;
    withMessage(error, heading(chain, name) + text);
    const received = chain.promise ? chain.settled : chain.received;
    manner.extendError?.(error, { matcher: name, received, args, verdict });
    fail(chain, scope, error);
  });
  return trackAssertion(work, error);
}
