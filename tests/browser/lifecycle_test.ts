// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { anyBrowserTest, partOf, sharedRun } from "../support/browsers.ts";
import { green, includes, lacks, logged, red } from "../support/checks.ts";

const pageTest = sharedRun();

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

/** Compares the verdicts, the order and the lines of the failures. */
function assertSame(inPage, inDeno) {
  const places = ({ stdout }) => stdout.match(/.* => .*?(?=:\d+$)/gm);
  const facts = (run) => [run.results, run.log, places(run)];
  red(inPage, "A | x doubles ... ok");
  assert.deepEqual(facts(inPage), facts(inDeno), inPage.all);
}

pageTest(
  "a page gives the verdicts and the order that Deno gives",
  (project) => project.plans({ "plan_test.browser.ts": PLAN }),
  async (part, _, project) => {
    const run = await project.plans({ "plan_test.ts": PLAN }).rhum(["--no-check", "--flat"]);
    const inPage = part("plan_test.browser.ts");
    inPage.stdout = inPage.stdout.replaceAll(".browser.ts", ".ts");
    assertSame(inPage, partOf(run, "plan_test.ts"));
  },
);

// The test's isolate acts on these flags, whichever the browser.
anyBrowserTest(
  "flags choose, order and repeat a page's cases as they do Deno's",
  async (project) => {
    project.plans({ "a_test.ts": PLAN });
    for (
      const row of [["--retry=1", "--shuffle=4"], ["--filter=x", "--repeats=1"], ["--fail-fast"]]
    ) {
      const flags = ["--no-check", "--flat", "a_test.ts", ...row];
      const [inPage, inDeno] = [
        await project.rhum(["--browser", ...flags]),
        await project.rhum(flags),
      ];
      red(inPage, /^FAILED \|.* failed/m.exec(inDeno.stdout)[0]);
      assertSame(inPage, inDeno);
    }
  },
);

anyBrowserTest("a retry excuses in a page only what it excuses in Deno", async (project) => {
  const once = "let n = 0; const once = () => { if (n++ === 0) throw new Error('once'); };";
  const stray = "const stray = () => n || void Promise.reject(new Error('stray'));";
  const rows = [
    ['Deno.test("a", once);'],
    ...["beforeAll", "beforeEach", "afterEach"]
      .map((hook) => [`Deno.test.${hook}(once); Deno.test("a", () => {});`, "once"]),
    ['Deno.test("a", async () => { setTimeout(once); await sleep(20); });', "once"],
    [
      'Deno.test("a", (t) => t.step("s", async () => { await sleep(20); stray(); once(); }));',
      "stray",
    ],
  ];
  const files = rows.map((_, i) => `f${i}_test.ts`);
  project.plans(Object.fromEntries(rows.map(([source], i) => [files[i], once + stray + source])));
  const flags = ["--no-check", "--retry=1", ...files];
  for (
    const run of [await project.test(flags), await project.rhum(["--browser", "--flat", ...flags])]
  ) {
    rows.forEach(([, cause], i) => {
      const part = partOf(run, files[i]);
      if (!cause) return green(part, "attempt 1 failed", "Error: once", "a ... ok");
      red(part);
      assert.match(part.all, new RegExp(`^error: (\\(in promise\\) )?Error: ${cause}$`, "m"));
      lacks(part.all, "a ... ok");
      assert.doesNotMatch(part.all, /^(Screenshot: .*)\n+\1/m);
    });
  }
});

pageTest(
  "a case that loses its page fails, and the rest run in a new one",
  (project) =>
    project.plans({
      "lost_test.browser.ts": `log("load"); testSuite("S", () => {
      hooks("S"); afterEach(say("out"));
      testCase("hangs", { timeout: 300 }, () => (Rhum.defer(say("deferred")), new Promise(() => {})));
      testCase("spins", { timeout: 300 }, () => { log("spin"); for (;;); });
      testCase("leaves", async () => { location.href = "/elsewhere"; await sleep(5000); });
      testCase("asks", () => { alert("hello"); log(confirm("sure?")); });
    });
    testSuite("T", () => testCase("reloads", () => location.reload()));
    testSuite("U", () => testCase("last", () => {}));
    Rhum.run();`,
    }),
  (part, { whole }) => {
    const result = part("lost_test.browser.ts");
    // The first load is printed before the file's part begins.
    assert.equal(whole.log.filter((line) => line === "load").length, 5);
    red(result, 'alert("hello") was dismissed');
    assert.deepEqual(result.stdout.match(/(?<=^error: Error: ).*?(?= Call |$)/gm), [
      "Test timed out after 300ms.",
      "Test timed out after 300ms. The page no longer answers, as in an endless loop.",
      "The page navigated away.",
      "The page navigated away.",
    ], result.all);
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
      `S.beforeAll out deferred S.afterAll load S.beforeAll spin load S.beforeAll
    load S.beforeAll false out S.afterAll load`,
    );
  },
);

const FORGOTTEN = 'testSuite("S", () => testCase("forgotten", () => {}));';
const SOUND = 'testSuite("G", () => testCase("sound", () => {})); Rhum.run();';
const UNRUNNABLE = [
  [
    'import { readFileSync } from "./lib/files.ts"; log(readFileSync);',
    "lib/files.ts imports node:fs, which a browser lacks",
  ],
  ['import { absent } from "./lib/none.ts"; log(absent);', 'for import "absent"'],
  [FORGOTTEN, "Add Rhum.run() at the end"],
  [
    '\nDeno.test("unreached", () => {}); throw new Error("at load");',
    '> 2 | Deno.test("unreached"',
  ],
  [
    'Promise.reject(new Error("rejected at load")); Deno.test("e", () => {});',
    "Error: rejected at load",
  ],
  [
    `import { fakeCommand, fakeEnv, importWith, mockModule } from "rhum/fakes";
    for (const fake of [fakeCommand, fakeEnv, importWith, mockModule]) Deno.test(fake.name, () => fake({}));`,
    ...["fakeCommand", "fakeEnv", "importWith", "mockModule"].map((name) =>
      `Cannot use ${name}() in a browser`
    ),
  ],
];

pageTest(
  "a file that cannot run is red, with its cause",
  (project) =>
    project.write({
      "lib/files.ts": 'export { readFileSync } from "node:fs";',
      "lib/none.ts": "export {};",
    })
      .plans(Object.fromEntries(UNRUNNABLE.map(([source], i) => [`m${i}_test.browser.ts`, source])))
      .plans({ "sound_test.browser.ts": SOUND }),
  (part) => {
    UNRUNNABLE.forEach(([, ...causes], i) => {
      const result = part(`m${i}_test.browser.ts`);
      red(result, ...causes);
      lacks(result.all, "localhost", "... ok");
    });
    green(part("sound_test.browser.ts"), "G | sound ... ok");
  },
);

pageTest(
  "an import line in a template string or a comment is only text",
  (project) =>
    project.link().write({
      "text_test.browser.ts": [
        "const source = `",
        'import "node:fs";',
        'import { join } from "node:path";',
        "`;",
        '/*!\nimport "node:os";\n*/',
        'Deno.test("a", () => console.log("@" + JSON.stringify(source)));',
      ].join("\n"),
    }),
  (part) => {
    const result = part("text_test.browser.ts");
    green(result, "a ... ok");
    const source = '\nimport "node:fs";\nimport { join } from "node:path";\n';
    assert.deepEqual(result.log, [JSON.stringify(source)]);
  },
);

anyBrowserTest("a filter does not hide a plan that never runs", async (project) => {
  project.plans({ "a_test.browser.ts": FORGOTTEN, "b_test.browser.ts": SOUND });
  const run = await project.rhum(["--browser", "--no-check", "--filter=sound"]);
  red(run, "1 passed");
  includes(run.all, "Add Rhum.run() at the end");
});
