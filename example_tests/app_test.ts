import { Rhum } from "rhum";
import { close, run } from "./app.ts";

Rhum.testPlan("app_test.ts", () => {
  Rhum.testSuite("run()", () => {
    Rhum.testCase("Returns true", () => {
      Rhum.asserts.assertEquals(run(), true);
    });
  });
  Rhum.testSuite("close()", () => {
    Rhum.testCase("Returns true", async () => {
      Rhum.asserts.assertEquals(await close(), true);
    });
  });
});

Rhum.run();
