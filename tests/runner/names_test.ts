import assert from "node:assert/strict";
import { green, includes, logged, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const ONE = `testPlan("P", () => testSuite("A", () => testCase("a", () => {}))); Rhum.run();`;

projectTest("names are flat when CI is set and readable", async (project) => {
  project.plans({ "a_test.ts": ONE });
  const rows = [
    ["true", "--allow-env=CI", "P | A | a"],
    ["1", "--allow-env", "P | A | a"],
    ["true", "--allow-env=OTHER", "P › A › a"],
    ["true", "--quiet", "P › A › a"],
    ["false", "--allow-env", "P › A › a"],
    ["0", "--allow-env", "P › A › a"],
    ["", "--allow-env", "P › A › a"],
  ];
  for (const [CI, flag, name] of rows) {
    const run = await project.test([flag], { CI });
    green(run);
    assert.deepEqual(run.results, [`${name}: ok`]);
  }
});

projectTest("snapshot keys are the same in and out of CI", async (project) => {
  project.plans({
    "a_test.ts": `
    const snap = async (t) => { await t.assertSnapshot(1); await t.step("s", (s) => s.assertSnapshot(2)); };
    testPlan("P", () => testSuite("A |", () => testCase("a | b\\n\\x01$&", snap))); Rhum.run();
    let n = 0;
    for (const change of [(s) => ++n + ". " + s, (s) => s.toUpperCase()]) {
      const r = new (class extends RhumRunner {
        formatTestCaseName(...args) { return change(super.formatTestCaseName(...args)); }
      })();
      r.testSuite("b", () => { r.testCase("c", snap); r.testCase("d", snap); }); r.run();
    }`,
  });
  green(await project.test(["-u"]));
  const stored = await Deno.readTextFile(`${project.dir}/__snapshots__/a_test.ts.snap`);
  includes(stored, "[`P › A | › a | b\\\\n\\\\x01\\$& 1`]", "[`2. b › d > s 1`]", "[`B › C 1`]");
  green(await project.test(["--allow-env"], { CI: "true" }), "2. b | d ... ok", "5 passed");
});

projectTest("reports and JUnit point at the user's line", async (project) => {
  project.plans({
    "a (1) é%20#/a_test.ts": `
    interface Erased {
      field: number;
    }
    class Loud extends RhumRunner {
      override testCase(name, fn) { super.testCase(name + "!", fn); }
      override todo = (name) => super.testCase(name, fail("field"));
    }
    const { testSuite: suite, testCase: loud, testEach, todo, run } = new Loud();
    suite("A", () => {
      loud("a", fail("a"));
      testEach([1], "row", fail("row"));
      todo("b");
    });
    run();`,
  });
  project.write({
    "no_internals.js":
      "Deno[Deno.internal].core = { ...Deno[Deno.internal].core, evalContext: null };",
  });
  for (const flags of [[], ["--preload=./no_internals.js"]]) {
    const run = await project.test(flags);
    red(run);
    assert.match(run.all, /A › a! => \.\/a.*\/a_test.ts:11:7/);
    assert.match(run.all, /A › row 1 => \.\/a.*\/a_test.ts:12:7/);
    assert.match(run.all, /A › b => \.\/a.*\/a_test.ts:7:/);
  }
  const junit = await project.test(["--reporter=junit"]);
  red(junit);
  assert.match(junit.stdout, /<testcase name="A › a!" classname="[^"]*a_test.ts".* line="11"/);
});

projectTest("what real files do keeps working", async (project) => {
  project.write({
    "shared.ts": `import { Rhum } from "rhum";
    export const shared = () => Rhum.testCase("imported", () => 1);
    Rhum.testSuite("from a module", shared);`,
  });
  const run = await project.runPlan(`
    import { shared } from "./shared.ts";
    for (const name of ["same", "same"]) {
      testSuite(name, () => { testCase(name, say("same")); testCase(name, say("same")); });
    }
    testSuite("__proto__", async () => {
      testCase("constructor", () => ({ failed: "not a result" }));
      testCase("two\\nlines", (t) => t.step("step", () => log(t.origin.split("/").pop())));
      testCase("", () => "ignored");
      await sleep(30);
    });
    await sleep(1);
    testSuite("after a top-level await", shared);
    Deno.test("plain", () => {});
    const { testEach, run, asserts: { assertEquals } } = Rhum;
    testSuite("rows", () => {
      testEach([[1, 2], "s", { a: null }], "takes", (row, t) => assertEquals(typeof t.step, "function"));
      testEach(new Set([3]), (row) => "is " + row, (row) => log(row));
    });
    const nest = (n) => n ? testSuite("n", () => nest(n - 1)) : testCase("deep", say("deep"));
    nest(100);
    run();
    run();
    const other = new RhumRunner();
    testSuite("mine", () => {
      beforeEach(say("mine"));
      other.testSuite("theirs", () => other.testCase("apart", say("apart")));
    });
    other.run();`);
  green(run);
  logged(run, "same same same same a_test.ts 3 deep apart");
  assert.deepEqual(
    run.results.map((line) => line.replace(/: ok$/, "")),
    [
      "plain",
      "from a module › imported",
      ...Array(4).fill("same › same"),
      "__proto__ › constructor",
      "  step",
      "__proto__ › two\\nlines",
      "__proto__ › ",
      "after a top-level await › imported",
      "rows › takes [1, 2]",
      'rows › takes "s"',
      "rows › takes { a: null }",
      "rows › is 3",
      `${"n › ".repeat(100)}deep`,
      "theirs › apart",
    ],
  );
});

projectTest("a case keeps its place when a subclass wraps its function", async (project) => {
  project.plans({
    "a_test.js": `class Wrapping extends RhumRunner {
      register(test) { super.register({ ...test, fn: (t) => test.fn(t) }); } }
    const own = new Wrapping();
    own.testSuite("S", () => {
      own.testCase("a", fail("a"));
      own.testCase("b", fail("b"));
    });
    own.run();`,
  });
  for (const run of [await project.test(), await project.rhum(["--no-isolate"])]) {
    red(run, "a => ./a_test.js:5:11", "b => ./a_test.js:6:11");
  }
});
