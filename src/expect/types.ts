// deno-lint-ignore-file no-explicit-any
// An asymmetric matcher is `any` so that it can stand wherever a value can.

import type {
  AnyClass,
  AnyFunction,
  ArgumentsOf,
  Mockable,
  ResultOf,
} from "../doubles/functions/types.ts";
import type { Tester } from "../values/pair.ts";
import type { MatcherUtils } from "./matchers/matcher_utils.ts";
import type { SnapshotSerializer } from "../snapshots/formats/serializers.ts";

/** Declare your own matchers by adding to this interface. `R` is what a matcher returns. */
// deno-lint-ignore no-empty-interface
export interface CustomMatchers<R> {}

/** The `this` of a custom matcher. */
export interface MatcherContext {
  /** Whether it was reached through `.not`. */
  isNot: boolean;
  /** Whether it was reached through `.resolves` or `.rejects`. */
  promise: "" | "resolves" | "rejects";
  /** Whether diffs are to be shown whole. They never are. */
  expand: boolean;
  /** The testers given to `expect.addEqualityTesters`, to pass on to `equals`. */
  customTesters: Tester[];
  /** The comparison of `toEqual`. With `isStrict`, holes and `undefined` properties count. */
  equals(a: unknown, b: unknown, testers?: Tester[], isStrict?: boolean): boolean;
  /** In Jest this puts a failure off until the end of the test. Here the failure is still thrown. */
  dontThrow(): void;
  /** Help with messages. */
  utils: MatcherUtils;
}

interface MatcherResult {
  pass: boolean;
  message?: string | (() => string);
}

/** A matcher for `expect.extend`. */
export type CustomMatcher = (
  this: MatcherContext,
  received: any,
  ...args: any[]
) => MatcherResult | PromiseLike<MatcherResult>;

type Args<T> = 0 extends 1 & T ? unknown[] : [T] extends [Mockable] ? ArgumentsOf<T> : unknown[];
type Result<T> = 0 extends 1 & T ? unknown : [T] extends [Mockable] ? ResultOf<T> : unknown;

/** Members that a user's matchers of the same names override, since those may predate them. */
type Overridable<Members> = Omit<Members, keyof CustomMatchers<unknown>>;

type TypeName =
  | "bigint"
  | "boolean"
  | "function"
  | "number"
  | "object"
  | "string"
  | "symbol"
  | "undefined";

/** The matchers that are asymmetric matchers too. */
interface Choices<T, R> {
  /** Equals one of these. */
  toBeOneOf(choices: readonly unknown[] | ReadonlySet<unknown>): R;
  /** Makes the function return something truthy. */
  toSatisfy(predicate: (value: unknown extends T ? any : T) => unknown, description?: string): R;
}

/** A new matcher belongs here, where it cannot clash with a user's. */
interface NewerMatchers<T, R> extends Choices<T, R> {
  /** Has this `typeof`. */
  toBeTypeOf(type: TypeName): R;
  /** Throws an error that matches its entry in Deno's snapshot file. */
  toThrowErrorMatchingSnapshot(hint?: string): Promise<void>;
  /** Prints as this text, which `rhum -u` writes. */
  toMatchInlineSnapshot(snapshot?: string): R;
  /** The same, with asymmetric matchers for the properties that vary. */
  toMatchInlineSnapshot(properties: object, snapshot?: string): R;
  /** Throws an error that prints as this text, which `rhum -u` writes. */
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
  /** Was called exactly once. */
  toHaveBeenCalledOnce(): R;
  /** Was called exactly once, and with these arguments. */
  toHaveBeenCalledExactlyOnceWith(...args: Args<T>): R;
  /** Returned a promise that has resolved, or a plain value. */
  toHaveResolved(): R;
  /** Returned a promise that has resolved to this value. */
  toHaveResolvedWith(value: Awaited<Result<T>>): R;
}

/** The matchers for a received `T`. Each returns `R`. */
export interface Matchers<T, R> extends CustomMatchers<R>, Overridable<NewerMatchers<T, R>> {
  /** Is the same value, as `Object.is` sees it. */
  toBe<E>(expected: E): R;
  /** Is deeply equal. Classes, holes and `undefined` properties do not count. */
  toEqual<E>(expected: E): R;
  /** Is deeply equal, in classes, holes and `undefined` properties too. */
  toStrictEqual<E>(expected: E): R;
  /** Has at least these properties, at any depth. */
  toMatchObject<E extends object>(expected: E): R;
  /** Is not `undefined`. */
  toBeDefined(): R;
  /** Is `undefined`. */
  toBeUndefined(): R;
  /** Is `null`. */
  toBeNull(): R;
  /** Is `NaN`. */
  toBeNaN(): R;
  /** Is truthy. */
  toBeTruthy(): R;
  /** Is falsy. */
  toBeFalsy(): R;
  /** Is `> expected`. */
  toBeGreaterThan(expected: number | bigint): R;
  /** Is `>= expected`. */
  toBeGreaterThanOrEqual(expected: number | bigint): R;
  /** Is `< expected`. */
  toBeLessThan(expected: number | bigint): R;
  /** Is `<= expected`. */
  toBeLessThanOrEqual(expected: number | bigint): R;
  /** Agrees to `digits` decimal places, by default 2. */
  toBeCloseTo(expected: number, digits?: number): R;
  /** Is an instance of the class. */
  toBeInstanceOf(type: AnyClass | AnyFunction | { prototype: unknown }): R;
  /** Holds this very item, or this text. */
  toContain(item: unknown): R;
  /** Holds an equal item. */
  toContainEqual(item: unknown): R;
  /** Has this `length`. */
  toHaveLength(length: number): R;
  /** Has a property at a path such as `"a.b[0]"`, equal to `value` if that is given. */
  toHaveProperty(path: string | readonly PropertyKey[], value?: unknown): R;
  /** Holds this text, or matches this pattern. */
  toMatch(pattern: string | RegExp): R;
  /** Throws: an instance of this class, an error like this, or one whose message matches. */
  toThrow(expected?: string | object): R;
  /** Matches its entry in Deno's snapshot file. `hint` is added to the key. */
  toMatchSnapshot(hint?: string): Promise<void>;
  /** The same, with asymmetric matchers for the properties that vary. */
  toMatchSnapshot(properties: object, hint?: string): Promise<void>;

  /** Was called. */
  toHaveBeenCalled(): R;
  /** Was called this often. */
  toHaveBeenCalledTimes(count: number): R;
  /** Had a call with these arguments. */
  toHaveBeenCalledWith(...args: Args<T>): R;
  /** Was called, and only ever with these arguments. */
  toHaveAlwaysBeenCalledWith(...args: Args<T>): R;
  /** Had these arguments in its last call. */
  toHaveBeenLastCalledWith(...args: Args<T>): R;
  /** Had these arguments in call `n`, counting from 1. */
  toHaveBeenNthCalledWith(n: number, ...args: Args<T>): R;
  /** Had its first call before the other mock had its first. */
  toHaveBeenCalledBefore(other: Mockable): R;
  /** Has used all its `Once` answers. */
  toBeExhausted(): R;
  /** Returned, and did not throw, at least once. */
  toHaveReturned(): R;
  /** Returned this often. */
  toHaveReturnedTimes(count: number): R;
  /** Returned this value at least once. */
  toHaveReturnedWith(value: Result<T>): R;
  /** Returned this value from its last call. */
  toHaveLastReturnedWith(value: Result<T>): R;
  /** Returned this value from call `n`, counting from 1. */
  toHaveNthReturnedWith(n: number, value: Result<T>): R;

  /** The older name of `toThrow`. */
  toThrowError: this["toThrow"];
  /** The older name of `toHaveBeenCalled`. */
  toBeCalled: this["toHaveBeenCalled"];
  /** The older name of `toHaveBeenCalledTimes`. */
  toBeCalledTimes: this["toHaveBeenCalledTimes"];
  /** The older name of `toHaveBeenCalledWith`. */
  toBeCalledWith: this["toHaveBeenCalledWith"];
  /** The older name of `toHaveBeenLastCalledWith`. */
  lastCalledWith: this["toHaveBeenLastCalledWith"];
  /** The older name of `toHaveBeenNthCalledWith`. */
  nthCalledWith: this["toHaveBeenNthCalledWith"];
  /** The older name of `toHaveReturned`. */
  toReturn: this["toHaveReturned"];
  /** The older name of `toHaveReturnedTimes`. */
  toReturnTimes: this["toHaveReturnedTimes"];
  /** The older name of `toHaveReturnedWith`. */
  toReturnWith: this["toHaveReturnedWith"];
  /** The older name of `toHaveLastReturnedWith`. */
  lastReturnedWith: this["toHaveLastReturnedWith"];
  /** The older name of `toHaveNthReturnedWith`. */
  nthReturnedWith: this["toHaveNthReturnedWith"];
}

type Negatable<T, R> = Matchers<T, R> & { not: Matchers<T, R> };

/** The asymmetric matchers that `expect.not` has too. */
interface Patterns extends CustomMatchers<any>, Overridable<Choices<unknown, any>> {
  /** Any object with these properties. */
  objectContaining(sample: object): any;
  /** Any array with these items. */
  arrayContaining(sample: readonly unknown[]): any;
  /** Any array whose items all equal `sample`. */
  arrayOf(sample: unknown): any;
  /** Any string that holds this text. */
  stringContaining(part: string): any;
  /** Any string that matches this pattern. */
  stringMatching(pattern: string | RegExp): any;
  /** Any number that agrees to `digits` decimal places, by default 2. */
  closeTo(target: number, digits?: number): any;
  /** Any value but `null` and `undefined`. */
  anything(): any;
  /** Any instance of a class, or any primitive of its type. */
  any(type: AnyClass | AnyFunction | { prototype: unknown }): any;
}

type Assertion<T> = Negatable<T, void> & {
  /** Judges what the promise resolves to. */
  resolves: Negatable<unknown, Promise<void>>;
  /** Judges what the promise rejects with. */
  rejects: Negatable<unknown, Promise<void>>;
};

interface NewerMembers {
  /** Fails, with an `AssertionError`. */
  fail(message?: string): never;
  /** Fails, to mark a line that must not be reached. */
  unreachable(message?: string): never;
  /** As `expect`, but after a failure the case goes on, and fails at its end. */
  soft<T>(received: T, message?: string): Assertion<T>;
  /** Tries the matcher on what `read` gives until it passes, in real time. Await it. */
  poll<T>(
    read: () => T,
    options?: { timeout?: number; interval?: number; message?: string },
  ): Negatable<Awaited<T>, Promise<void>>;
  /** Adds functions that every deep comparison asks first. */
  addEqualityTesters(testers: Tester[]): void;
  /** Adds a way to print some values in snapshots. The newest is asked first. */
  addSnapshotSerializer(serializer: SnapshotSerializer): void;
}

/** The type of `expect`. */
export interface Expect extends Patterns, Overridable<NewerMembers> {
  /** `message` is prefixed to a failure's message. */
  <T>(received: T, message?: string): Assertion<T>;
  /** The asymmetric matchers, negated. */
  not: Patterns;
  /** Adds matchers, each also as an asymmetric one. */
  extend(matchers: Record<string, CustomMatcher>): void;
  /** The same, for a package's namespace, whose types may claim a `default` as well. */
  extend<M extends { [Name in Exclude<keyof M, "default">]: CustomMatcher }>(matchers: M): void;
  /** Fails the case unless it makes exactly this many assertions with `expect`. */
  assertions(count: number): void;
  /** Fails the case unless it makes an assertion with `expect`. */
  hasAssertions(): void;
}
