// deno-lint-ignore-file no-explicit-any
// The type names of Vitest and Jest, over Rhum's own.

import type * as rhum from "../../doubles/functions/types.ts";
import type { Moment } from "../../fakes/time/fake_time.ts";
import type { Fakeable } from "./fake_apis.ts";

/** Any function. */
export type Procedure = rhum.AnyFunction;
/** A mock function. */
export type Mock<F = rhum.Untyped> = rhum.MockFunction<F>;
/** The members of a mock or spy. */
export type MockInstance<F = Procedure> = rhum.MockMembers<F>;
/** A mock's `.mock`. */
export type MockContext<F = Procedure> = rhum.CallLog<F>;
/** How one call ended. */
export type MockResult<R = unknown> = rhum.CallResult<R>;
/** A value whose functions are mocks, at any depth. */
export type Mocked<T> = rhum.MockedObject<T>;
/** The same as `Mocked`. */
export type MockedDeep<T> = Mocked<T>;
/** A value whose own methods are mocks. */
export type MockedShallow<T> = rhum.ShallowMocked<T>;
/** A mocked function. */
export type MockedFunction<F extends Procedure> = Mocked<F>;
/** A mocked class. */
export type MockedClass<C extends rhum.AnyClass> = Mocked<C>;
/** A mocked object. */
export type MockedObject<T> = Mocked<T>;
/** A spy, by its result and arguments, as in `@types/jest`. */
export type SpyInstance<R = any, A extends any[] = any[]> = MockInstance<(...args: A) => R>;
/** A spy on a function or class. */
export type Spied<F extends rhum.Mockable> = MockInstance<F>;
/** A spy on a function. */
export type SpiedFunction<F extends Procedure> = MockInstance<F>;
/** A spy on a class. */
export type SpiedClass<C extends rhum.AnyClass> = MockInstance<C>;
/** A spy on a getter. */
export type SpiedGetter<T> = MockInstance<() => T>;
/** A spy on a setter. */
export type SpiedSetter<T> = MockInstance<(value: T) => void>;

/** What `jest.replaceProperty` gives. */
export interface Replaced<T = unknown> {
  /** Changes the value again. */
  replaceValue(value: T): Replaced<T>;
  /** Puts the original back. */
  restore(): void;
}

/** The options of `vi.useFakeTimers`. Real timers can always be cleared, and absent APIs are skipped. */
export interface ViTimerOptions {
  now?: Moment;
  toFake?: Fakeable[];
  toNotFake?: Fakeable[];
  loopLimit?: number;
  shouldAdvanceTime?: boolean;
  advanceTimeDelta?: number;
  shouldClearNativeTimers?: boolean;
  ignoreMissingTimers?: boolean;
}

/** The options of `jest.useFakeTimers`. */
export interface JestTimerOptions {
  now?: Moment;
  doNotFake?: Fakeable[];
  timerLimit?: number;
  advanceTimers?: boolean | number;
  legacyFakeTimers?: boolean;
}

/** The options of `vi.waitFor` and `vi.waitUntil`, in milliseconds. */
export interface WaitOptions {
  timeout?: number;
  interval?: number;
  /** Put before the error's own message. */
  message?: string;
}

/** What a call that `vi.when` has no answer for does. */
export interface WhenOptions {
  onUnmatched?: "throw" | "passthrough" | Procedure;
}

/** What `vi.when` gives. */
export interface WhenChain<F extends Procedure = Procedure> extends Disposable {
  calledWith(...args: Parameters<F>): WhenAnswers<F>;
}

type Then = "thenReturn" | "thenResolve" | "thenReject" | "thenThrow";

/** Sets the answers for one list of arguments. */
export type WhenAnswers<F extends Procedure> =
  & WhenChain<F>
  & { [K in Then]: (value: unknown, options?: { times?: number }) => WhenAnswers<F> }
  & { [K in Then as `${K}Once`]: (value: unknown) => WhenAnswers<F> };

/** The members that move the fake clock. Vitest's give `vi`, and Jest's nothing. */
export interface TimerMoves<R> {
  advanceTimersByTime(milliseconds: number): R;
  advanceTimersByTimeAsync(milliseconds: number): Promise<R>;
  advanceTimersToNextTimer(steps?: number): R;
  advanceTimersToNextTimerAsync(steps?: number): Promise<R>;
  advanceTimersToNextFrame(): R;
  runAllTimers(): R;
  runAllTimersAsync(): Promise<R>;
  runOnlyPendingTimers(): R;
  runOnlyPendingTimersAsync(): Promise<R>;
  runAllTicks(): R;
  clearAllTimers(): R;
  getTimerCount(): number;
  getRealSystemTime(): number;
}
