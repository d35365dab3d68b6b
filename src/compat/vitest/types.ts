// deno-lint-ignore-file no-explicit-any

import type { expect } from "../../expect/expect.ts";
import type { Expect } from "../../expect/types.ts";
import type { StateMembers } from "../api/expect_state.ts";
import type { Options } from "../api/runner.ts";
import type { Each, ForRows, Name } from "../api/types.ts";

/** Options of a case or group. Cases run in turn, whatever `concurrent` says. */
export interface TestOptions extends Options {
  concurrent?: boolean;
  sequential?: boolean;
}

/** The matchers that only Vitest has, or that have another signature there. Each returns `R`. */
interface OwnMatchers<R> {
  /** Is `null` or `undefined`. */
  toBeNullable(): R;
  /** Throws this value, or an error that matches it. */
  toThrow(expected?: unknown): R;
  /** Had its first call before the other mock had its first. */
  toHaveBeenCalledBefore(other: object, failIfNoFirstCall?: boolean): R;
  /** Had its first call after the other mock had its first. */
  toHaveBeenCalledAfter(other: object, failIfNoFirstCall?: boolean): R;
  /** Returned this many promises that have resolved. */
  toHaveResolvedTimes(count: number): R;
  /** Resolved to this value in its last call. */
  toHaveLastResolvedWith(value: unknown): R;
  /** Resolved to this value in call `n`, counting from 1. */
  toHaveNthResolvedWith(n: number, value: unknown): R;
  /** Matches its entry in the `.snap` file. `hint` is added to the key. */
  toMatchSnapshot(hint?: string): R;
  toMatchSnapshot(properties: object, hint?: string): R;
  /** Throws an error that matches its entry in the `.snap` file. */
  toThrowErrorMatchingSnapshot(hint?: string): R;
}

type Negatable<R> = OwnMatchers<R> & { not: OwnMatchers<R> };

/** What `expect(value)` gives: the matchers, and the start of chai's chain. */
export type Assertion<T = any> =
  & Negatable<void>
  & { resolves: Negatable<Promise<void>>; rejects: Negatable<Promise<void>> }
  & ReturnType<typeof expect<T>>
  & { to: any; not: { to: any } };

interface OwnMembers {
  soft<T>(received: T, message?: string): Assertion<T>;
  /** chai's `assert`. */
  assert: Untyped;
  /** Any value that a Standard Schema accepts. */
  schemaMatching(schema: unknown): any;
  not: { schemaMatching(schema: unknown): any };
}

/** The type of `expect`. */
export type ExpectStatic =
  & (<T>(received: T, message?: string) => Assertion<T>)
  & OwnMembers
  & Expect
  & StateMembers;

/** What a case and its hooks are given. */
export interface TestContext {
  readonly expect: ExpectStatic;
  /** The running case. */
  readonly task: {
    readonly name: string;
    readonly fullTestName: string;
    readonly suite?: { readonly name: string };
    readonly meta: Record<string, unknown>;
    readonly result: { state: "run" | "pass" | "fail" | "skip"; errors?: any[] };
  };
  /** Aborted when the case times out. */
  readonly signal: AbortSignal;
  /** Ends the case here, without failing it. */
  skip(note?: string): never;
  skip(condition: boolean, note?: string): void;
  readonly onTestFinished: AddListener;
  readonly onTestFailed: AddListener;
}

/** Declares a function that is given the context. */
export type AddListener = <Extra = object>(
  fn: (context: TestContext & Extra) => unknown,
  timeout?: number,
) => void;

interface Declarer<Rest extends unknown[]> {
  readonly skip: this;
  readonly only: this;
  readonly todo: this;
  readonly concurrent: this;
  readonly sequential: this;
  skipIf(condition: unknown): this;
  runIf(condition: unknown): this;
  readonly each: Each<TestOptions>;
  for(table: TemplateStringsArray, ...cells: unknown[]): ForRows<[any, ...Rest], TestOptions>;
  for<Row>(rows: readonly Row[]): ForRows<[Row, ...Rest], TestOptions>;
}

/** The type of `test`. */
export interface Test extends Declarer<[context: TestContext]> {
  <Extra = object>(name: Name, fn?: (context: TestContext & Extra) => unknown, ms?: number): void;
  <Extra = object>(
    name: Name,
    options: TestOptions,
    fn?: (context: TestContext & Extra) => unknown,
  ): void;
  readonly fails: this;
}

/** The type of `describe`. */
export interface Suite extends Declarer<[]> {
  (name: Name, body?: (test: Test) => unknown, timeout?: number): void;
  (name: Name, options: TestOptions, body?: (test: Test) => unknown): void;
}

/** Stands for a package's own types, which cannot be named where it is not installed. */
export interface Untyped {
  <_T>(...args: any[]): any;
  [member: string]: any;
}
