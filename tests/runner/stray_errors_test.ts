import assert from "node:assert/strict";
import { green, lacks, logged, red } from "../support/checks.ts";
import { lifecycleTest, projectTest, withoutTimes } from "../support/project.ts";

const BOOM = `import { expect } from "rhum"; const boom = () => { throw new Error("boom"); };`;

const STRAYS = [
  `Promise.reject(new Error("boom"));`,
  `await sleep(1); Promise.reject("boom");`,
  `Promise.resolve().then(boom); await sleep(20); log("woke");`,
  `setTimeout(boom); await sleep(20);`,
  `queueMicrotask(boom);`,
  `process.nextTick(boom); await sleep(20);`,
  `setImmediate(boom); await sleep(20);`,
  `reportError(new Error("boom"));`,
  `const target = new EventTarget();
   target.addEventListener("x", boom); target.dispatchEvent(new Event("x"));`,
  `expect(async () => boom()).toThrow();`,
  `expect(async () => boom()).not.toThrow();`,
  `const timer = setInterval(boom); await sleep(60); clearInterval(timer);`,
  `const timer = setInterval(() => {}, 99); Rhum.defer(() => clearInterval(timer));
   await new Promise((resolve) => setTimeout(() => resolve(boom())));`,
];

lifecycleTest("a stray error fails the case that is running, and no other", async (project) => {
  const cases = STRAYS.map((code, i) =>
    `testCase("stray ${i}", async () => { ${code} }); testCase("next ${i}", () => sleep(1));`
  );
  const run = await project.runPlan(
    `${BOOM} testSuite("A", () => { hooks("A"); ${cases.join("\n")} }); Rhum.run();`,
  );
  red(run, `${STRAYS.length} passed | ${STRAYS.length} failed`, "still running after 2000 ms");
  assert.deepEqual(
    run.results,
    STRAYS.flatMap((_, i) => [`A › stray ${i}: FAILED`, `A › next ${i}: ok`]),
  );
  const reports = run.stdout.split(/^A › stray \d+ => .*\n(?=error)/m).slice(1);
  assert.equal(reports.length, STRAYS.length);
  for (const report of reports) {
    assert.match(report, /(Uncaught error|Unhandled rejection): "?boom/);
  }
  logged(run, "A.beforeAll woke A.afterAll");
});

projectTest("a stray error during a beforeAll does not fail the whole group", async (project) => {
  const run = await project.runPlan(`${BOOM} testSuite("A", () => {
    beforeAll(async () => { setTimeout(boom); await sleep(20); });
    testCase("a", say("a")); testCase("b", say("b"));
  }); Rhum.run();`);
  assert.deepEqual(run.results, ["A › a: FAILED", "A › b: ok"]);
});

lifecycleTest("a stray error between cases fails the run, and names the last", async (project) => {
  const run = await project.runPlan(
    `${BOOM} testSuite("A", () => {
      afterAll(async () => { setTimeout(boom); await sleep(20); });
      testCase("x", () => {}); testCase("y", () => {});
    }); Rhum.run();`,
    "--filter=x",
  );
  red(run, "A › x ... ok", 'After "A › x" had ended: Uncaught error: boom');
});

lifecycleTest("a retry does not excuse a stray error", async (project) => {
  project.plans({
    "a_test.ts": `${BOOM} testSuite("A", () => {
      testCase("a", () => void setTimeout(boom, 50)); testCase("b", () => sleep(100));
    }); Rhum.run();`,
    "b_test.ts": `let tries = 0; testSuite("B", () => {
      testCase("a", () => { if (tries++ === 0) Promise.reject(new Error("once")); });
    }); Rhum.run();`,
  });
  red(await project.test(["--retry=2", "a_test.ts"]), 'strayed into "A › b"', "boom");
  red(await project.test(["--retry=2", "b_test.ts"]), "once");
});

projectTest("an error that the user's own listener handles fails nothing", async (project) => {
  const handlers = [
    `for (const type of ["error", "unhandledrejection"]) addEventListener(type, (event) => {
      if (!event.defaultPrevented) { log("handled"); event.preventDefault(); }
    });`,
    `addEventListener("error", (event) => { log("handled"); event.preventDefault(); }, true);
     globalThis.onunhandledrejection = (event) => { log("handled"); event.preventDefault(); };`,
    `process.on("uncaughtException", say("handled")); process.on("unhandledRejection", say("handled"));`,
  ];
  for (const handler of handlers) {
    const run = await project.runPlan(`${BOOM} testSuite("A", () => testCase("a", async () => {
      dispatchEvent(new ErrorEvent("error", { cancelable: true }));
      ${handler} setTimeout(boom); Promise.reject(1); await sleep(20);
    })); Rhum.run();`);
    green(run);
    logged(run, "handled handled");
  }
  const watched = await project.runPlan(`addEventListener("unhandledrejection", say("seen"));
    testSuite("A", () => testCase("a", () => void Promise.reject(1))); Rhum.run();`);
  red(watched, "@seen", "Unhandled rejection: 1");
});

projectTest("a plain test meets a stray error as it does without Rhum", async (project) => {
  for (
    const code of [
      `Promise.reject("boom");`,
      `setTimeout(() => { throw "boom"; }); await sleep(50);`,
    ]
  ) {
    const rest = `\nDeno.test("plain", async () => { ${code} }); Deno.test("last", () => {});`;
    const ours = await project.runPlan(
      `testSuite("A", () => testCase("a", () => {})); Rhum.run();${rest}`,
    );
    project.write({
      "a_test.ts": `const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
        Deno.test("A › a", () => {});${rest}`,
    });
    const bare = await project.test();
    red(ours, "last ... cancelled");
    assert.equal(withoutTimes(ours.stdout), withoutTimes(bare.stdout));
  }
});

lifecycleTest("under --no-isolate, a stray error leaves the other files alone", async (project) => {
  const plan = (code: string) =>
    `testSuite("A", () => testCase("a", () => { ${code} })); Rhum.run();`;
  project.plans({ "a_test.ts": plan("Promise.reject(1);"), "b_test.ts": plan("") });
  const run = await project.rhum(["--no-isolate", "--no-check"]);
  red(run, "1 passed | 1 failed");
  lacks(run.all, "cancelled");
});

projectTest("an assertion that a cleanup leaves unawaited fails its case", async (project) => {
  const run = await project.runSpec(`import { expect } from "rhum";
    it("a", () => Rhum.defer(() => void expect(sleep(5)).resolves.toBe("late")));`);
  red(run, "a ... FAILED", '"late"');
});
