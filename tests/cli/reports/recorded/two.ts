import { Rhum } from "rhum";

Rhum.testSuite("two", () => {
  Rhum.testEach([1, 2, 3], "waits", () => new Promise((resolve) => setTimeout(resolve, 140)));
  Rhum.testCase("strays", () => {
    console.log("left open");
    return new Promise(() => Promise.reject("stray"));
  });
});
Rhum.run();
