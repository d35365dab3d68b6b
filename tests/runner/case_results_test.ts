// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, logged, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const reporting = (onCaseEnd, body) =>
  `import { currentCase, expect } from "rhum";
  const own = new class extends RhumRunner { ${onCaseEnd} };
  own.testSuite("S", { tags: ["t"] }, () => { const { testCase, testSuite } = own;
${body} }); own.run();`;
const AS_JSON = `onCaseEnd(result) {
  log(JSON.stringify({ ...result, errors: result.errors.map((error) => error.message) })); }`;
const resultsOf = ({ log }) => log.map((line) => JSON.parse(line));
const summary = (run) =>
  resultsOf(run).map(({ path, status, attempts }) => `${path.at(-1)}:${status}:${attempts}`);

const CASES = `testCase("passes", () => sleep(30));
  own.todo("todo");
  testCase("throws", () => { throw new Error("planted"); });
  testCase("slow", { timeout: 100 }, () => sleep(300));
  testCase("stuck", () => new Promise(() => {}));
  testCase("flaky", { retry: 2 }, () => { expect(currentCase().attempt).toBe(2); });
  testCase("repeated", { repeats: 2 }, () => {});
  testCase("skips", () => currentCase().skip());
  testCase("step", (t) => t.step("inner", () => { throw 1; }));
  testCase("open step", (t) => { t.step("inner", () => sleep(1)); });
  testCase("stray", () => { Promise.reject(new Error("strayed")); });
  testCase("code", () => { try { Deno.exit(2); } catch {} });
  testSuite("H", () => { own.beforeAll(() => { throw 1; }); testCase("hook", () => {}); });
  own.skip("last", () => {});`;
const EXPECTED = `passes:passed:1,todo:skipped:0,throws:failed:1,slow:failed:1,stuck:failed:1,
flaky:flaky:2,repeated:passed:3,skips:skipped:1,step:failed:1,open step:failed:1,stray:failed:1,
code:failed:1,hook:failed:1,last:skipped:0`.split(/,\n?/);

projectTest("onCaseEnd is told once of each case, with Deno's verdict", async (project) => {
  for (const body of [CASES, `testSuite("C", { concurrent: true }, () => { ${CASES} });`]) {
    project.plans({ "a_test.js": reporting(AS_JSON, body) });
    for (const run of [await project.test(), await project.rhum(["--flat", "--no-isolate"])]) {
      red(run, "4 passed", "8 failed");
      assert.deepEqual(summary(run), EXPECTED, run.all);
      const [passes, , throws, slow] = resultsOf(run);
      assert.deepEqual([passes.path[0], passes.tags, passes.errors], ["S", ["t"], []]);
      assert.match(passes.location, /^file:.*\/a_test\.js:5:\d+$/);
      assert.ok(passes.ms >= 25);
      assert.deepEqual([throws.errors, slow.errors], [["planted"], [
        "Test timed out after 100ms.",
      ]]);
    }
  }
});

projectTest("onCaseEnd follows flags that a bare run hides, and leaks", async (project) => {
  const body = `testCase("flaky", () => { expect(currentCase().attempt).toBe(2); });
    testCase("leaks", () => { Deno.openSync("deno.json"); });`;
  project.plans({ "a_test.js": reporting(AS_JSON, body) });
  const run = await project.test(["-R", "--retry=1", "--sanitize-resources"]);
  assert.deepEqual(summary(run), ["flaky:flaky:2", "leaks:failed:2"], run.all);
});

projectTest("a case that was left out is not reported, and one cut off is", async (project) => {
  const body = `own.todo("a0"); own.todo("b0"); testSuite("C", { concurrent: 2 }, () => {
    testCase("a1", () => { throw 1; }); testCase("b1", () => sleep(50)); });`;
  project.plans({ "a_test.js": reporting(AS_JSON, body) });
  assert.deepEqual(summary(await project.rhum(["--filter=b"])), ["b0:skipped:0", "b1:passed:1"]);
  assert.deepEqual(summary(await project.rhum(["--fail-fast"])).slice(2), [
    "a1:failed:1",
    "b1:cancelled:1",
  ]);
});

projectTest("onCaseEnd is awaited outside the next case, and its error is red", async (project) => {
  const slow =
    `async onCaseEnd({ path }) { await sleep(300); Deno.statSync("."); log("end" + path[1]); }`;
  const body = `testCase("a", say("a")); testCase("b", { timeout: 100 }, say("b"));
    testCase("c", { permissions: "none" }, say("c"));`;
  const run = await project.runPlan(reporting(slow, body), "-R");
  green(run);
  logged(run, "a enda b c endb endc");
  const broken = await project.runPlan(
    reporting('onCaseEnd() { throw new Error("no disk"); }', body),
  );
  red(broken, "3 passed", 'onCaseEnd threw for "S › a": no disk');
});

projectTest("an onCaseEnd that never settles is named", async (project) => {
  const run = await project.runPlan(`
    const own = new class extends RhumRunner { onCaseEnd() { return new Promise(() => {}); } }();
    own.testSuite("S", () => { own.testCase("a", () => {}); own.testCase("b", () => {}); });
    own.run();`);
  red(run, "2 passed", 'onCaseEnd threw for "S › a"', "nothing is left to settle");
});
