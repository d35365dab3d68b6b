/**
 * Jest's names and defaults, on Rhum's engines. `rhum --init` maps `@jest/globals` to this module.
 *
 * @module
 */

import type {
  AnyClass,
  AnyFunction,
  MockedObject as DeepMocked,
  MockFunction,
  MockMembers,
} from "../../doubles/functions/types.ts";
import { expect as ownExpect } from "../../expect/expect.ts";
import type { Expect } from "../../expect/types.ts";
import { faultInOptions } from "../../runner/options.ts";
import { Error, Math, Object } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { faultInTimeout, makeDeclarer } from "../api/declarer.ts";
import { stateMembers } from "../api/expect_state.ts";
import { makeHooks } from "../api/hooks.ts";
import { configure, fileConfig, requireCommand } from "../api/runner.ts";
import type { Each, Name, StateMembers } from "../api/types.ts";
import { closed } from "../api/unsupported.ts";
import { jestMembers } from "../mocks/members.ts";
import { jestModuleMembers } from "../modules/members.ts";
import { adapt, runner } from "./runner.ts";

type Done = (reason?: unknown) => void;
type AddHook = (fn: (done: Done) => unknown, timeout?: number) => void;

interface Describe {
  (name: Name, body: () => void): void;
  readonly skip: this;
  readonly only: this;
  readonly each: Each;
}

interface Test {
  (name: Name, fn: (done: Done) => unknown, timeout?: number): void;
  readonly skip: this;
  readonly only: this;
  readonly failing: this;
  readonly concurrent: this;
  readonly each: Each<never, [done: Done]>;
  todo(name: string): void;
}

requireCommand("jest");

/** Declares a group. */
export const describe: Describe = makeDeclarer(runner, "suite") as Describe;
/** Declares a case. If its function has a parameter, the case ends when that is called. */
export const test: Test = makeDeclarer(runner, "case") as Test;
export { test as it };
/** Short for `.only` and `.skip`. */
export const fdescribe: Describe = describe.only,
  xdescribe: Describe = describe.skip,
  fit: Test = test.only,
  xit: Test = test.skip,
  xtest: Test = test.skip;

const hooks = makeHooks<AddHook>((fn, timeout) => adapt(fn, timeout, [], (result) => result));
/** Declares a hook. Those of one group run in the order of their declaration. */
export const beforeAll: AddHook = hooks.beforeAll,
  afterAll: AddHook = hooks.afterAll,
  beforeEach: AddHook = hooks.beforeEach,
  afterEach: AddHook = hooks.afterEach;

/** Rhum's `expect`, with Jest's additions. */
export const expect: Expect & StateMembers = Object.assign(ownExpect, stateMembers("jest"));

interface ConfigMembers {
  /** Sets the timeout of this file's cases and hooks. */
  setTimeout(milliseconds: number): this;
  /** Tries each failing case of this file again, at once. Every failure is shown. */
  retryTimes(
    count: number,
    options?: {
      logErrorsBeforeRetry?: boolean;
      retryImmediately?: boolean;
      waitBeforeRetry?: number;
    },
  ): this;
  /** The seed of the run. */
  getSeed(): number;
  /** No code runs after its file's environment has ended. */
  isEnvironmentTornDown(): boolean;
}

const SEED = Math.floor(Math.random() * 2 ** 31);

const configMembers: ConfigMembers = {
  setTimeout(testTimeout) {
    const fault = faultInTimeout(testTimeout);
    if (fault) throw new Error(`Cannot call jest.setTimeout(): ${fault}`);
    configure({ testTimeout });
    return jest;
  },
  retryTimes(retry, options = {}) {
    const {
      logErrorsBeforeRetry: _log,
      retryImmediately: _now,
      waitBeforeRetry: delay,
      ...others
    } = options;
    const [unknown] = Object.keys(others);
    const fault = unknown ? `Rhum has no ${format(unknown)} option.` : faultInOptions({ retry });
    if (fault) throw new Error(`Cannot call jest.retryTimes(): ${fault}`);
    configure({ retry: delay ? { count: retry, delay } : retry });
    return jest;
  },
  getSeed: () => fileConfig.seed ?? SEED,
  isEnvironmentTornDown: () => false,
};

type Members = typeof jestMembers & typeof jestModuleMembers & ConfigMembers;

/** Mocks, timers and module mocks. */
export const jest: Members = closed("jest", {
  ...jestMembers,
  ...jestModuleMembers,
  ...configMembers,
}) as Members;

/** The types of mocks, as in `jest.Mock`. */
export declare namespace jest {
  type Mock<F = AnyFunction> = MockFunction<F>;
  type Mocked<T> = DeepMocked<T>;
  type MockedObject<T> = DeepMocked<T>;
  type MockedFunction<F extends AnyFunction> = MockFunction<F>;
  type MockedClass<C extends AnyClass> = MockFunction<C> & DeepMocked<C>;
  type Spied<F> = MockMembers<F>;
  type SpiedFunction<F = AnyFunction> = MockMembers<F>;
  type SpyInstance<F = AnyFunction> = MockMembers<F>;
}
