import { type Asserts, asserts } from "../asserts/asserts.ts";
import { MockBuilder } from "../doubles/classes/class_mock.ts";
import { stubbed, stubMember } from "../doubles/classes/stubs.ts";
import type { Constructor, Stubbed } from "../doubles/classes/types.ts";
import { type RequestMocks, requestMocks } from "../doubles/requests.ts";
import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { Deno, Object, Symbol } from "../runtime/globals.ts";
import { commandSettings, fileDeclarations } from "../runtime/protocol.ts";
import { append, currentScope } from "../scope/scope.ts";
import { format, formatForName } from "../values/format.ts";
import { type Callable, isObject } from "../values/kinds.ts";
import { faultInFunction, faultInParameters } from "./callback_faults.ts";
import { withRow } from "./calls.ts";
import { Declarations } from "./declarations.ts";
import { defineTest } from "./definition.ts";
import { faultInRuntime } from "./deno_version.ts";
import { isLookAlike } from "./name_filter.ts";
import { chooseSeparator, FLAT_SEPARATOR, TREE_SEPARATOR } from "./names.ts";
import { faultInHookOptions, type HookOptions, type TestOptions } from "./options.ts";
import { noteListed } from "./schedule.ts";
import { testFile } from "./test_file.ts";
import type { Case, CaseResult, HookKind } from "./tree.ts";

type Body = () => unknown;
type CaseFn = (t: Deno.TestContext) => unknown;

/** Any value. The tuple in it makes TypeScript read `["a", 1]` as one. */
type AnyRow = [] | NonNullable<unknown> | null | undefined;
// Not overloads, so that a subclass can override a method as plain `(name, fn)`.
type WithOptions<Fn> = [fn: Fn] | [options: TestOptions, fn: Fn];
/** The second form is for `hooks.forEach(Rhum.afterEach)`. */
type AfterHook = [options?: HookOptions] | [index: number, hooks: readonly unknown[]];

const PUBLIC_METHODS = [
  "testPlan",
  "testSuite",
  "testCase",
  "testEach",
  "skip",
  "only",
  "todo",
  "beforeAll",
  "beforeEach",
  "afterEach",
  "afterAll",
  "defer",
  "mock",
  "stub",
  "stubbed",
  "run",
] as const;

/**
 * Collects plans, suites and cases, and registers each case as its own `Deno.test`. Subclass it to
 * change how tests are named or registered.
 *
 * ```ts
 * import { RhumRunner } from "rhum";
 *
 * class Slashes extends RhumRunner {
 *   protected override formatTestCaseName(name: string, parents: readonly string[]): string {
 *     return [...parents, name].join("/");
 *   }
 * }
 * const { testSuite, testCase, run } = new Slashes();
 * testSuite("a", () => testCase("b", () => {}));
 * run();
 * ```
 */
export class RhumRunner {
  /** Every function of `@std/assert`, with Rhum's older names. */
  asserts: Asserts = asserts;

  /** Requests to hand to the code under test. */
  mocks: RequestMocks = requestMocks;

  readonly #tree = new Declarations();
  #separator = TREE_SEPARATOR;
  /** The case that is being registered. */
  #registering?: Case;

  /** Binds the public methods, overridden or not, so that they can be destructured. */
  constructor() {
    const methods = this as Record<typeof PUBLIC_METHODS[number], Callable>;
    for (const name of PUBLIC_METHODS) methods[name] = this.#tree.bind(methods[name], this);
  }

  /** Declares the top group, usually one a file. Its `beforeEach` runs around each suite. */
  testPlan(name: string, ...rest: WithOptions<Body>): void {
    this.#tree.add("plan", [name, ...rest]);
  }

  /** Declares a group of cases: in a plan, in another suite, or on its own. */
  testSuite(name: string, ...rest: WithOptions<Body>): void {
    this.#tree.add("suite", [name, ...rest]);
  }

  /** Declares a case in a suite. */
  testCase(name: string, ...rest: WithOptions<CaseFn>): void {
    this.#tree.add("case", [name, ...rest]);
  }

  /** Declares one case a row. The row is appended to `name`, unless that is a function of it. */
  testEach<Row extends AnyRow>(
    rows: Iterable<Row>,
    name: string | ((row: Row) => string),
    ...rest: WithOptions<(row: Row, t: Deno.TestContext) => unknown>
  ): void {
    const options = typeof rest[0] === "function" || rest.length < 2 ? [] : [rest[0]];
    const fn = rest[options.length] as Callable;
    const isSkipped = this.#tree.isSkipping || (options[0] as TestOptions | undefined)?.skip;
    const isList = typeof rows === "object" && rows !== null && Symbol.iterator in rows;
    const table = isList ? [...rows] : [];
    const fault = table.length > 0
      ? faultInFunction(fn) ?? (isSkipped ? undefined : faultInParameters(fn, 1))
      : `its rows are ${format(rows, 80)}. Pass (rows, name, fn), with at least one row.`;
    if (fault) this.#tree.refuse("declare the table of cases", fault);
    const extra = rest.slice(options.length + 1);
    this.#tree.refuseExtra("declare the table of cases", extra, "Pass (rows, name, options, fn).");
    for (const row of table) {
      let title: unknown = name;
      if (typeof name === "function") title = name(row);
      if (typeof name === "string") title = `${name} ${formatForName(row, 120)}`;
      this.#tree.add("case", [title, ...options, withRow(fn, [row], true)]);
    }
  }

  /** Skips a plan at the top level, a suite in a plan, or a case in a suite. */
  skip(name: string, ...rest: WithOptions<CaseFn>): void {
    this.#tree.add(this.#tree.nextKind, [name, ...rest], { skip: true });
  }

  /** Runs only this plan, suite or case, as `skip` tells them apart. Deno then fails the run. */
  only(name: string, ...rest: WithOptions<CaseFn>): void {
    this.#tree.add(this.#tree.nextKind, [name, ...rest], { only: true });
  }

  /** Declares a case that is still to be written. It is shown as ignored. */
  todo(name: string): void {
    this.#tree.add("case", [name, () => {}], { skip: true });
  }

  /** Runs `fn` before the first case of this group. */
  beforeAll(fn: Body, ...options: AfterHook): void {
    this.#addHook("beforeAll", fn, options);
  }

  /** Runs `fn` before each suite of this plan, or each case beneath this suite. */
  beforeEach(fn: Body, ...options: AfterHook): void {
    this.#addHook("beforeEach", fn, options);
  }

  /** Runs `fn` after each suite of this plan, or each case beneath this suite, pass or fail. */
  afterEach(fn: Body, ...options: AfterHook): void {
    this.#addHook("afterEach", fn, options);
  }

  /** Runs `fn` after the last case of this group, pass or fail. */
  afterAll(fn: Body, ...options: AfterHook): void {
    this.#addHook("afterAll", fn, options);
  }

  /** In a case or hook: runs `fn` when that case or group ends, last first, pass or fail. */
  defer(fn: Body): void {
    const scope = currentScope();
    const outside = "no case or hook is running. Call it from one, or use afterAll().";
    const fault = scope ? faultInFunction(fn) : outside;
    if (fault) this.#tree.refuse("defer a cleanup", fault);
    if (arguments.length > 1) this.#tree.refuseExtra("defer a cleanup", [...arguments].slice(1));
    append(scope!.cleanups, fn);
  }

  /** `Mock()`, untyped, so that older files can read protected members. */
  // deno-lint-ignore no-explicit-any
  mock<T extends object>(type: abstract new (...args: never) => T): MockBuilder<T, any[], any> {
    return new MockBuilder(type as Constructor<T>);
  }

  /** Makes a member become `value`. Calls of a function are counted in `object.calls[key]`. */
  stub(object: object, key: PropertyKey, value: unknown): this {
    stubMember(object, key, value);
    return this;
  }

  /** The same object, with `is_stubbed` and a `stub(key, value)` of its own. */
  stubbed<T extends object>(object: T): Stubbed<T> {
    return stubbed(object);
  }

  /** Registers every case declared so far, then forgets them. It may be called again. */
  run(): void {
    const running = "a case is already running. Call run() at the end of the file.";
    const fault = faultInRuntime() ?? (testFile.runs.isRunning ? running : undefined);
    if (fault) this.#tree.refuse("run the tests", fault);
    const register = (): string | undefined => this.#registerQueue();
    fileDeclarations().declare(register, register);
  }

  /** Gives the place of the first case. */
  #registerQueue(): string | undefined {
    const { separator = chooseSeparator(), filter } = commandSettings();
    const cases = this.#tree.queue.splice(0);
    const listens = this.onCaseEnd !== RhumRunner.prototype.onCaseEnd;
    for (const testCase of cases) {
      const parents = testCase.group?.path ?? [];
      this.#separator = separator;
      const name = this.formatTestCaseName(testCase.name, parents);
      const treeName = separator === FLAT_SEPARATOR
        ? this.#unflatten(name, testCase.name, parents)
        : name;
      if (
        filter && isLookAlike(testCase, name, filter)
      ) continue;
      if (listens) testCase.onEnd = (result) => this.onCaseEnd(result);
      this.#registering = testCase;
      this.register(defineTest(testCase, name, treeName));
    }
    this.#registering = undefined;
    return cases[0]?.place;
  }

  /** The name that Deno gets for a case: `plan › suite › case`, or `plan | suite | case` in CI. */
  protected formatTestCaseName(name: string, parents: readonly string[]): string {
    if (parents.length === 0) return name;
    return parents.join(this.#separator) + this.#separator + name;
  }

  /** Hands one case to `Deno.test`. */
  protected register(definition: Deno.TestDefinition): void {
    const [{ fn }, testCase] = [definition, this.#registering];
    if (!testCase || typeof fn !== "function") return Deno.test(definition);
    noteListed(testCase, definition);
    if (TEST_LOCATION in fn) return Deno.test(definition);
    // A subclass has wrapped the function, and may use one wrapper for every case.
    const placed = Object.assign(fn.bind(undefined), { [TEST_LOCATION]: testCase.place });
    Deno.test({ ...definition, fn: placed });
  }

  /**
   * Is told of each case that ran or was skipped, once no retry can follow. A promise that it returns
   * is awaited, and an error that it throws fails the run.
   */
  protected onCaseEnd(_result: CaseResult): unknown {
    return undefined;
  }

  #addHook(kind: HookKind, fn: Body, rest: readonly unknown[]): void {
    const action = `declare the ${kind} hook`;
    const options = isObject(rest[0]) ? rest[0] as HookOptions : undefined;
    this.#tree.refuseExtra(action, rest.slice(options ? 1 : 0));
    const fault = options && faultInHookOptions(options);
    if (fault) this.#tree.refuse(action, fault);
    this.#tree.addHook(kind, fn, undefined, options?.timeout);
  }

  /** What `flatName` would be outside CI. An override may count its calls, so it is asked last. */
  #unflatten(flatName: string, name: string, parents: readonly string[]): string {
    if (!flatName.includes(FLAT_SEPARATOR)) return flatName;
    const path = [...parents, name];
    const flatPath = path.join(FLAT_SEPARATOR);
    if (flatName.includes(flatPath)) {
      return flatName.replace(flatPath, () => path.join(TREE_SEPARATOR));
    }
    this.#separator = TREE_SEPARATOR;
    return this.formatTestCaseName(name, parents);
  }
}

/** The runner that test files use. */
export const Rhum: RhumRunner = new RhumRunner();
