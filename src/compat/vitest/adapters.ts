// Makes Vitest's cases and hooks into what the engine calls.

import { AssertionError } from "../../asserts/std.ts";
import { root, tree } from "../../bdd/suite_tree.ts";
import { taskOf } from "../../runner/calls.ts";
import { throwAll } from "../../runner/errors.ts";
import type { Case, Group, HookKind } from "../../runner/tree.ts";
import { Promise, Set } from "../../runtime/globals.ts";
import { withFrames } from "../../runtime/stack.ts";
import { currentScope, type Scope, type Task } from "../../scope/scope.ts";
import type { Callable } from "../../values/kinds.ts";
import { declared, defaultTimeout, fileConfig } from "../api/runner.ts";
import { hasToolchain, isBefore } from "../options.ts";
import type { Fixtures } from "./fixtures.ts";
import { namesTakenBy } from "./parameters.ts";
import { suiteOf } from "./task.ts";
import { addTeardown, call, hookTimeout, type Stage, tryOf } from "./tries.ts";

/** Where a function is called, and the fixtures of a hook that `test.beforeAll` or its like declared. */
export interface Site {
  scope: Scope;
  group: Group;
  fixtures?: Fixtures;
  /** When the fixtures that it makes end. */
  stage?: Stage;
}

/**
 * Binds a function to its arguments: these, then the context, and for a hook then its suite.
 * The fixtures that it names are made first.
 */
export function withContext(site: Site, fn: Callable, lead: unknown[], isHook: boolean): Task {
  const { scope, stage = "fixtures" } = site;
  const testCase = scope.testCase as Case | undefined;
  const group = testCase?.group ?? site.group;
  const fixtures = testCase ? declared.get(testCase)?.fixtures as Fixtures : site.fixtures;
  // Until Vitest 4.1, a group's hook got its suite first.
  const outside = !fixtures && isBefore("vitest", 5) ? suiteOf(group) : {};
  const { context, made } = testCase ? tryOf(scope) : { context: outside, made: new Set<object>() };
  const task = taskOf(fn, undefined, [...lead, context, ...isHook ? [suiteOf(group)] : []]);
  if (!fixtures) return task;
  const onEnd = testCase && ((end: Task): void => addTeardown(scope, stage, end));
  return () =>
    fixtures.provide(namesTakenBy(fn, lead.length), group, { context, made, onEnd }).then(task);
}

/** Vitest judges a case's assertions before its after hooks, and `fails` inverts all that it finds. */
async function judgeAssertions(scope: Scope): Promise<void> {
  if (scope.testCase!.options.fails) {
    await Promise.all(scope.pending.splice(0));
    throwAll([...scope.failures, ...scope.unreported ?? []]);
  }
  for (const check of scope.checks.splice(0)) await check();
  if (!fileConfig.expect?.requireAssertions || scope.assertions > 0 || isBefore("vitest", 2)) {
    return;
  }
  const message =
    'Expected at least 1 assertion with expect(), since "requireAssertions" is set, ' +
    "but the case made 0.";
  throw withFrames(0, () => new AssertionError(message));
}

/** Makes a case's function into what the engine calls. */
export function adaptCase(
  fn: Callable,
  timeout: number | undefined,
  row: unknown[],
  isSpread: boolean,
): Callable {
  const limit = timeout ?? defaultTimeout(fileConfig);
  return async () => {
    const scope = currentScope()!;
    const attempt = tryOf(scope);
    const site = { scope, group: (scope.testCase as Case).group! };
    if (!attempt.skip) {
      const body = taskOf(fn, undefined, row);
      // A row of `each` leaves no room for the context, but automatic fixtures are still made.
      const task = !isSpread
        ? withContext(site, fn, row, false)
        : declared.get(scope.testCase!)?.fixtures
        ? withContext(site, () => body(), [], false)
        : body;
      await call(scope, task, limit);
    }
    if (!attempt.skip && hasToolchain()) await judgeAssertions(scope);
    attempt.hasRun = true;
    if (attempt.skip && scope.testCase!.options.fails) throw attempt.skip;
  };
}

/** The same for a hook. A function that a before hook returns is its teardown. */
export function adaptHook(
  fn: Callable,
  timeout: number | undefined,
  kind: HookKind,
  fixtures?: Fixtures,
): Callable {
  const limit = timeout ?? hookTimeout();
  const group = tree.group ?? root();
  return async () => {
    const scope = currentScope()!;
    if (kind === "beforeEach" && tryOf(scope).skip) return;
    const result = await call(scope, withContext({ scope, group, fixtures }, fn, [], true), limit);
    if (typeof result !== "function" || kind.startsWith("after")) return;
    addTeardown(scope, "returned", () => call(scope, result as Task, limit));
  };
}
