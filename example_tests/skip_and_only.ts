// Deno fails any run that uses `only`, as a reminder, so this file's name keeps it out of a bare
// `deno test`. Run it with `deno test example_tests/skip_and_only.ts`.
import { assertEquals, Rhum } from "rhum";

Rhum.testPlan("skip_and_only.ts", () => {
  Rhum.only("trim()", () => {
    Rhum.testCase("drops spaces", () => assertEquals(" a ".trim(), "a"));
    Rhum.skip("drops dots", () => assertEquals(".a.".trim(), "a"));
    Rhum.todo("drops tabs");
  });
  Rhum.testSuite("repeat()", () => {
    Rhum.testCase("is left out by the only above", () => assertEquals("a".repeat(2), "aa"));
  });
});

Rhum.run();
