import assert from "node:assert/strict";
import { green, lacks, logged, red } from "../support/checks.ts";
import { lifecycleTest, projectTest } from "../support/project.ts";

lifecycleTest("after hooks run whatever threw, and each error names its hook", async (project) => {
  const run = await project.runPlan(`
    testPlan("P", () => {
      testSuite("A", () => {
        beforeAll(fail("open"));
        beforeAll(say("unreached"));
        afterAll(say("A.afterAll"));
        afterEach(say("unreached"));
        testCase("a", say("unreached"));
        testSuite("N", () => { hooks("unreached"); testCase("b", say("unreached")); });
      });
      testSuite("B", () => {
        beforeEach(fail("in"));
        afterEach(fail("out1"));
        afterEach(say("out2"));
        testCase("c", say("unreached"));
      });
      testSuite("C", () => {
        afterAll(fail("close"));
        testCase("d", () => { throw undefined; });
      });
      testSuite("D", () => { testCase("e", () => Promise.reject()); testCase("f", say("f")); });
    }); Rhum.run();`);
  red(run, "1 passed | 5 failed", "1. undefined");
  logged(run, "open A.afterAll in out1 out2 close f");
  assert.match(run.all, /beforeAll hook of suite "P › A" \(\S+a_test.ts:4:9\) threw: open broke/);
  assert.match(run.all, /1\. The beforeEach hook of suite "P › B".*\n +2\. The afterEach hook/);
  assert.match(run.all, /2\. The afterAll hook of suite "P › C".*close broke/);
});

lifecycleTest(
  "a failed beforeAll is tried once, however Deno orders and repeats",
  async (project) => {
    const run = await project.runPlan(
      `testSuite("A", () => {
      beforeAll(fail("open")); afterAll(say("close"));
      for (const name of "abcd") testCase(name, say("unreached"));
    });
    testSuite("B", () => { for (const name of "abcd") testCase(name, () => {}); });
    Rhum.run();`,
      "--shuffle=3",
      "--retry=1",
    );
    red(run, "4 passed | 4 failed");
    logged(run, "open close");
  },
);

projectTest("one error keeps its identity, and several put the case's first", async (project) => {
  const run = await project.runPlan(`
    const own = new Error("own"), other = new Error("other");
    class Watcher extends RhumRunner {
      register(definition) {
        super.register({ ...definition, fn: (t) => definition.fn(t).catch((error) => {
          log(error === own || [error.name, error.errors[0] === own, error.errors[1].cause === other]);
        }) });
      }
    }
    const r = new Watcher();
    r.testSuite("one", () => r.testCase("a", () => { throw own; }));
    r.testSuite("two", () => {
      r.afterEach(() => { throw other; });
      r.testCase("a", () => { throw own; });
    });
    r.run();`);
  logged(run, "true AggregateError,true,true");
});

lifecycleTest("a closing that fails late fails the run, not the next case", async (project) => {
  project.plans({
    "a_test.ts": `
    testSuite("A", () => { afterAll(fail("close")); testCase("x1", say("x1")); testCase("y", () => {}); });
    testSuite("B", () => testCase("x2", say("x2")));
    Rhum.run();`,
  });
  const run = await project.test(["--filter=x"]);
  red(run, 'afterAll hook of suite "A"', "close broke", "B › x2 ... ok");
  logged(run, "x1 close x2");
  red(await project.test(["--filter=x1"]), "close broke");
});

lifecycleTest("a case that times out or never settles is cleaned up once", async (project) => {
  const run = await project.runPlan(`
    testSuite("A", () => {
      hooks("A");
      afterEach(async () => { await sleep(1); log("out"); });
      testCase("spin", { timeout: 200 }, () => { Rhum.defer(say("deferred")); for (;;); });
      let wake;
      testCase("hang", { timeout: 200 }, async () => {
        const timer = setInterval(() => {}, 1000);
        await new Promise((resolve) => wake = resolve);
        clearInterval(timer);
        log("woke");
      });
      testCase("waker", async () => { wake(); await sleep(5); Rhum.defer(say("mine")); });
      testCase("never", () => new Promise(() => {}));
    });
    Deno.test("plain", say("plain"));
    Rhum.run();
    testSuite("B", () => testCase("b", say("b")));
    Rhum.run();`);
  red(run, "timed out after 200ms", "3 passed | 3 failed");
  logged(run, "plain A.beforeAll out deferred out woke out mine out A.afterAll b");
});

lifecycleTest("a hook that hangs is named, and the cleanup goes on past it", async (project) => {
  const run = await project.runPlan(`
    const hang = () => new Promise(() => {});
    testSuite("A", () => {
      beforeAll(hang); afterAll(say("A.afterAll"));
      testCase("a", say("unreached")); testCase("b", say("unreached"));
    });
    testSuite("B", () => {
      afterEach(hang); afterEach(fail("out")); afterAll(say("B.afterAll"));
      testCase("c", fail("c"));
    });
    testSuite("C", () => {
      afterEach(hang); afterAll(say("C.afterAll"));
      testCase("d", hang);
    });
    Rhum.run();`);
  red(run, 'beforeAll hook of suite "A" did not finish', "c broke", "out broke", "after 5000 ms");
  assert.match(run.all, /afterEach hook of suite "B" \(\S+:8:7\) did not finish/);
  logged(run, "A.afterAll c out B.afterAll C.afterAll");
  assert.equal(run.all.match(/^ +\d\. "C › d" did not finish, and also failed/gm)?.length, 1);
});

lifecycleTest("Deno's own hooks cannot keep a group from closing", async (project) => {
  const run = await project.runPlan(
    `testSuite("A", () => { hooks("A"); testCase("x", () => {}); testCase("y", () => {}); });
    Rhum.run();
    Deno.test.afterAll(fail("theirs"));`,
    "--filter=x",
  );
  red(run, "theirs broke");
  logged(run, "A.beforeAll A.afterAll theirs");
});

lifecycleTest("an assertion in a group's body decides the run", async (project) => {
  project.plans({
    "passes_test.ts": `testSuite("A", () => Rhum.asserts.assertEquals(1, 1)); Rhum.run();`,
    "sync_test.ts": `testSuite("A", () => Rhum.asserts.fail("at once")); Rhum.run();`,
    "late_test.ts":
      `testSuite("A", async () => { await sleep(100); Rhum.asserts.fail("later"); }); Rhum.run();`,
  });
  const run = await project.test();
  red(run, "at once", "later", "2 failed");
  lacks(run.all, "passes_test.ts (uncaught");
  green(await project.test(["passes_test.ts"]));
});

lifecycleTest(
  "if Deno's own afterEach throws first, the next case finishes the cleanup",
  async (project) => {
    const run = await project.runPlan(`
    testSuite("A", () => {
      afterEach(say("out"));
      testCase("never", { permissions: "inherit" }, () => new Promise(() => {}));
      testCase("b", say("b"));
    }); Rhum.run();
    Deno.test.afterEach(fail("theirs"));`);
    red(run);
    logged(run, "theirs out b out theirs");
  },
);

lifecycleTest("no frame of Rhum's lies beneath the user's", async (project) => {
  const run = await project.runPlan(`
    const late = async () => { await sleep(1); throw new Error("late"); };
    testSuite("A", () => { testCase("a", fail("a")); testCase("b", late); });
    testSuite("B", () => { beforeAll(fail("open")); afterAll(late); testCase("c", () => {}); });
    testSuite("C", () => { afterEach(fail("out")); testCase("d", () => Rhum.defer(fail("d"))); });
    Rhum.testSuite("D", () => Rhum.testEach([1], "row", fail("row")));
    Rhum.run();
    const bdd = await import("rhum/bdd");
    bdd.it.each([1])("each", fail("each"));
    bdd.describe("E", () => { bdd.beforeEach(fail("timed"), 900); bdd.it("e", () => {}); });`);
  red(run, "0 passed | 7 failed");
  const frames = run.stdout.match(/^ +at .*file:.*/gm)!;
  assert.equal(frames.length, 9, run.stdout);
  assert.deepEqual(frames.filter((frame) => !frame.includes("a_test.ts")), []);
});

lifecycleTest("a store that a hook enters reaches the case", async (project) => {
  const run = await project.runPlan(`
    const storage = new (await import("node:async_hooks")).AsyncLocalStorage();
    testSuite("A", () => {
      beforeEach(() => storage.enterWith("entered"));
      afterEach(() => log(storage.getStore()));
      testCase("a", async () => { await sleep(1); log(storage.getStore()); });
    }); Rhum.run();`);
  logged(run, "entered entered");
});
