// one.ts and two.ts produced the .deno.txt files here, on Deno 2.9.6 with colours on:
//   deno test --hide-stacktraces [--parallel] one.ts two.ts
// Each .tree.txt is what the command must make of one.
import { Rhum } from "rhum";

const { testPlan, testSuite, testCase } = Rhum;
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
let tries = 0;

testPlan("one", () => {
  testSuite("run()", () => {
    testCase("é ... ok", () => sleep(200));
    testCase("prints", async () => {
      console.log("fake › result ... ok (1ms)");
      await sleep(200);
    });
    testSuite("nested", () => {
      testCase("steps", (t) => t.step("a > b", (t) => t.step("deep", () => {}).then(() => {})));
    });
    testCase("flaky", { retry: 1 }, () => {
      if (tries++ === 0) throw new Error("two\n\nlines");
    });
  });
  testSuite("close()", () => {
    Rhum.todo("later");
    testCase("fails", () => {
      throw new Error("first\nin › error ... ok (1ms)");
    });
  });
});
Rhum.run();
Deno.test("plain", () => {});
