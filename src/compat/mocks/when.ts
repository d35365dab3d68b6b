// `vi.when`: answers for given arguments. Unlike `whenCalledWith`, the first match wins.

import { Object, Promise, RangeError, Symbol, TypeError, WeakMap } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { argumentsMatch } from "../../values/equal.ts";
import { format, formatArguments } from "../../values/format.ts";
import { isReference } from "../../values/kinds.ts";
import { isMockFunction } from "./functions.ts";
import type { Procedure, WhenChain, WhenOptions } from "./types.ts";

interface Behavior {
  args: unknown[];
  answers: { respond(): unknown; left: number; isUsed?: boolean }[];
}

const chains = new WeakMap<object, Behavior[]>();

const ANSWERS: Record<string, (value: unknown) => unknown> = {
  thenReturn: (value) => value,
  thenResolve: (value) => Promise.resolve(value),
  thenReject: (reason) => Promise.reject(reason),
  thenThrow: (error) => {
    throw error;
  },
};

/** Whether `vi.when` made a value. */
export function isWhenChain(value: unknown): value is WhenChain {
  return isReference(value) && chains.has(value);
}

/** The arguments for which a chain has an answer that is not used up. One with no limit needs one use. */
export function unusedIn(chain: WhenChain): unknown[][] {
  return chains.get(chain)!
    .filter(({ answers }) =>
      answers.length === 0 ||
      answers.some(({ left, isUsed }) => left === Infinity ? !isUsed : left > 0)
    )
    .map(({ args }) => args);
}

/** Makes a mock answer by its arguments. */
export function when<F extends Procedure>(mock: F, options: WhenOptions = {}): WhenChain<F> {
  if (!isMockFunction(mock)) {
    throw new TypeError(`Cannot use vi.when() on ${format(mock)}: pass a mock function.`);
  }
  const before = mock.getMockImplementation() as Procedure | undefined;
  const behaviors: Behavior[] = [];
  const find = (args: unknown[]): Behavior | undefined =>
    behaviors.find((behavior) => argumentsMatch(args, behavior.args));
  mock.mockImplementation((...args: unknown[]) => {
    const answer = find(args)?.answers.findLast(({ left }) => left > 0);
    if (answer) {
      answer.left--;
      answer.isUsed = true;
      return answer.respond();
    }
    const { onUnmatched } = options;
    if (onUnmatched === "throw") {
      throw new MockError(`vi.when: no behavior defined when called with ${formatArguments(args)}`);
    }
    return (typeof onUnmatched === "function" ? onUnmatched : before)?.(...args);
  });

  const chain = {
    calledWith(...args: unknown[]): object {
      const behavior = find(args) ?? behaviors[behaviors.push({ args, answers: [] }) - 1]!;
      const branch: Record<string, unknown> = { ...chain };
      for (const [name, give] of Object.entries(ANSWERS)) {
        const add = (value: unknown, { times = Infinity } = {}): object => {
          if (!(times > 0)) throw new RangeError(`Cannot answer ${times} times: pass 1 or more.`);
          behavior.answers.push({ respond: () => give(value), left: times });
          return branch;
        };
        branch[name] = add;
        branch[`${name}Once`] = (value: unknown) => add(value, { times: 1 });
      }
      chains.set(branch, behaviors);
      return branch;
    },
    [Symbol.dispose]: () => void mock.mockImplementation(before ?? (() => {})),
  };
  chains.set(chain, behaviors);
  return chain as unknown as WhenChain<F>;
}
