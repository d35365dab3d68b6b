import { assertEquals, RhumRunner } from "rhum";

class StrictRunner extends RhumRunner {
  protected override formatTestCaseName(name: string, parents: readonly string[]): string {
    return `[strict] ${super.formatTestCaseName(name, parents)}`;
  }

  protected override register(definition: Deno.TestDefinition): void {
    super.register({ sanitizeOps: true, sanitizeResources: true, ...definition });
  }
}

const { testSuite, testEach, run } = new StrictRunner();

testSuite("Math.abs()", () => {
  testEach([-2, 2], "gives 2 for", (n) => assertEquals(Math.abs(n), 2));
});

run();
