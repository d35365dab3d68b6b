/**
 * Rhum, a lightweight testing framework for Deno.
 *
 * ```ts
 * import { Rhum } from "rhum";
 *
 * Rhum.testPlan("math_test.ts", () => {
 *   Rhum.testSuite("Math.max()", () => {
 *     Rhum.testCase("picks the larger", () => Rhum.asserts.assertEquals(Math.max(1, 2), 2));
 *   });
 * });
 * Rhum.run();
 * ```
 *
 * @module
 */

export { Rhum, RhumRunner } from "./src/runner/rhum_runner.ts";
export type { TestOptions } from "./src/runner/options.ts";

export * from "./src/asserts/std.ts";
