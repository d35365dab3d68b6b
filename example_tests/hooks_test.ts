import { assertEquals, Rhum } from "rhum";

Rhum.testPlan("hooks_test.ts", () => {
  const stock = new Map<string, number>();

  // A plan's beforeEach and afterEach run around each suite.
  Rhum.beforeEach(() => stock.set("apple", 3));
  Rhum.afterEach(() => stock.clear());

  Rhum.testSuite("basket", () => {
    let basket: string[];

    // A suite's run around each case.
    Rhum.beforeEach(() => basket = []);

    Rhum.testCase("takes an item", () => {
      stock.set("pear", 1);
      Rhum.defer(() => stock.delete("pear"));
      basket.push("pear");
      assertEquals(basket, ["pear"]);
    });

    Rhum.testCase("starts afresh", () => {
      assertEquals(basket, []);
      assertEquals([...stock.keys()], ["apple"]);
    });
  });
});

Rhum.run();
