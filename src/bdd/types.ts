// deno-lint-ignore-file no-explicit-any

import type { HookOptions, TestOptions } from "../runner/options.ts";

type Hook<T> = (this: T) => unknown;
type Body = () => unknown;
type CaseFn<T> = (this: T, t: Deno.TestContext) => unknown;

/** A handle on a group, whose hooks and cases have a `T` as their `this`. */
export interface TestSuite<T> {
  /** What tells it from the others. */
  symbol: symbol;
}

/** Between a name and a function, no field can be the data of a row, as in `it({ ...row, fn })`. */
type OnlyOptions<Options> =
  & Omit<Options, "fn" | "name">
  & Pick<TestOptions, "use" | "tags" | "concurrent">;

interface Definition<T>
  extends Omit<Deno.TestDefinition, "fn">, Pick<TestOptions, "skip" | "fails"> {
  /** The group to add it to. By default, the one whose body is running. */
  suite?: TestSuite<T>;
  /** Fixtures to make before each case. Any other value is taken for your own data. */
  use?: unknown;
  /** Words by which `rhum --tags` chooses cases. Any other value is taken for your own data. */
  tags?: unknown;
  /** Lets a group's cases overlap. Any other value is taken for your own data. */
  concurrent?: unknown;
}

/** Everything about a group, as one object. */
export interface DescribeDefinition<T> extends Definition<T> {
  /** Declares what is in it. */
  fn?: Body;
  /** Runs before its first case. */
  beforeAll?: Hook<T> | Hook<T>[];
  /** Runs after its last case. */
  afterAll?: Hook<T> | Hook<T>[];
  /** Runs before each case beneath it. */
  beforeEach?: Hook<T> | Hook<T>[];
  /** Runs after each case beneath it. */
  afterEach?: Hook<T> | Hook<T>[];
}

/** Everything about a case, as one object. */
export interface ItDefinition<T> extends Definition<T> {
  /** The test. */
  fn: CaseFn<T>;
}

/** `[name], [options], [fn]`, where the options hold whichever of the other two is left out. */
type Forms<Options, Fn> =
  | [options: Options]
  | [name: string, options: Omit<Options, "name">]
  | [name: string, fn: Fn]
  | [name: string, fn: Fn, timeout: number]
  | [fn: Fn]
  | [name: string, options: OnlyOptions<Options>, fn: Fn]
  | [options: Omit<Options, "fn">, fn: Fn]
  | [options: Omit<Options, "fn" | "name">, fn: Fn];

/** The arguments of `it`. */
export type ItArgs<T> =
  | Forms<ItDefinition<T>, CaseFn<T>>
  | [suite: TestSuite<T>, ...Forms<Omit<ItDefinition<T>, "suite">, CaseFn<T>>];

/** The arguments of `describe`. */
export type DescribeArgs<T> =
  | [name: string]
  | Forms<DescribeDefinition<T>, Body>
  | [suite: TestSuite<T>, name: string]
  | [suite: TestSuite<T>, ...Forms<Omit<DescribeDefinition<T>, "suite">, Body>];

/** Declares one group or case for each row. */
interface ForRows<Args extends unknown[]> {
  (title: string, fn: (this: any, ...args: Args) => unknown, timeout?: number): void;
  (title: string, options: TestOptions, fn: (this: any, ...args: Args) => unknown): void;
}

interface Modifiers {
  /** Runs only this, of all the tests in the file. Deno then fails the run, as a reminder. */
  readonly only: this;
  /** Lists it as ignored. */
  readonly skip: this;
  /** The same as `skip`. */
  readonly ignore: this;
  /** Skips it if the condition is truthy. */
  skipIf(condition: unknown): this;
  /** Skips it unless the condition is truthy. */
  runIf(condition: unknown): this;
  /** Lists something that is still to be written, as ignored. */
  todo(name: string, fn?: Body): void;
  /** Declares one for each line of a template table, whose first line names the fields. */
  each(table: TemplateStringsArray, ...cells: unknown[]): ForRows<[row: any]>;
  /** Declares one for each row, which is spread over the function's parameters. */
  each<Row extends readonly unknown[] | [unknown]>(rows: Iterable<Row>): ForRows<[...Row]>;
  /** Declares one for each row. */
  each<Row>(rows: Iterable<Row>): ForRows<[row: Row]>;
}

/** The type of `describe`. */
export interface Describe extends Modifiers {
  <T>(...args: DescribeArgs<T>): TestSuite<T>;
}

/** The type of `it`. */
export interface It extends Modifiers {
  <T>(...args: ItArgs<T>): void;
  /** Passes only if its body throws. */
  readonly fails: this;
  /** The same as `fails`. */
  readonly failing: this;
}

/** The type of the hook functions. `timeout` is in milliseconds. */
export type AddHook = <T>(fn: Hook<T>, timeout?: number | HookOptions) => void;
