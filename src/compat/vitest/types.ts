// deno-lint-ignore-file no-explicit-any

import type { expect } from "../../expect/expect.ts";
import type { Expect } from "../../expect/types.ts";
import type { Options } from "../api/runner.ts";
import type { Each, ForRows, Name, StateMembers } from "../api/types.ts";

/** Options of a case or group. Under the `compat` setting, cases run in turn whatever `concurrent` says. */
export interface TestOptions extends Omit<Options, "fixtures"> {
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
  /** Matches the text of a file, whose path starts at the test file's folder. */
  toMatchFileSnapshot(path: string, hint?: string): Promise<void>;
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
    readonly file: { readonly name: string; readonly filepath: string };
    readonly tags: readonly string[];
    readonly annotations: { message: string; type: string }[];
    readonly meta: Record<string, unknown>;
    readonly result: { state: "run" | "pass" | "fail" | "skip"; errors?: any[] };
  };
  /** Aborted when the case times out. */
  readonly signal: AbortSignal;
  /** Ends the case here, without failing it. */
  skip(note?: string): never;
  skip(condition: boolean, note?: string): void;
  /** Adds a note, which is shown if the case fails. */
  annotate(message: string, type?: string): Promise<{ message: string; type: string }>;
  readonly onTestFinished: AddListener;
  readonly onTestFailed: AddListener;
}

/** Declares a function that is given the context. */
export type AddListener = <Extra = object>(
  fn: (context: TestContext & Extra) => unknown,
  timeout?: number,
) => void;

/** Declares a function that is given one which runs the case or group. */
export type AddAround = (
  fn: (run: () => Promise<void>, context: any) => unknown,
  timeout?: number,
) => void;

/** The value of a fixture, or a function that passes it to `use`. */
type FixtureOf<T, All> =
  | T
  | ((context: TestContext & All, use: (value: T) => Promise<void>) => unknown);

interface FixtureOptions {
  auto?: boolean;
  injected?: boolean;
  scope?: "test" | "file" | "worker";
}

type FixturesOf<Added, All> = {
  [Name in keyof Added]: FixtureOf<Added[Name], All> | [
    FixtureOf<Added[Name], All>,
    FixtureOptions,
  ];
};

type Builder<T, All> =
  | ((context: TestContext & All, tools: { onCleanup(fn: () => unknown): void }) => T | Promise<T>)
  | T;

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
export interface Test<Own = object> extends Declarer<[context: TestContext & Own]> {
  <Extra = object>(
    name: Name,
    fn?: (context: TestContext & Own & Extra) => unknown,
    ms?: number,
  ): void;
  <Extra = object>(
    name: Name,
    options: TestOptions,
    fn?: (context: TestContext & Own & Extra) => unknown,
  ): void;
  readonly fails: this;
  /** Makes a `test` whose cases can ask for these fixtures too. */
  extend<Added = Record<string, any>>(
    fixtures: FixturesOf<NoInfer<Added>, Own & NoInfer<Added>>,
  ): Test<Own & Added>;
  extend<Key extends string, T>(name: Key, value: Builder<T, Own>): Test<Own & Record<Key, T>>;
  extend<Key extends string, T>(
    name: Key,
    options: FixtureOptions,
    value: Builder<T, Own>,
  ): Test<Own & Record<Key, T>>;
  /** Replaces fixtures, in the group that is being declared. */
  override(fixtures: Partial<FixturesOf<Own, Own>>): this;
  override<Key extends keyof Own>(name: Key, value: Builder<Own[Key], Own>): this;
  scoped(fixtures: Partial<FixturesOf<Own, Own>>): this;
  readonly describe: Suite;
  beforeAll(fn: (context: Own) => unknown, timeout?: number): void;
  afterAll(fn: (context: Own) => unknown, timeout?: number): void;
  beforeEach(fn: (context: TestContext & Own) => unknown, timeout?: number): void;
  afterEach(fn: (context: TestContext & Own) => unknown, timeout?: number): void;
  readonly aroundAll: AddAround;
  readonly aroundEach: AddAround;
}

/** The type of `describe`. */
export interface Suite extends Declarer<[]> {
  readonly shuffle: this;
  (name: Name, body?: (test: Test) => unknown, timeout?: number): void;
  (name: Name, options: TestOptions, body?: (test: Test) => unknown): void;
}

/** Stands for a package's own types, which cannot be named where it is not installed. */
export interface Untyped {
  <_T>(...args: any[]): any;
  [member: string]: any;
}
