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

export { clearAllMocks, fn, isMock, mocked, resetAllMocks } from "./src/doubles/mock_function.ts";
export { replace, restoreAllMocks } from "./src/doubles/patcher.ts";
export { spyOn } from "./src/doubles/spy_on.ts";
export { deepMock } from "./src/doubles/deep_mock.ts";
export { mockObject } from "./src/doubles/mock_object.ts";
export { Dummy, Fake, Mock, MockBuilder } from "./src/doubles/class_mock.ts";
export { Spy, Stub } from "./src/doubles/stubs.ts";
export { MockError, VerificationError } from "./src/doubles/errors.ts";
export type { FakeBuilder } from "./src/doubles/class_mock.ts";
export type { DeepMock, MockedObject, MockFunction } from "./src/doubles/types.ts";
export type { Constructor, Mocked, Stubbed } from "./src/doubles/class_types.ts";

export { expect } from "./src/expect/expect.ts";
export type { CustomMatchers, MatcherContext } from "./src/expect/types.ts";
