// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { fixture } from "../../mod.ts";
import { green, includes, lacks, logged, red, thrown } from "../support/checks.ts";
import { lifecycleTest, projectTest } from "../support/project.ts";

const IMPORTS = `import { currentCase, expect, fixture, spyOn, tempDir } from "rhum";
  const thing = (name) => (log("+" + name), { name, [Symbol.dispose]: say("-" + name) });
  const FILE = { scope: "file" };`;
const plan = (source) => `${IMPORTS} ${source}\nRhum.run();`;

lifecycleTest("a fixture is made on demand, once a case, and ends last", async (project) => {
  const run = await project.runPlan(plan(`
    const a = fixture(() => (Rhum.defer(say("a.defer")), thing("a")));
    const b = fixture(async () => { Rhum.defer(say("b.early")); a(); await sleep(1);
      Rhum.defer(say("b.late")); return thing("b"); });
    const same = fixture(() => b());
    const never = fixture(() => thing("never"));
    testSuite("S", () => {
      afterEach(say("afterEach"));
      testCase("one", async () => {
        Rhum.defer(say("defer"));
        expect(same()).toBe(same());
        expect(await same()).toBe(await b());
      });
      testCase("two", () => { a(); });
    });`));
  green(run);
  logged(run, "+a +b afterEach defer -b b.late b.early -a a.defer +a afterEach -a a.defer");
});

projectTest("use makes fixtures ahead of beforeEach, from the outside in", async (project) => {
  const run = await project.runPlan(plan(`
    const [a, b, c] = ["a", "b", "c"].map((name) => fixture(() => thing(name)));
    testPlan("P", { use: [a] }, () => {
      beforeEach(say("plan"));
      testSuite("S", { use: [b, a] }, () => {
        beforeEach(say("each"));
        testCase("one", { use: [c] }, say("one"));
        Rhum.testEach([1], "row", { use: [c], retry: 1 }, () => log(currentCase().name.replace(" ", "")));
        Rhum.skip("skipped", () => {});
      });
    });`));
  green(run);
  logged(run, "plan +a +b +c each one -c -b -a +a +b +c each row1 -c -b -a");
});

lifecycleTest("a throw anywhere still ends each fixture once", async (project) => {
  const run = await project.runPlan(plan(`
    const a = fixture(() => thing("a"));
    const broken = fixture(async () => { a(); Rhum.defer(say("half")); await 0; fail("make")(); });
    const bad = fixture(() => ({ [Symbol.asyncDispose]: async () => fail("end")() }));
    testSuite("S", () => {
      testCase("make", { use: [broken] }, say("unreached"));
      testCase("unawaited", () => { broken(); });
      testCase("body", () => { a(); fail("body")(); });
      testCase("end", () => { a(); bad(); });
      testSuite("hook", () => { afterEach(fail("hook")); testCase("c", () => { a(); }); });
    });`));
  red(run, "0 passed | 5 failed", "Making the fixture (", "Ending the fixture (", "end broke");
  logged(run, "+a make half -a +a make half -a +a body -a +a end -a +a hook -a");
});

lifecycleTest("a timeout ends the fixtures, even one that comes late", async (project) => {
  const run = await project.runPlan(plan(`
    const a = fixture(() => thing("a"));
    const slow = fixture(async () => { a(); await sleep(400); return thing("slow"); });
    const limited = fixture(async () => { await sleep(300); return thing("limited"); }, { timeout: 50 });
    const looping = fixture(() => { Rhum.defer(say("loop")); for (;;); });
    testSuite("S", { timeout: 200 }, () => {
      testCase("hangs", () => (a(), sleep(400)));
      testCase("slow", async () => { await slow(); });
      testCase("loops", () => { looping(); });
      testCase("limited", { timeout: 0 }, () => limited());
      testCase("sound", () => { a(); });
    });`));
  red(run, "1 passed | 4 failed", "timed out after 50 ms");
  logged(run, "+a -a +a +slow -slow -a loop +limited -limited +a -a");
});

projectTest("a file's fixture is made once, and ends after the last hook", async (project) => {
  const source = (name) =>
    plan(`import { shared } from "./shared.js";
    testSuite("${name}", () => {
      afterAll(async () => log("afterAll" + (await shared()).name));
      let tries = 0;
      testCase("one", async () => { await shared(); expect(Math.random()).toBe(7); });
      testCase("two", { retry: 1 }, async () => { await shared(); expect(tries++).toBe(1); });
    });`);
  project.plans({
    "a_test.js": source("A"),
    "b_test.js": source("B"),
    "c_test.js": 'Deno.test("plain", () => { if (Math.random() === 7) throw 1; });',
    "shared.js": `${IMPORTS} export const shared = fixture(async () => {
      await sleep(1);
      spyOn(Math, "random").mockReturnValue(7);
      const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
      const timer = setInterval(() => {}, 1000);
      Rhum.defer(() => (clearInterval(timer), listener.close()));
      return thing("f");
    }, FILE);`,
  });
  const modes = [[], ["--no-isolate"], ["--shuffle=3"], ["--shuffle=3", "--no-isolate"]];
  for (const flags of [...modes, ["--filter=one"], ["--no-isolate", "--filter=/one|plain/"]]) {
    const run = await project.rhum(["-A", "--sanitize-ops", "--sanitize-resources", ...flags]);
    green(run);
    assert.match(run.log.join(" "), /^(\+f( afterAllf)+ -f ?){2}$/, `${flags}`);
  }
});

lifecycleTest("a leak beside a file's fixture is still found", async (project) => {
  const run = await project.runPlan(
    plan(`const server = fixture(() => Deno.listen({ hostname: "127.0.0.1", port: 0 }), FILE);
    testSuite("S", { sanitizeResources: true }, () => {
      testCase("sound", () => { server(); });
      testCase("leaks", () => { Deno.openSync("deno.json"); });
    });`),
    "-A",
  );
  red(run, 'A "fsFile" resource was opened during "S › leaks"');
  lacks(run.all, "tcpListener");
});

lifecycleTest("a file's fixture that failed fails each case that asks", async (project) => {
  const run = await project.runPlan(plan(`
    const now = fixture(fail("now"), FILE), later = fixture(async () => fail("later")(), FILE);
    testSuite("S", () => {
      testCase("a", () => later());
      testCase("b", () => { later(); });
      testCase("c", () => later().catch(() => {}));
      testCase("d", () => { try { now(); } catch {} });
      testCase("e", { use: [now] }, () => {});
      testCase("sound", () => {});
    });`));
  red(run, "1 passed | 5 failed");
  lacks(run.all, "2 errors");
  logged(run, "later now");
});

lifecycleTest("a cycle, or a short fixture in a long scope, names both", async (project) => {
  const run = await project.runPlan(plan(`
    const hen = fixture(async function hen_() { await sleep(1); await egg(); });
    const egg = fixture(async function egg_() { await sleep(1); await hen(); });
    const self = fixture(function self_() { return self(); });
    const short = fixture(function short_() {});
    const long = fixture(async function long_() { await sleep(1); short(); }, FILE);
    const left = fixture(async () => { await sleep(1); await right(); }), right = fixture(() => sleep(9));
    testSuite("S", () => {
      testCase("cycle", () => hen());
      testCase("both", () => Promise.all([hen(), egg()]));
      testCase("self", () => self());
      testCase("long", () => long());
      testCase("no cycle", () => Promise.all([right(), left(), short()]));
      testSuite("H", () => { beforeAll(() => short()); testCase("hook", () => {}); });
    });
    Deno.test("plain", () => short());`));
  red(run, "1 passed | 6 failed", 'a hook of "S › H", which lasts longer', "no case or hook is");
  assert.match(
    run.all,
    /"hen_" \(.*\) asks for the fixture "egg_" \(.*\) asks for the fixture "hen_"/,
  );
  assert.match(run.all, /"self_" \(.*\) asks for the fixture "self_"/);
  assert.match(run.all, /use the fixture "short_" .*, and the fixture "long_" .* lasts longer/);
});

projectTest("tempDir() is a new folder for each case, which goes with it", async (project) => {
  const run = await project.runPlan(
    plan(`testSuite("S", () => Rhum.testEach([1, 2], "row", () => {
      expect([...Deno.readDirSync(tempDir())]).toEqual([]);
      Deno.mkdirSync(tempDir() + "/a/b", { recursive: true });
      if (Deno.build.os !== "windows") Deno.chmodSync(tempDir() + "/a", 0);
      log(tempDir());
      throw new Error("planted");
    }));`),
    "-A",
  );
  red(run, "planted");
  lacks(run.all, "Ending");
  assert.equal(new Set(run.log).size, 2);
  assert.deepEqual(run.log.filter(existsSync), []);
});

Deno.test("a fixture's arguments are checked", () => {
  thrown(() => fixture(1), "Pass a function");
  thrown(() => fixture((_use) => {}), "takes a parameter");
  thrown(() => fixture(function* () {}), "generator");
  thrown(() => fixture(() => {}, "file"), "Pass one object");
  thrown(() => fixture(() => {}, { scope: "worker" }), '"case" or "file"');
  thrown(() => fixture(() => {}, { auto: true }), '"auto" is not an option');
  for (const timeout of [-1, 0.5, 2 ** 31]) thrown(() => fixture(() => {}, { timeout }), "whole");
});

lifecycleTest("a hook's or used fixture's timeout is not the case's", async (project) => {
  const run = await project.runPlan(plan(`
    const own = { timeout: 5000 };
    const base = fixture(() => sleep(500), { ...own, ...FILE });
    const slow = fixture(async () => { await base(); Rhum.defer(() => sleep(1)); });
    const ends = fixture(() => Rhum.defer(() => sleep(500)), own);
    testSuite("S", { timeout: 300 }, () => {
      for (const hook of [beforeAll, afterAll]) hook(() => sleep(500), own);
      afterEach(() => log(currentCase().errors.length));
      testCase("used", { use: [slow, ends] }, () => sleep(1));
      testCase("waits", () => sleep(900));
      testCase("blocks", () => { for (const end = Date.now() + 400; Date.now() < end;); });
      testCase("last", () => {});
    });
    testSuite("T", () => {
      beforeEach(() => sleep(500), { timeout: 20 });
      testCase("hook", say("unreached"));
    });`));
  red(run, "2 passed | 3 failed", "used ... ok", "last ... ok", "It timed out after 20 ms");
  assert.equal(run.all.split("Test timed out after 300ms").length - 1, 2, run.all);
  logged(run, "0 1 1 0");
});

projectTest("under a filter, a slow afterAll does not time the next case out", async (project) => {
  const source = `describe("A", { timeout: 300 }, () => {
      beforeAll(() => sleep(600), 5000); afterAll(() => sleep(600), 5000);
      it("chosen", () => {}); it("other", () => {});
    });
    it("chosen too", { timeout: 300 }, () => {});`;
  green(await project.runSpec(source, "--filter=chosen"), "2 passed");
});

lifecycleTest("currentCase() tells of the try, its errors and its end", async (project) => {
  const run = await project.runPlan(plan(`
    testSuite("S", { tags: ["db"] }, () => {
      afterEach(() => {
        const { name, attempt, errors, signal } = currentCase();
        log([name, attempt, errors.length, signal.aborted]);
        Rhum.defer(() => signal.aborted || log("live"));
      });
      testCase("facts", { tags: ["slow", "db"] }, () => {
        expect(currentCase()).toMatchObject({ path: ["S", "facts"], tags: ["db", "slow"] });
      });
      testCase("retried", { retry: 1 }, () => { expect(currentCase().attempt).toBe(2); });
      testCase("soft", () => { expect.soft(1).toBe(2); expect.soft(1).toBe(3); });
      testCase("unawaited", () => { expect(Promise.resolve(1)).resolves.toBe(2); });
      testCase("step", (t) => t.step("inner", () => { throw 1; }));
      testCase("timeout", { timeout: 100 }, () => {
        currentCase().signal.onabort = (event) => log(event.target.reason.message.split(" ")[2]);
        return sleep(400);
      });
    });
    testSuite("T", () => { beforeAll(() => currentCase()); testCase("shared", () => {}); });`));
  red(run, "shared by several cases");
  assert.match(run.all, /inner => \.\/a_test\.ts:\d+/);
  logged(
    run,
    `facts,1,0,false retried,1,1,false retried,2,0,false soft,1,2,false unawaited,1,1,false
    step,1,1,false out timeout,1,1,true`,
  );
});

lifecycleTest("skip() stops a case, and hides no failure", async (project) => {
  const run = await project.runPlan(plan(`
    const absent = fixture(async () => { await 0; currentCase().skip("no database"); });
    testSuite("S", () => {
      afterEach(say("after"));
      testCase("body", () => { expect.assertions(2); currentCase().skip("why"); log("unreached"); });
      testCase("fixture", { use: [absent] }, say("unreached"));
      testCase("fails", { fails: true }, () => currentCase().skip());
      testCase("failed", () => { expect.soft(1).toBe(2); currentCase().skip(); });
      testCase("condition", () => currentCase().skip(false));
      testSuite("H", () => {
        beforeEach(() => currentCase().skip("hook")); beforeEach(say("unreached"));
        testCase("c", say("unreached"));
      });
    });`));
  red(run, "4 passed | 2 failed", "use `if` for a condition");
  includes(run.all, "skipped: why ... ignored", "skipped: no database ... ignored");
  logged(run, "after ".repeat(6));
});

projectTest("bdd passes over a row's own use, tags and concurrent", async (project) => {
  const run = await project.runSpec(`${IMPORTS}
    it({ name: "a", tags: "x y", use: 3, concurrent: true, concurent: 1, fn() { spyOn(Math, "abs"); } });
    it({ name: "b", tags: ["x"], use: [fixture(say("used"))], fn: () => log(currentCase().tags) });
    describe({ name: "c", concurrent: 4, fn() { it("d", () => { spyOn(Math, "abs"); }); } });`);
  green(run, 'The field "concurrent" is passed over');
  logged(run, "used x");
});

lifecycleTest("skip() is refused where it would pass a case unchecked", async (project) => {
  const run = await project.runPlan(plan(`
    let cached;
    const need = () => cached ??= (async () => currentCase().skip("no database"))();
    testSuite("S", () => {
      testCase("first", () => need());
      testCase("second", () => need());
      testCase("retried", { retry: 1 }, () => currentCase().attempt > 1 ? currentCase().skip() : fail("try")());
      testSuite("T", () => {
        afterEach(() => currentCase().skip());
        testCase("counted", () => expect.assertions(1));
      });
    });`));
  red(run, "1 passed | 3 failed", "It met the skip() of another case");
  includes(run.all, 'skip "retried": an earlier try failed', 'skip "counted": its body has run');
});

projectTest("a value that throws for unknown members is not disposable", async (project) => {
  const run = await project.runPlan(plan(`
    const strict = () => new Proxy({}, { get(_, key) { if (key !== "then") throw new Error("unknown"); } });
    const use = [fixture(strict), fixture(async () => (Rhum.defer(say("deferred")), strict()))];
    testSuite("S", { use }, () => testCase("a", say("a")));`));
  green(run, "1 passed");
  logged(run, "a deferred");
});

projectTest("a file's fixture that never ends is named, and the others end", async (project) => {
  const source = (work) =>
    plan(`const sound = fixture(() => thing("sound"), FILE);
    const stuck = fixture(function stuck() { ${work}; Rhum.defer(() => new Promise(() => {})); }, FILE);
    testSuite("S", { use: [sound, stuck] }, () => testCase("a", () => {}));`);
  const idle = await project.runPlan(source(""));
  red(idle, 'Ending the fixture "stuck"', "nothing is left to settle");
  logged(idle, "+sound -sound");
  project.plans({ "a_test.ts": source("setInterval(() => {}, 1000)") });
  const busy = await project.link({ rhum: { timeout: 4000 } }).rhum(["--no-check"]);
  red(busy, 'Ending the fixture "stuck"', "timed out after 5000 ms");
  includes(busy.all, "@-sound");
});
