/** Work to do. A promise that it returns is awaited. */
export type Task = () => unknown;

/** What a case or an open group must settle, undo and verify when it ends. */
export class Scope {
  /** Promises that decide the outcome, whether or not the user awaits them. */
  readonly pending: PromiseLike<unknown>[] = [];
  /** Run last first, pass or fail. */
  readonly cleanups: Task[] = [];
  /** Run after the cleanups. If something has failed, what they throw is an echo, and is dropped. */
  readonly checks: Task[] = [];
  /** Failures that count even if the code under test swallowed them. */
  readonly failures: unknown[] = [];

  /** How many `expect` matchers have been called. */
  assertions = 0;

  /** Its case timed out, or never settled. */
  isAbandoned = false;

  /** Only the scope of a case has these: its test context, and the case, which outlasts one try. */
  constructor(readonly context?: object, readonly testCase?: KeyedCase) {}
}

/** In a browser, the key of a context's method that is called between a case and its `afterEach`. */
export const BEFORE_CLEANUP_KEY = "rhum.beforeCleanup";
/** There, the key of its method that has Deno print a value for a snapshot file. */
export const PRINT_KEY = "rhum.print";

/** What snapshots need to know of a case. */
export interface KeyedCase {
  /** The name under which they are stored. */
  key?: string;
  /** Its file, if that shares an isolate with others. */
  file?: SharedFile;
}

/** A file that shares an isolate. Deno cannot find its snapshots, so the command has read them. */
export interface SharedFile {
  readonly snapshots: ReadonlyMap<string, string>;
}

/** Every case that Deno has been given, skipped or not. */
export const registeredCases: KeyedCase[] = [];

/** Assertions made outside any scope that nobody has awaited. The end of the file waits for them. */
export const unawaitedAssertions: Set<PromiseLike<unknown>> = new Set();

/** A loop may swallow thousands, and the first few tell the story. */
const MAX_FAILURES = 20;

let current: Scope | undefined;
let bodyChecks: Task[] | undefined;

/** The scope of the case or hook that is running. There is none outside Rhum's cases. */
export function currentScope(): Scope | undefined {
  return current;
}

/** Makes `scope` the current one. */
export function enterScope(scope: Scope | undefined): void {
  current = scope;
}

/** Returns an error for throwing, having made sure that it fails the case even if it is caught. */
export function unswallowable<E>(error: E): E {
  if (current && current.failures.length < MAX_FAILURES) append(current.failures, error);
  return error;
}

/** Where a check made now belongs: with the current scope, or else with the group being declared. */
export function currentChecks(): Task[] | undefined {
  return current?.checks ?? bodyChecks;
}

/** Calls a group's body, and collects in `checks` what it leaves to be checked. */
export function collectingChecks(checks: Task[], body: Task): unknown {
  const outer = bodyChecks;
  bodyChecks = checks;
  try {
    return body();
  } finally {
    bodyChecks = outer;
  }
}

/** `list.push(item)`, for lists that must not lose an item while a test has `push` mocked. */
export function append<T>(list: T[] | undefined, item: T): void {
  if (list) list[list.length] = item;
}
