// deno-lint-ignore-file no-explicit-any

/** A case's or group's name, or a function or class that stands for it. */
export type Name = string | number | { readonly name: string };

/** Declares one case or group for each row. */
export interface ForRows<Args extends unknown[], Options> {
  (title: Name, fn: (...args: Args) => unknown, timeout?: number): void;
  (title: Name, options: Options, fn: (...args: Args) => unknown): void;
}

/** The type of `.each`. `Extra` follows a row that is not an array. */
export interface Each<Options = never, Extra extends unknown[] = []> {
  (table: TemplateStringsArray, ...cells: unknown[]): ForRows<[row: any, ...Extra], Options>;
  <Row extends readonly unknown[] | [unknown]>(rows: readonly Row[]): ForRows<[...Row], Options>;
  <Row>(rows: readonly Row[]): ForRows<[row: Row, ...Extra], Options>;
}

/** What `expect.getState()` gives. */
export interface ExpectState {
  /** The running case's name, after those of its groups. */
  currentTestName?: string;
  /** The test file's path. */
  testPath?: string;
  /** How many assertions the case has made. */
  assertionCalls: number;
  [custom: string]: unknown;
}

/** The members of `expect` that both runners add. */
export interface StateMembers {
  /** Tells of the running case. */
  getState(): ExpectState;
  /** Adds fields of your own to that. */
  setState(state: Record<string, unknown>): void;
}
