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
export type { HookOptions, TestOptions } from "./src/runner/options.ts";
export type { CaseResult } from "./src/runner/tree.ts";

export { currentCase } from "./src/runner/current_case.ts";
export { fixture } from "./src/scope/fixture.ts";
export { tempDir } from "./src/scope/temp_dir.ts";
export type { CurrentCase } from "./src/runner/current_case.ts";
export type { Fixture, FixtureOptions } from "./src/scope/fixture.ts";

export { inject } from "./src/scope/inject.ts";
export type { GlobalSetupContext, ProvidedContext } from "./src/scope/inject.ts";

export * from "./src/asserts/std.ts";

export { clearAllMocks, fn, isMock, mocked, resetAllMocks } from "./src/doubles/functions/fn.ts";
export { restoreAllMocks } from "./src/scope/patcher.ts";
export { replace } from "./src/scope/replace.ts";
export { spyOn } from "./src/doubles/functions/spy_on.ts";
export { deepMock } from "./src/doubles/functions/deep_mock.ts";
export { mockObject } from "./src/doubles/functions/mock_object.ts";
export { Dummy, Fake, Mock, MockBuilder } from "./src/doubles/classes/class_mock.ts";
export { Spy, Stub } from "./src/doubles/classes/stubs.ts";
export { MockError } from "./src/scope/mock_error.ts";
export { VerificationError } from "./src/doubles/verification_error.ts";
export type { FakeBuilder } from "./src/doubles/classes/class_mock.ts";
export type { DeepMock, MockedObject, MockFunction } from "./src/doubles/functions/types.ts";
export type { Constructor, Mocked, Stubbed } from "./src/doubles/classes/types.ts";

export { expect } from "./src/expect/expect.ts";
export type { CustomMatchers, MatcherContext } from "./src/expect/types.ts";
