/**
 * `describe` and `it`, as in `@std/testing/bdd`, Jest and Vitest, on Rhum's runner.
 *
 * ```ts
 * import { expect } from "rhum";
 * import { describe, it } from "rhum/bdd";
 *
 * describe("Math.max()", () => {
 *   it.each([[1, 2, 2], [0, -1, 0]])("of %i and %i is %i", (a, b, larger) => {
 *     expect(Math.max(a, b)).toBe(larger);
 *   });
 * });
 * ```
 *
 * @module
 */

import { makeDeclarer } from "./declarer.ts";
import { makeHookDeclarer } from "./suite_tree.ts";
import type { AddHook, Describe, It } from "./types.ts";

export type { DescribeArgs, DescribeDefinition, ItArgs, ItDefinition, TestSuite } from "./types.ts";

/** Declares a group of cases, and returns a handle through which more can be added to it. */
export const describe: Describe = makeDeclarer("suite") as Describe;

/** Declares a case, in a group or at the top level. Each is its own `Deno.test`. */
export const it: It = makeDeclarer("case") as It;
/** The same as `it`. */
export const test: It = it;

/** Runs before the first case of this group, or of the file. */
export const beforeAll: AddHook = makeHookDeclarer("beforeAll") as AddHook;
/** The same as `beforeAll`. */
export const before: AddHook = beforeAll;

/** Runs after the last case of this group, or of the file, pass or fail. */
export const afterAll: AddHook = makeHookDeclarer("afterAll") as AddHook;
/** The same as `afterAll`. */
export const after: AddHook = afterAll;

/** Runs before each case of this group, or of the file, at any depth. */
export const beforeEach: AddHook = makeHookDeclarer("beforeEach") as AddHook;

/** Runs after each case of this group, or of the file, at any depth, pass or fail. */
export const afterEach: AddHook = makeHookDeclarer("afterEach") as AddHook;
