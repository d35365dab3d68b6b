import { Number, Set } from "../../runtime/globals.ts";
import { fromCaller, withMessage } from "../../runtime/stack.ts";
import { callsSoFar, inFinishedCases } from "../../scope/call_order.ts";
import { MockError } from "../../scope/mock_error.ts";
import { append, currentChecks, currentScope } from "../../scope/scope.ts";
import { argumentsMatch } from "../../values/equal.ts";
import { format, formatArguments, plural } from "../../values/format.ts";
import type { Callable } from "../../values/kinds.ts";
import { type CallRecord, describeCalls } from "../functions/call_record.ts";
import type { Engine } from "../functions/engine.ts";
import { VerificationError } from "../verification_error.ts";
import type { Verifier } from "./types.ts";

interface Check {
  /** Completes "Expected save to be called …". */
  wanted(): string;
  holds(calls: unknown[][]): boolean;
}

const AT_LEAST_ONCE: Check = { wanted: () => "at least once", holds: (calls) => calls.length > 0 };

/** Makes a verifier that hands each check to `take`, with the method that the user called. */
function makeVerifier(take: (check: Check, callee: Callable) => void): Verifier {
  const toBeCalledWithArgs = (...args: unknown[]): Verifier => {
    take(calledWith(args), toBeCalledWithArgs);
    return verifier;
  };
  const verifier: Verifier = {
    toBeCalled(count?: number): Verifier {
      take(count === undefined ? AT_LEAST_ONCE : calledTimes(count), verifier.toBeCalled);
      return verifier;
    },
    toBeCalledWithArgs,
    toBeCalledWith: toBeCalledWithArgs,
    toBeCalledWithoutArgs(): Verifier {
      take(calledWith([]), verifier.toBeCalledWithoutArgs);
      return verifier;
    },
  };
  return verifier;
}

function calledTimes(count: number): Check {
  if (!Number.isInteger(count) || count < 0) {
    throw new MockError(`Cannot expect ${format(count)} calls: pass a whole number, or nothing.`);
  }
  return { wanted: () => plural(count, "time"), holds: (calls) => calls.length === count };
}

function calledWith(args: unknown[]): Check {
  return {
    wanted: () => args.length > 0 ? `with ${formatArguments(args)}` : "without arguments",
    holds: (calls) => calls.some((call) => argumentsMatch(call, args)),
  };
}

function complaint({ title }: Engine, check: Check, calls: unknown[][]): string {
  return `Expected ${title} to be called ${check.wanted()}, but ${describeCalls(title, calls)}`;
}

/** A verifier whose checks are made at once. */
export function verifierOf(engine: Engine): Verifier {
  return makeVerifier((check, callee) => {
    const { calls } = engine.record;
    if (check.holds(calls)) return;
    throw fromCaller(new VerificationError(complaint(engine, check, calls)), callee);
  });
}

interface Expectation {
  readonly engine: Engine;
  /** Kept, since a `clearAllMocks` in an `afterEach` comes before the end of the case. */
  readonly record: CallRecord;
  /** Whether to count the call with this `invocationCallOrder`. */
  counts(order: number): boolean;
  readonly checks: Check[];
}

/** The expectations of one mock instance. */
export class Expectations {
  readonly #waiting = new Set<Expectation>();
  #since = 0;

  /** Adds an expectation to verify when the case ends. Its error points at `callee`'s caller. */
  add(engine: Engine, callee: Callable): Verifier {
    const atEnd = currentChecks();
    const checks: Check[] = [];
    // A group's afterAll counts the calls of all its cases; a case counts only its own.
    const since = this.#since;
    const isExcluded = currentScope()?.context ? inFinishedCases() : () => false;
    const counts = (order: number): boolean => order > since && !isExcluded(order);
    const expectation = { engine, record: engine.record, counts, checks };
    this.#waiting.add(expectation);
    if (atEnd) {
      const origin = fromCaller(new VerificationError(""), callee);
      append(atEnd, () => {
        if (this.#waiting.has(expectation)) this.#settle([expectation], () => origin);
      });
    }
    return makeVerifier((check) => append(checks, check));
  }

  /** Checks and clears them all. */
  verify(callee: Callable): void {
    this.#settle([...this.#waiting], () => fromCaller(new VerificationError(""), callee));
  }

  #settle(due: Expectation[], makeError: () => VerificationError): void {
    for (const expectation of due) this.#waiting.delete(expectation);
    this.#since = callsSoFar();
    const complaints = due.flatMap(({ engine, record, counts, checks }) => {
      const calls = [...new Set([record, engine.record])]
        .flatMap(({ calls, invocationCallOrder }) =>
          calls.filter((_, i) => counts(invocationCallOrder[i]!))
        );
      return (checks.length > 0 ? checks : [AT_LEAST_ONCE])
        .filter((check) => !check.holds(calls))
        .map((check) => complaint(engine, check, calls));
    });
    if (complaints.length > 0) throw withMessage(makeError(), complaints.join("\n"));
  }
}
