// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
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

// The runner reads a thrown error's message between two hooks, so a getter can hold it there.
const STALL = `const stall = () => {
  let isFirst = true;
  const get = () => { if (isFirst) { isFirst = false; while (true); } return "stalled"; };
  throw Object.defineProperty(new Error(), "message", { get });
};`;
const KINDS = ["beforeAll", "beforeEach", "afterEach", "afterAll"];

projectTest("a timeout that strikes between two hooks runs each cleanup once", async (project) => {
  const file = (kind) => [
    `${kind}_test.ts`,
    `${STALL}
    describe("outer", () => {
      afterAll(say("${kind}: outer afterAll"));
      describe("inner", () => {
        ${kind}(stall);
        afterEach(say("${kind}: afterEach"));
        afterAll(say("${kind}: afterAll"));
        it("slow", () => Rhum.defer(say("${kind}: deferred")), 1000);
      });
      it("next", say("${kind}: next"));
    });`,
  ];
  const run = await project.specs(Object.fromEntries(KINDS.map(file))).test(["--parallel"]);
  red(run, "4 passed | 4 failed", "timed out after 1000ms");
  const ran = (kind) =>
    run.log.filter((line) => line.startsWith(`${kind}: `)).map((line) => line.split(": ")[1]);
  const rest = ["afterAll", "next", "outer afterAll"];
  assert.deepEqual(ran("beforeAll"), rest);
  assert.deepEqual(ran("beforeEach"), ["afterEach", ...rest]);
  assert.deepEqual(ran("afterEach"), ["afterEach", "deferred", ...rest]);
  assert.deepEqual(ran("afterAll"), ["afterEach", "deferred", ...rest]);
});
