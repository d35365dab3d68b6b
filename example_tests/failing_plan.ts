// This plan fails on purpose, so its name keeps it out of a bare `deno test`. Run it with
// `deno test example_tests/failing_plan.ts`.
import { assertEquals, Rhum } from "rhum";

Rhum.testPlan("failing_plan.ts", () => {
  Rhum.testSuite("sort()", () => {
    Rhum.testCase("orders words", () => assertEquals(["b", "a"].sort(), ["a", "b"]));
    Rhum.testCase("orders numbers", () => assertEquals([10, 9].sort(), [9, 10]));
  });
  Rhum.testSuite("database", () => {
    Rhum.beforeAll(() => {
      throw new Error("connection refused");
    });
    Rhum.testCase("is never reached", () => assertEquals(1, 1));
  });
});

Rhum.run();
