// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { browserTest } from "../support/browsers.ts";
import { includes, lacks, logged, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const PLAN = `import { expect, spyOn } from "rhum"; import * as bdd from "rhum/bdd";
  import { fakeFetch, fakeTime } from "rhum/fakes";
  let tries = 0;
  const real = [Math.random, setTimeout, fetch];
  testPlan("P", () => {
    hooks("P");
    for (const name of "AB") testSuite(name, () => {
      hooks(name); beforeEach(say("in")); afterEach(say("out"));
      testCase("x doubles", async () => {
        spyOn(Math, "random"); fakeTime(); Rhum.defer(say("deferred"));
        fakeFetch().on("GET", "/a", [1]);
        log(await (await fetch("http://127.0.0.1/a")).json());
      });
      testCase("x flaky", () => { if (tries++ === 0) throw new Error("first try"); });
      testCase("undone", () => expect([Math.random, setTimeout, fetch]).toEqual(real));
      Rhum.skip("skipped", fail("skipped"));
    });
  });
  testSuite("S", () => {
    testCase("rejects", () => void Promise.reject(new Error("stray rejection")));
    testCase("throws", async () => { setTimeout(fail("timer")); await sleep(20); });
    testCase("handled", async () => {
      addEventListener("error", (event) => event.preventDefault(), { once: true });
      setTimeout(fail("handled")); await sleep(20);
    });
    testCase("unawaited", () => void expect(sleep(5)).resolves.toBe(1));
    testCase("steps", async (t) => { log(await t.step("s", (u) => u.step("bad", fail("step")))); });
    testCase("inverted", { fails: true }, fail("inverted"));
  });
  Rhum.run();
  bdd.describe("D", () => { bdd.afterAll(say("D.afterAll")); bdd.it("x it", say("it")); });
  Deno.test("x plain", say("plain"));
  Deno.test.afterEach(say("|"));`;

browserTest(
  "a page gives the verdicts and the order that Deno gives",
  async (project, run, kind) => {
    project.plans({ "a_test.ts": PLAN });
    const rows = [[], ["--retry=1", "--shuffle=4"], ["--filter=x", "--repeats=1"], ["--fail-fast"]];
    for (const flags of kind === "firefox" ? rows.slice(0, 2) : rows) {
      const theirs = await project.rhum(["--no-check", "--flat", ...flags]);
      const ours = await run("a_test.ts", ...flags);
      const summary = ({ stdout }) => /^FAILED \|.* failed/m.exec(stdout)?.[0];
      red(ours, summary(theirs), "A | x doubles ... ok");
      assert.deepEqual([ours.results, ours.log], [theirs.results, theirs.log], ours.all);
      const places = ({ stdout }) => stdout.split(" FAILURES ")[1].match(/.* => .*:\d+(?=:)/g);
      assert.deepEqual(places(ours), places(theirs));
    }
  },
);

projectTest("a retry excuses in a page only what it excuses in Deno", async (project) => {
  const once = "let n = 0; const once = () => { if (n++ === 0) throw new Error('once'); };";
  const sources = [
    'Deno.test("a", once);',
    ...["beforeAll", "beforeEach", "afterEach"]
      .map((hook) => `Deno.test.${hook}(once); Deno.test("a", () => {});`),
    'Deno.test("a", async () => { setTimeout(once); await sleep(20); });',
    'Deno.test("a", (t) => t.step("s", async () => { await sleep(20); stray(); once(); }));',
  ];
  const stray = "const stray = () => n || void Promise.reject(new Error('stray'));";
  project.plans(Object.fromEntries(sources.map((s, i) => [`f${i}_test.ts`, once + stray + s])));
  for (const i of sources.keys()) {
    const flags = ["--no-check", "--retry=1", `f${i}_test.ts`];
    const runs = await Promise.all([project.test(flags), project.rhum(["--browser", ...flags])]);
    assert.deepEqual(runs.map(({ code }) => code), i === 0 ? [0, 0] : [1, 1], runs[1].all);
  }
});

browserTest(
  "a case that loses its page fails, and the rest run in a new one",
  async (project, run) => {
    project.plans({
      "a_test.browser.ts": `log("load"); testSuite("S", () => {
      hooks("S"); afterEach(say("out"));
      testCase("hangs", { timeout: 300 }, () => (Rhum.defer(say("deferred")), new Promise(() => {})));
      testCase("spins", { timeout: 300 }, () => { log("spin"); for (;;); });
      testCase("leaves", async () => { location.href = "/elsewhere"; await sleep(5000); });
      testCase("asks", () => { alert("hello"); log(confirm("sure?")); });
    });
    testSuite("T", () => testCase("reloads", () => location.reload()));
    testSuite("U", () => testCase("last", () => {}));
    Rhum.run();`,
    });
    const result = await run();
    red(
      result,
      "timed out after 300ms",
      "endless loop",
      "navigated away",
      'alert("hello") was dismissed',
    );
    assert.deepEqual(result.results, [
      "S | hangs: FAILED",
      "S | spins: FAILED",
      "S | leaves: FAILED",
      "S | asks: ok",
      "T | reloads: FAILED",
      "U | last: ok",
    ]);
    logged(
      result,
      `load S.beforeAll out deferred S.afterAll load S.beforeAll spin load S.beforeAll
    load S.beforeAll false out S.afterAll load`,
    );
  },
);

browserTest("a file that cannot run is red, with its cause", async (project, run) => {
  project.write({ "lib/files.ts": 'export { readFileSync } from "node:fs";' })
    .plans({
      "a_test.browser.ts": 'import { readFileSync } from "./lib/files.ts"; log(readFileSync);',
      "b_test.browser.ts": 'import { absent } from "./lib/files.ts"; log(absent);',
      "c_test.browser.ts": 'testSuite("S", () => testCase("forgotten", () => {}));',
      "d_test.browser.ts": '\nDeno.test("unreached", () => {}); throw new Error("at load");',
      "e_test.browser.ts":
        'Promise.reject(new Error("rejected at load")); Deno.test("e", () => {});',
      "f_test.browser.ts": `import { fakeCommand, fakeEnv, importWith } from "rhum/fakes";
      for (const fake of [fakeCommand, fakeEnv, importWith]) Deno.test(fake.name, () => fake({}));`,
      "g_test.browser.ts": 'testSuite("G", () => testCase("sound", () => {})); Rhum.run();',
    });
  const result = await run();
  red(
    result,
    "lib/files.ts imports node:fs, which a browser lacks",
    'for import "absent"',
    "Add Rhum.run() at the end",
    '> 2 | Deno.test("unreached"',
    "rejected at load",
    ...["fakeCommand", "fakeEnv", "importWith"].map((name) => `Cannot use ${name}() in a browser`),
    "1 passed | 8 failed",
  );
  lacks(result.all, "localhost");
  const filtered = await run("c_test.browser.ts", "g_test.browser.ts", "--filter=sound");
  red(filtered, "1 passed");
  includes(filtered.all, "Add Rhum.run() at the end");
});
