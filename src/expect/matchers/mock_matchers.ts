import { describeCalls, listOf, settledOf } from "../../doubles/functions/call_record.ts";
import { listAnswers } from "../../doubles/functions/engine.ts";
import { engineOf } from "../../doubles/functions/mock_members.ts";
import type { CallResult, MockFunction } from "../../doubles/functions/types.ts";
import { Reflect } from "../../runtime/globals.ts";
import type { Settled } from "../../runtime/promise_state.ts";
import { argumentsMatch, equals, firstDifference } from "../../values/equal.ts";
import { format, formatArguments, plural } from "../../values/format.ts";
import {
  demand,
  demandCount,
  demandNothing,
  describeDifference,
  type Matcher,
  type Verdict,
} from "../verdict.ts";
import { mockToAsk } from "./branch_calls.ts";

/** Jest's own mocks have the same properties, and so work too. */
function demandMock(value: unknown, what = "received value"): void {
  const isMock = typeof value === "function" && Reflect.get(value, "_isMockFunction") === true;
  demand(isMock, what, "a mock function, from fn(), spyOn() or another double", value);
}

function callsOf(mock: MockFunction): unknown[][] {
  demandMock(mock);
  return mock.mock.calls;
}

function resultsOf(mock: MockFunction): CallResult[] {
  demandMock(mock);
  return mock.mock.results;
}

function called(mock: MockFunction, pass: boolean, wanted: () => string): Verdict {
  const message = (not: string): string =>
    `Expected ${mock.getMockName()} ${not}to be called${wanted()}.\n` +
    describeCalls(mock.getMockName(), mock.mock.calls);
  return { pass, message };
}

/** @param suspect The one call that decides it, if there is one: it is shown as a diff. */
function calledWith(
  mock: MockFunction,
  pass: boolean,
  when: string,
  args: unknown[],
  suspect?: unknown[],
): Verdict {
  const { message } = called(mock, pass, () => `${when} with ${formatArguments(args)}`);
  const diff = (): string => {
    const trail = suspect && firstDifference(suspect, args, "loose");
    return trail ? `\n\n${describeDifference(trail, "loose")}` : "";
  };
  return { pass, message: (not) => message(not) + diff() };
}

function calledAt(
  mock: MockFunction,
  call: unknown[] | undefined,
  when: string,
  args: unknown[],
): Verdict {
  return calledWith(mock, call !== undefined && argumentsMatch(call, args), when, args, call);
}

function returned(mock: MockFunction, pass: boolean, wanted: () => string): Verdict {
  const print = ({ type, value }: CallResult): string =>
    type === "incomplete"
      ? "has not ended"
      : `${type === "throw" ? "threw" : "returned"} ${format(value, 200)}`;
  const message = (not: string): string => {
    const [name, { results }] = [mock.getMockName(), mock.mock];
    const history = results.length > 0
      ? `Its calls:${listOf(results, print)}`
      : describeCalls(name, []);
    return `Expected ${name} ${not}to return${wanted()}.\n${history}`;
  };
  return { pass, message };
}

/** Compares the first calls of two mocks. `mayBeUncalled` excuses the first for having none. */
export function calledBefore(
  mock: MockFunction,
  other: MockFunction,
  mayBeUncalled = false,
): Verdict {
  demandMock(mock);
  demandMock(other, "expected value");
  const [first, second] = [mock, other].map((each) => each.mock.invocationCallOrder[0]);
  const isBefore = first === undefined ? mayBeUncalled : first < (second ?? NaN);
  const { pass, message } = called(mock, isBefore, () => ` before ${other.getMockName()}`);
  return {
    pass,
    message: (not) => `${message(not)}\n${describeCalls(other.getMockName(), other.mock.calls)}`,
  };
}

/** Judges how the promises that a mock returned have settled. */
export function resolved(
  mock: MockFunction,
  test: (results: Settled[]) => boolean,
  wanted: () => string,
): Verdict {
  const results = resultsOf(mock).map(settledOf);
  const print = ({ type, value }: Settled): string =>
    type === "incomplete" ? "has not settled" : `${type} with ${format(value, 200)}`;
  const name = mock.getMockName();
  return {
    pass: test(results),
    message: (not) =>
      `Expected ${name} ${not}to resolve${wanted()}.\n` +
      (results.length > 0 ? `Its calls:${listOf(results, print)}` : describeCalls(name, [])),
  };
}

function gave(result: CallResult | undefined, value: unknown): boolean {
  return result?.type === "return" && equals(result.value, value);
}

const isFulfilled = ({ type }: Settled): boolean => type === "fulfilled";
const isReturn = ({ type }: CallResult): boolean => type === "return";

/** Jest's matchers for mock functions, some of Vitest's, and three more. */
export const mockMatchers: Record<string, Matcher> = {
  toHaveBeenCalled(mock: MockFunction, extra: unknown): Verdict {
    demandNothing(extra);
    return called(mock, callsOf(mock).length > 0, () => "");
  },
  toHaveBeenCalledTimes(mock: MockFunction, count: number): Verdict {
    demandCount(count);
    return called(mock, callsOf(mock).length === count, () => ` ${plural(count, "time")}`);
  },
  toHaveBeenCalledWith(received: MockFunction, ...args: unknown[]): Verdict {
    const mock = mockToAsk(received, args, this.isNot);
    const calls = callsOf(mock);
    const pass = calls.some((call) => argumentsMatch(call, args));
    return calledWith(mock, pass, "", args, calls.length === 1 ? calls[0] : undefined);
  },
  toHaveBeenCalledOnce(mock: MockFunction, extra: unknown): Verdict {
    demandNothing(extra);
    return called(mock, callsOf(mock).length === 1, () => " once");
  },
  toHaveBeenCalledExactlyOnceWith(received: MockFunction, ...args: unknown[]): Verdict {
    const mock = mockToAsk(received, args, this.isNot);
    const calls = callsOf(mock);
    return calledAt(mock, calls.length === 1 ? calls[0] : undefined, " exactly once,", args);
  },
  toHaveAlwaysBeenCalledWith(received: MockFunction, ...args: unknown[]): Verdict {
    const mock = mockToAsk(received, args, this.isNot);
    const calls = callsOf(mock);
    const odd = calls.find((call) => !argumentsMatch(call, args));
    return calledWith(mock, calls.length > 0 && !odd, " always", args, odd);
  },
  toHaveBeenLastCalledWith(received: MockFunction, ...args: unknown[]): Verdict {
    const mock = mockToAsk(received, args, this.isNot);
    return calledAt(mock, callsOf(mock).at(-1), " last", args);
  },
  toHaveBeenNthCalledWith(received: MockFunction, n: number, ...args: unknown[]): Verdict {
    demandCount(n, 1);
    const mock = mockToAsk(received, args, this.isNot);
    return calledAt(mock, callsOf(mock)[n - 1], `, in call ${n},`, args);
  },
  toHaveBeenCalledBefore: (mock, other) => calledBefore(mock, other),
  toBeExhausted(mock: MockFunction): Verdict {
    const unused = engineOf(mock)?.unused;
    demand(unused !== undefined, "received value", "a mock function of Rhum's", mock);
    const left = (): string =>
      unused.length > 0 ? `These are left:${listAnswers(unused)}` : "None is left.";
    return {
      pass: unused.length === 0,
      message: (not) =>
        `Expected ${mock.getMockName()} ${not}to have used all its Once answers. ${left()}`,
    };
  },

  toHaveReturned(mock: MockFunction, extra: unknown): Verdict {
    demandNothing(extra);
    return returned(mock, resultsOf(mock).some(isReturn), () => "");
  },
  toHaveResolved(mock: MockFunction, extra: unknown): Verdict {
    demandNothing(extra);
    return resolved(mock, (results) => results.some(isFulfilled), () => "");
  },
  toHaveResolvedWith: (mock, value) =>
    resolved(
      mock,
      (results) => results.some((each) => isFulfilled(each) && equals(each.value, value)),
      () => ` to ${format(value)}`,
    ),
  toHaveReturnedTimes(mock: MockFunction, count: number): Verdict {
    demandCount(count);
    const pass = resultsOf(mock).filter(isReturn).length === count;
    return returned(mock, pass, () => ` ${plural(count, "time")}`);
  },
  toHaveReturnedWith: (mock, value) =>
    returned(
      mock,
      resultsOf(mock).some((result) => gave(result, value)),
      () => ` ${format(value)}`,
    ),
  toHaveLastReturnedWith: (mock, value) =>
    returned(mock, gave(resultsOf(mock).at(-1), value), () => ` ${format(value)} last`),
  toHaveNthReturnedWith(mock: MockFunction, n: number, value: unknown): Verdict {
    demandCount(n, 1);
    return returned(
      mock,
      gave(resultsOf(mock)[n - 1], value),
      () => ` ${format(value)} from call ${n}`,
    );
  },
};
