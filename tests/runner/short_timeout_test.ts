// @ts-nocheck: these tests are untyped.
import { lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

projectTest("a timeout that strikes at the first timer leaves timers working", async (project) => {
  const file = (timeout) => [
    `in_${timeout}_test.ts`,
    `it("slow", () => sleep(10_000), ${timeout}); it("next", () => sleep(1));`,
  ];
  const run = await project.specs(Object.fromEntries([2, 4, 6].map(file))).test();
  lacks(run.all, "before initialization");
  red(run, "3 passed | 3 failed");
});
