import assert from "node:assert/strict";
import { green, lacks, logged, red } from "../support/checks.ts";
import { refusesEach } from "../support/misuses.ts";
import { projectTest, ROOT } from "../support/project.ts";

projectTest("every form of arguments compiles, and declares what it says", async (project) => {
  const run = await project.link().deno(["test", `${ROOT}/tests/types/bdd.ts`]);
  green(run);
  const groups = (lead: string, names: string) => names.split(" ").map((name) => lead + name);
  assert.deepEqual(run.results.map((line) => line.replace(/( › in)?: ok$/, "")), [
    ...groups("", "1 2 3 named 5 6 named 8 A B C body E F body H"),
    ...groups("flat › ", "1 2 named 4 5 named 7"),
    "flat › A › named",
    ...groups("flat › ", "B C body E F body H"),
    "ignored: ignored",
    "skipped › in: ignored",
    ...["row 1", "row 2", "const 1", "field 1", "group x › X", "1 is not 2"],
  ]);
});

projectTest(
  "hooks run around each case at any depth, wherever they are declared",
  async (project) => {
    project.specs({
      "a_test.ts": `
    it("top", say("top"));
    describe("A", { beforeEach: [say("in1"), say("in2")], afterAll: say("A.option") }, () => {
      describe("N", () => { it("deep", say("deep")); afterEach(say("N.out")); });
      beforeEach(say("in3"));
      hooks("A");
    });
    hooks("file"); beforeEach(say("in")); afterEach(say("out"));
    Rhum.testSuite("plan", () => Rhum.testCase("own", say("own"))); Rhum.run();
    Deno.test("plain", say("plain"));`,
    });
    const deep = "A.beforeAll in in1 in2 in3 deep N.out out A.option A.afterAll";
    logged(await project.test(), `own plain file.beforeAll in top out ${deep} file.afterAll`);
    logged(await project.test(["--filter=deep"]), `file.beforeAll ${deep} file.afterAll`);
    logged(await project.test(["--filter=top"]), "file.beforeAll in top out file.afterAll");
  },
);

projectTest("cases added through handles run with their group, opened once", async (project) => {
  const run = await project.runSpec(`
    const a = describe("A", () => hooks("A")), b = describe("B", { afterAll: say("B.end") });
    const off = describe.skip("off"), empty = describe.skip("empty");
    it("top", say("top"));
    it(b, "1", say("b1")); it(a, "1", say("a1")); it(off, "1", say("unreached"));
    describe("C", () => { it({ ...a }, "2", say("a2")); it("c", say("c")); });
    it(b, "2", say("b2"));`);
  green(run);
  logged(run, "A.beforeAll a1 a2 A.afterAll b1 b2 B.end top c");
  const ignored = run.results.filter((line) => line.endsWith("ignored"));
  assert.deepEqual(ignored, ["off › 1: ignored", "empty: ignored"]);
});

projectTest(
  "this is copied into each group and case, and shared with its hooks",
  async (project) => {
    const run = await project.runSpec(`
    function show() { log(Object.keys(this).join("+") || "none"); }
    const set = (key) => function () { this[key] = true; };
    beforeAll(set("file")); afterAll(show);
    describe("A", () => {
      beforeAll(show); beforeAll(set("A")); beforeEach(set("each"), 100); afterEach(show); afterAll(show);
      it("a", set("a"));
      describe("N", { beforeAll: set("N") }, () => it.each([1])("n", set("n")));
      it("b", () => {});
    });
    it("top", show);
    Rhum.testSuite("plan", () => Rhum.testCase("own", function () { log(this); })); Rhum.run();`);
    green(run);
    logged(run, "undefined file file+A+each+a file+A+N+each+n file+A+each file+A file file");
  },
);

projectTest("snapshots keep std's keys, in and out of CI", async (project) => {
  const cases = `
    const snap = async (t) => { await t.assertSnapshot(1); await t.step("s", (s) => s.assertSnapshot(2)); };
    it("top", snap); describe("A", () => describe("B", () => it("c", snap)));`;
  const stored = (lead: string) =>
    "export const snapshot = {};\n" +
    ["top", "A > B > c"].map((key) =>
      `\nsnapshot[\`${lead}${key} 1\`] = \`1\`;\n\nsnapshot[\`${lead}${key} > s 1\`] = \`2\`;\n`
    ).join("");
  project.specs({ "a_test.ts": cases, "b_test.ts": `afterEach(() => {});${cases}` }).write({
    "__snapshots__/a_test.ts.snap": stored(""),
    "__snapshots__/b_test.ts.snap": stored("global > "),
  });
  green(await project.test(), "A › B › c ... ok", "4 passed");
  green(await project.test(["--allow-env"], { CI: "1" }), "A | B | c ... ok", "4 passed");
});

projectTest(
  "a top-level it is a case: its spies are undone and its counts checked",
  async (project) => {
    const run = await project.runSpec(`import { expect, spyOn } from "rhum";
    it("spies", () => { spyOn(Math, "abs").mockReturnValue(7); Rhum.defer(say("deferred")); });
    it("after", () => log(Math.abs(-1)));
    it("counts", () => expect.assertions(1));`);
    red(run, "2 passed | 1 failed", "counts => ./a_test.ts:4:5");
    logged(run, "deferred 1");
  },
);

projectTest("modifiers chain, and reports point at the user's line", async (project) => {
  const run = await project.runSpec(`
    it.skipIf("").runIf(1)("runs", fail("a"));
    it.each([1])("row %i", fail("b"));
    it.skip.each([1])("skipped %i", fail("no"));
    it.skipIf(1).only("if", fail("no")); it.runIf(0)("unless", fail("no"));
    it.todo("todo"); describe.todo("todo group");
    describe.skipIf(true).each([1])("group %i", () => it.only("in", fail("no")));
    it("slow", () => sleep(2000), 20);
    describe("slow hook", () => { beforeEach(() => sleep(2000), 20); it("in", fail("no")); });`);
  red(run, "0 passed | 4 failed | 6 ignored", "timed out after 20ms", "timed out after 20 ms");
  assert.match(run.all, /runs => \.\/a_test.ts:2:/);
  assert.match(run.all, /row 1 => \.\/a_test.ts:3:/);
  logged(run, "a b");
});

projectTest("only covers the file", async (project) => {
  const run = await project.runSpec(`
    describe("A", () => { it.only.each([1])("a", say("a")); it("b", say("b")); });
    describe("B", () => it("c", say("c")));
    describe.only("C", () => it("d", say("d")));`);
  red(run, '"only" option was used');
  logged(run, "a d");
});

projectTest("a case marked fails passes only if its body throws", async (project) => {
  const run = await project.runSpec(`import { expect, fn } from "rhum";
    it.fails("ok throws", fail("a"));
    it.failing("ok rejects", () => Promise.reject());
    it.fails("ok strict", () => { expect.assertions(1); fn().mockStrict()(); });
    it.fails("passes", () => {});
    it.fails("hangs", () => sleep(500), 20);
    it.fails("strays", () => { Promise.reject(1); throw 2; });
    it.fails("cleanup", () => { Rhum.defer(fail("b")); throw 2; });
    describe("hook", () => { beforeEach(fail("c")); it.fails("throws", fail("unreached")); });
    Rhum.testSuite("plan", { fails: true }, () => {
      Rhum.testCase("ok throws", fail("d")); Rhum.testCase("passes", () => {});
    }); Rhum.run();`);
  red(run, "4 passed | 6 failed", "expected to fail, but its body did not throw");
  for (const line of run.results) assert.equal(line.endsWith(": ok"), /\bok /.test(line), line);
});

projectTest("the tree and both name filters work", async (project) => {
  project.specs({
    "a_test.ts": `it("a", say("top")); it("not a", say("other"));
      describe("A", () => { it("a", say("Aa")); describe("B", () => it("b", say("Bb"))); });`,
  });
  const rhum = (...flags: string[]) => project.rhum(["--no-check", ...flags]);
  green(await rhum(), "\na ...", "\nA\n    a ...", "\n    B\n        b ...");
  logged(await rhum("--filter-test-case=a"), "top Aa");
  logged(await rhum("--filter-test-suite=A"), "Aa Bb");
  logged(await rhum("--filter-test-suite=A", "--filter-test-case=a"), "Aa");
  red(await rhum("--filter-test-suite=a"), "Cannot find a case");
});

projectTest("under --no-isolate, top-level hooks keep to their file", async (project) => {
  project.specs({
    "a_test.ts": `hooks("a"); beforeEach(say("a.in")); it("a", (t) => log(t.name.length));`,
    "b_test.ts": `beforeEach(say("b.in")); it("lost", say("lost")); throw new Error("no");`,
    "c_test.ts": `it("c", (t) => log(t.name));`,
  });
  const run = await project.rhum(["--no-isolate", "--no-check"]);
  red(run, "2 passed | 1 failed", "in one isolate");
  logged(run, `a.beforeAll a.in ${"global > a".length} a.afterAll c`);
});

const noop = "() => {}";
/** Each has its fault on line 2. */
const MISUSES = [
  [`\nit("a");`, "Pass a function"],
  [`\nit();`, "Pass a function"],
  [`\nit(5, ${noop});`, "Pass a name first"],
  [`\nit("a", 5, ${noop});`, "Pass an object"],
  [`\nit("a", ${noop}, { timeout: 5 });`, "(name, fn, timeout)"],
  [`\nit("a", ${noop}, -1);`, "Make it a whole number"],
  [`\nit("a", { timout: 5 }, ${noop});`, '"timout" is not an option'],
  [`\nit("a", { beforeEach() {} }, ${noop});`, '"beforeEach" is not an option'],
  [`\nit("a", (done) => {});`, 'named "done"'],
  [`\nit("a", function* () {});`, "Use an async function"],
  [`\ndescribe("a", function* () {});`, "Use an async function"],
  [`\nit({ suite: {}, name: "a", fn() {} });`, "what describe() returned"],
  [`\ndescribe("A", { beforeAll: [5] });`, "Pass a function"],
  [`\nafterEach(function (done) {}, 50);`, 'named "done"'],
  [`\nbeforeEach();`, "Pass a function"],
  [`\nit.each([])("a", ${noop});`, "at least one row"],
  [`\nit.each("a", [1], ${noop});`, ".each(rows)(title, fn)"],
  [`\nit.each([[1]])("a", (n, done) => {});`, 'named "done"'],
  [`\nit.each([1])("a");`, "Pass a function"],
  ["\nit.each`a | b ${1}`;", "for each heading"],
  [`\nit.runIf(true, "a", ${noop});`, ".runIf(condition)(name, fn)"],
  [`\ndescribe.only.skipIf("a", ${noop});`, ".skipIf(condition)(name, fn)"],
  [`\nit.runIf()("a", ${noop});`, "only the condition"],
  [`\nit({ name: "a", input: 1, timout: 5, fn() {} });`, '"timout" is not an option'],
  [`\nit({ name: "a", sanitiseOps: true, fn() {} });`, '"sanitiseOps" is not an option'],
  [`\nit({ name: "a", repeast: 2, fn() {} });`, '"repeast" is not an option'],
  [`\ndescribe({ name: "a", aftereachs() {} });`, '"aftereachs" is not an option'],
  [`\nit({ name: "a", afterEach() {}, fn() {} });`, '"afterEach" is not an option'],
  [`\nit("a", { sequential: true }, ${noop});`, '"sequential" is not an option'],
  [`\nit.skipIf(() => false)("a", ${noop});`, "always truthy"],
  [`Rhum.testSuite("S", () => {\nit("a", ${noop}); });`, "inside a testPlan() or testSuite()"],
  [`Rhum.testSuite("S", () => {\nbeforeEach(${noop}); });`, "inside a testPlan() or testSuite()"],
  [`\nconst nest = () => describe("S", nest); nest();`, "more than 100 deep"],
];

/** These are found only once the file has moved on, which a shared isolate does in its own way. */
const LATE_MISUSES = [
  [`\nit.each([1]);`, "no title and function"],
  ["it.skip('a', () => {});\ndescribe.each`a ${1}`;", "no title and function"],
  [`describe("A", async () => { await null;\nit("a", ${noop}); });`, "before the first await"],
  [
    `describe("A", async () => { await sleep(50);\nafterAll(${noop}); });`,
    "before the first await",
  ],
  [`it("a", () => {\nit("b", ${noop}); });`, "or use t.step()"],
  [`it("a", () => {\nafterEach(${noop}); });`, "a case is already running"],
  [`Deno.test("plain", () => {\nit("a", ${noop}); });`, "already loaded"],
];

projectTest("each misuse fails its file with the user's line and the mend", async (project) => {
  const write = (files: Record<string, string>) => project.specs(files);
  await refusesEach(write, MISUSES, LATE_MISUSES);
});

projectTest("a case is not lost when rhum/bdd itself is imported too late", async (project) => {
  project.link().write({
    "a_test.ts":
      `Deno.test("plain", async () => { (await import("rhum/bdd")).it("lost", () => {}); });`,
  });
  const run = await project.test();
  red(run, "Cannot ");
  lacks(run.all, "lost ... ok");
});

projectTest("a definition may hold a row's own data, as in std", async (project) => {
  const run = await project.runSpec(`
    const row = { name: "a", input: 1, time: 2, fail: true };
    it({ ...row, fn: say("1") }); it(row, say("2")); it("b", { input: 1, fn: say("3") });
    it({ ...row, skip: true, fn: fail("skipped") });
    describe({ ...row, afterAll: say("5"), fn: () => it("c", say("4")) });
    const table = it.each([6]); describe("later", () => table("%i", log));
    describe.skip("off", () => { it.each([1]); });`);
  green(run);
  logged(run, "1 2 3 4 5 6");
});

projectTest("a table that is never called fails a filtered run too", async (project) => {
  red(await project.runSpec(`it("a", () => {}); it.each([1]);`, "--filter=a"), "no title and");
});
