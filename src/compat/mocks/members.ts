// The members of `vi` and `jest` for functions, time, globals, the environment and waiting.

import { clearAllMocks, type fn, resetAllMocks } from "../../doubles/functions/fn.ts";
import type { spyOn } from "../../doubles/functions/spy_on.ts";
import { epochOf, type Moment } from "../../fakes/time/fake_time.ts";
import { live } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { currentClock, stopClock, type TickMode, timerClock } from "./clock.ts";
import {
  automock,
  isMockFunction,
  makeFn,
  makeSpy,
  replaceProperty,
  restoreMocks,
  type Runner,
} from "./functions.ts";
import { envStubs, globalStubs, stubEnv, stubGlobal } from "./stubs.ts";
import { clockFor, setViTime, timerMoves, useJestTimers, useViTimers } from "./timers.ts";
import type { JestTimerOptions, Mocked, TimerMoves, ViTimerOptions } from "./types.ts";
import { waitFor, waitUntil } from "./wait.ts";
import { isWhenChain, when } from "./when.ts";

interface CommonMembers {
  fn: typeof fn;
  spyOn: typeof spyOn;
  mocked<T>(
    value: T,
    options?: boolean | { partial?: boolean; deep?: boolean; shallow?: boolean },
  ): Mocked<T>;
  isMockFunction: typeof isMockFunction;
  clearAllMocks(): this;
  resetAllMocks(): this;
  restoreAllMocks(): this;
  useRealTimers(): this;
}

/** These members of `vi`. */
export interface ViMembers extends CommonMembers, TimerMoves<ViMembers> {
  mockObject<T>(value: T, options?: { spy?: boolean }): Mocked<T>;
  /** Gives the function as it is. A failure points at its line, and not at its caller's. */
  defineHelper<F>(helper: F): F;
  when: typeof when;
  isWhenChain: typeof isWhenChain;
  useFakeTimers(options?: ViTimerOptions): this;
  isFakeTimers(): boolean;
  setSystemTime(moment: Moment): this;
  getMockedSystemTime(): Date | null;
  setTimerTickMode(mode: "manual" | "nextTimerAsync" | "interval", interval?: number): this;
  stubGlobal(name: PropertyKey, value: unknown): this;
  unstubAllGlobals(): this;
  stubEnv(name: string, value: string | boolean | undefined): this;
  unstubAllEnvs(): this;
  waitFor: typeof waitFor;
  waitUntil: typeof waitUntil;
}

/** These members of `jest`. */
export interface JestMembers extends CommonMembers, TimerMoves<void> {
  replaceProperty: typeof replaceProperty;
  useFakeTimers(options?: JestTimerOptions | "modern"): this;
  setSystemTime(moment?: Moment): void;
  setTimerTickMode(options: { mode: TickMode; delta?: number }): this;
  now(): number;
  runAllImmediates(): void;
}

/** Makes a member return its owner, which is the whole `vi` or `jest` when it is called on that. */
function chained<A extends unknown[]>(work: (...args: A) => unknown): (...args: A) => never {
  return function (this: unknown, ...args: A): never {
    work(...args);
    return this as never;
  };
}

function commonMembers(runner: Runner): CommonMembers {
  return {
    fn: ((implementation?: unknown) => makeFn(runner, implementation)) as typeof fn,
    spyOn:
      ((object: object, key: PropertyKey, accessor?: "get" | "set") =>
        makeSpy(runner, object, key, accessor)) as typeof spyOn,
    mocked: (value) => value as never,
    isMockFunction,
    clearAllMocks: chained(clearAllMocks),
    resetAllMocks: chained(resetAllMocks),
    restoreAllMocks: chained(restoreMocks),
    useRealTimers: chained(stopClock),
  };
}

/** To be spread into `vi`. */
export const viMembers: ViMembers = {
  ...commonMembers("vitest") as ViMembers,
  ...timerMoves("vitest", () => viMembers),
  mockObject: (value, options) => automock("vitest", value, options?.spy),
  defineHelper: (helper) => helper,
  when,
  isWhenChain,
  useFakeTimers: chained(useViTimers),
  isFakeTimers: () => timerClock() !== undefined,
  setSystemTime: chained(setViTime),
  getMockedSystemTime: () =>
    currentClock() ? new live.Date(currentClock()!.timers.clock.now) : null,
  setTimerTickMode: chained((mode, interval) =>
    clockFor("vitest", "setTimerTickMode")!
      .setTickMode(mode === "nextTimerAsync" ? "nextAsync" : mode, interval)
  ),
  stubGlobal: chained(stubGlobal),
  unstubAllGlobals: chained(() => globalStubs.end()),
  stubEnv: chained(stubEnv),
  unstubAllEnvs: chained(() => envStubs.end()),
  waitFor,
  waitUntil,
};

/** To be spread into `jest`. */
export const jestMembers: JestMembers = {
  ...commonMembers("jest") as JestMembers,
  ...timerMoves<void>("jest", () => {}),
  replaceProperty,
  useFakeTimers: chained(useJestTimers),
  setSystemTime: (moment = 0) =>
    clockFor("jest", "setSystemTime")?.timers.clock.setSystemTime(epochOf(moment)),
  setTimerTickMode: chained(({ mode, delta }) =>
    clockFor("jest", "setTimerTickMode")?.setTickMode(mode, delta)
  ),
  now: () => timerClock()?.timers.clock.now ?? live.Date.now(),
  runAllImmediates(): void {
    const early = timerClock()?.options.early;
    if (early) return early.runImmediates();
    throw new MockError(
      "Cannot use jest.runAllImmediates(): it is for legacy fake timers. Use jest.runOnlyPendingTimers().",
    );
  },
};
