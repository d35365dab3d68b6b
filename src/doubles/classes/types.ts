// deno-lint-ignore-file no-explicit-any

import type { ArgumentsOf, Implementation, MethodKey, ResultOf } from "../functions/types.ts";

/** A class whose instances are `T`. */
export type Constructor<T = unknown> = new (...args: any[]) => T;

/** What `method(name)` gives. Until an answer is chained, calling the method throws. */
export interface MethodSetup<F> {
  /** Returns `value`. A function is called with the arguments. */
  willReturn(value: ResultOf<F> | Implementation<F>): void;
  /** Throws `error`. */
  willThrow(error: unknown): void;
  /** Limits the answer to calls with these arguments. */
  withArgs(...args: ArgumentsOf<F>): MethodSetup<F>;
}

/** Checks on one function's calls. One on arguments holds if any call matches. */
export interface Verifier<F = (...args: any[]) => unknown> {
  /** It is called `count` times, or at least once. */
  toBeCalled(count?: number): this;
  /** It is called with these arguments. */
  toBeCalledWithArgs(...args: ArgumentsOf<F>): this;
  /** The same as `toBeCalledWithArgs`. */
  toBeCalledWith(...args: ArgumentsOf<F>): this;
  /** It is called with no arguments. */
  toBeCalledWithoutArgs(): this;
}

/**
 * A double of `T` with `Extras`, except where `T` has a member of the same name. Its methods keep
 * their plain types, since a mock's type would refuse an assignment. `mocked()` gives the others.
 */
export type Extended<T, Extras> = T & Omit<Extras, keyof T>;

interface Programmable<T> {
  /** Starts giving a method an answer. The last set-up wins. */
  method<K extends MethodKey<T>>(name: K): MethodSetup<NonNullable<T[K]>>;
  /** The same, with an explicit return type. */
  method<R>(name: MethodKey<T>): MethodSetup<(...args: any[]) => R>;
}

interface MockExtras<T> extends Programmable<T> {
  is_mock: true;
  /** How often each method has been called. */
  calls: Record<MethodKey<T>, number>;
  /** Expects calls of a method, made before or after this. They are verified when the case ends. */
  expects<K extends MethodKey<T>>(name: K): Verifier<NonNullable<T[K]>>;
  /** Checks the expectations now, and clears them. Later ones count calls from here. */
  verifyExpectations(): void;
}

/** What `Mock(Class).create()` gives. */
export type Mocked<T> = Extended<T, MockExtras<T>>;

/** What `Fake(Class).create()` gives. */
export type Faked<T> = Extended<T, Programmable<T> & { is_fake: true }>;

/** What `Spy(Class)` gives. */
export type Spied<T> = Extended<T, {
  is_spy: true;
  /** Checks a method's calls at once. */
  verify<K extends MethodKey<T>>(name: K): Verifier<NonNullable<T[K]>>;
}>;

/** What `Rhum.stubbed(object)` gives. */
export type Stubbed<T> = T & {
  is_stubbed: true;
  /** How often each stubbed function has been called. */
  calls: Record<string, number>;
  /** Makes a member become `value`. */
  stub(key: PropertyKey, value: unknown): Stubbed<T>;
};
