// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect } from "../../mod.ts";
import { green, includes, lacks, logged, red, thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const IMPORT = 'import { assertRejects, expect } from "rhum";';

projectTest("counts and forgotten awaits decide their own case, and no other", async (project) => {
  const run = await project.runPlan(`${IMPORT}
    testSuite("A", () => {
      testCase("bad: too few", () => { expect.assertions(2); expect(1).toBe(1); });
      testCase("bad: too many", () => { expect.assertions(0); expect(1).toBe(1); });
      testCase("bad: throws", () => { expect.assertions(5); throw new Error("own"); });
      testCase("is not counted", () => {});
      testCase("bad: none", () => expect.hasAssertions());
      testCase("bad: late", () => {
        expect(sleep(20)).rejects.toThrow(); });
      testCase("bad: early", async () => { expect(Promise.resolve()).resolves.toBe(1); await sleep(5); });
      testCase("bad: never started", async () => { expect(new Promise(() => {})).resolves.toBe(1); throw new Error("first"); });
      testCase("catches", () => assertRejects(() => expect(sleep(1)).rejects.toThrow()));
      testCase("awaits later", async () => {
        const later = expect(Promise.resolve()).rejects.toThrow();
        await sleep(5);
        await assertRejects(() => later);
      });
    });
    testSuite("B", () => {
      beforeEach(() => expect.assertions(9));
      afterEach(say("afterEach"));
      testCase("recounts", () => { expect.assertions(1); expect(sleep(20).then(say("settled"))).resolves.toBe(undefined); });
    });
    Rhum.run();`);
  red(
    run,
    "Expected 2 assertions with expect(), but the case made 1",
    "a_test.ts:9:35",
    "Error: first",
  );
  lacks(run.all, "Expected 5", "Uncaught");
  logged(run, "settled afterEach");
  assert.equal(run.results.length, 11);
  for (const line of run.results) {
    assert.equal(line.includes("bad:"), line.endsWith("FAILED"), line);
  }
});

Deno.test("what needs a Rhum case says so in a plain test", () => {
  thrown(() => expect.assertions(1), "no Rhum case is running");
  thrown(() => expect.hasAssertions(), "no Rhum case is running");
  thrown(() => expect(1).toMatchSnapshot(), "needs a running Rhum case");
  thrown(() => expect.assertions(-1), "whole number");
});

projectTest("a forgotten await in a plain test still fails the run", async (project) => {
  const run = await project.runPlan(
    `${IMPORT} Deno.test("a", () => { expect(sleep(100)).rejects.toThrow(); });`,
  );
  red(run, "Nothing awaited this assertion, and no Rhum case is running");
});

projectTest("snapshots are Deno's, under the same keys in CI", async (project) => {
  const plan = (value) =>
    `${IMPORT}
    testSuite("A", () => testCase("a", async () => {
      await expect({ n: 1 }).toMatchSnapshot();
      await expect(Promise.resolve(2)).resolves.toMatchSnapshot("hint");
      Rhum.asserts.assertThrows(() => expect(1).not.toMatchSnapshot(), Error, "cannot be negated");
      expect(${value}).toMatchSnapshot();
    })); Rhum.run();`;
  red(await project.runPlan(plan(3)), "run the tests with -u");
  green(await project.test(["-u"]));
  includes(
    await Deno.readTextFile(`${project.dir}/__snapshots__/a_test.ts.snap`),
    "[`A › a 1`] = `\n{\n  n: 1,\n}\n`",
    "[`A › a: hint 1`] = `2`",
    "[`A › a 2`] = `3`",
  );
  green(await project.test(["--allow-env"], { CI: "1" }));
  red(await project.runPlan(plan(4)), "Snapshot does not match", "a_test.ts:6:");
});
