// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { passesFilter } from "../../src/runner/schedule.ts";
import { green, includes, lacks, logged, red } from "../support/checks.ts";
import { lifecycleTest, projectTest } from "../support/project.ts";

const IMPORTS = `import { currentCase, expect, fixture, fn, spyOn } from "rhum";
  let running = 0, most = 0;
  const work = async (ms = 20) => { most = Math.max(most, ++running); await sleep(ms); running--; };
  const width = () => { log("width=" + most + (running ? "!" : "")); most = 0; };
  const many = (count, body) => { for (let i = 0; i < count; i++) testCase("c" + i, body); };`;
const write = (project, source) =>
  project.plans({ "a_test.js": `${IMPORTS}${source}\nRhum.run();` });
const run = (project, source, ...flags) => write(project, source).rhum(["--flat", ...flags]);
const failed = ({ results }) =>
  results.filter((line) => /^\S.*FAILED$/.test(line)).map((line) => /(\w+): \w+$/.exec(line)[1]);

/** The text under ERRORS for the case of this name. */
const errorOf = ({ stdout }, name) =>
  stdout.split(" FAILURES ")[0].split(/^(?=S \| .* => )/m)
    .find((part) => part.startsWith(`S | ${name} =>`));

lifecycleTest("cases overlap up to the group's width, inside its hooks", async (project) => {
  const source = `
    testSuite("five", { concurrent: true }, () => { afterAll(width); many(12, () => work()); });
    testSuite("three", { concurrent: 3 }, () => {
      afterAll(width);
      testSuite("a", () => many(1, () => work()));
      testSuite("b", () => many(1, () => work()));
      many(4, () => work());
    });
    testSuite("hooked", { concurrent: 9 }, () => {
      for (const name of "ab") testSuite(name, () => { afterAll(width); many(2, () => work()); });
      testSuite("alone", { concurrent: false }, () => { afterAll(width); many(2, () => work()); });
    });`;
  const overlapped = await run(project, source);
  green(overlapped, "24 passed");
  logged(overlapped, "width=5 width=3 width=2 width=2 width=1");
  const bare = await project.deno(["test", "a_test.js"]);
  green(bare, "run in turn: only the rhum command");
  logged(bare, "width=1 ".repeat(5));
});

const FAULTS = `
  const own = fixture(() => ({ name: currentCase().name }));
  testSuite("S", { concurrent: 20 }, () => {
    beforeEach(() => sleep(1));
    afterEach(() => { expect(own().name).toBe(currentCase().name); });
    testCase("first", async () => { expect.assertions(3); await sleep(60); expect(1).toBe(1); expect(2).toBe(2); });
    testCase("throws", async () => { await sleep(5); throw new Error("own throw"); });
    testCase("rejects", async () => { Promise.reject(new Error("own rejection")); await sleep(9); });
    testCase("last_gasp", () => { Promise.reject(new Error("own last gasp")); });
    testCase("timer", async () => { setTimeout(() => { throw new Error("own timer"); }, 1); await sleep(20); });
    testCase("slow", { timeout: 200 }, () => sleep(700));
    testCase("stuck", () => new Promise(() => {}));
    testCase("soft", async () => { await sleep(3); expect.soft("own soft").toBe(1); });
    testCase("exits", async () => { await sleep(3); try { Deno.exit(3); } catch {} });
    testCase("steps", async (t) => { await t.step("outer", (t) => t.step("inner", fail("step"))); });
    testCase("spies", () => { try { spyOn(Math, "random"); } catch {} });
    testCase("retried", { retry: 1 }, async () => { await sleep(2); expect(currentCase().attempt).toBe(2); });
    testCase("skips", () => currentCase().skip("why"));
    testCase("patient", { timeout: 400 }, () => sleep(50));
  });`;

lifecycleTest("whatever goes wrong belongs to its own case", async (project) => {
  const expected = "throws rejects last_gasp timer slow stuck soft exits steps spies".split(" ");
  write(project, FAULTS);
  for (const flags of [[], ["--no-isolate"], ["--shuffle=1"]]) {
    const result = await project.rhum(["--flat", ...flags]);
    assert.deepEqual(failed(result).sort(), expected.toSorted(), result.all);
    lacks(result.all, "uncaught error");
    includes(result.all, "skipped: why ... ignored", "outer ... inner => ./a_test.js:");
    includes(errorOf(result, "rejects"), "own rejection");
    includes(errorOf(result, "timer"), "own timer");
    includes(errorOf(result, "slow"), "timed out after 200ms");
    includes(errorOf(result, "spies"), "in a concurrent case", "beforeAll()");
  }
  const bare = await project.deno(["test", "a_test.js"]);
  assert.deepEqual(failed(bare), expected, bare.all);
});

lifecycleTest("no case that was left out ever starts", async (project) => {
  const source = (only) =>
    `testSuite("S", { concurrent: true }, () => {
    afterAll(width);
    for (const name of ["a1", "b1", "a2", "b2", "a3"]) {
      const options = { skip: name === "a3", only: ${only} && name[0] === "b" };
      testCase(name, options, () => (log(name), work()));
    }
  });`;
  const rows = [
    [["--filter=a"], "a1 a2 width=2"],
    [["--filter=/[ab]2$/"], "a2 b2 width=2"],
    [["--filter=/(?i)B\\d/"], "b1 b2 width=1"],
    [["--filter-test-case=b1"], "b1 width=1"],
    [["--filter-test-suite=S"], "a1 b1 a2 b2 width=4"],
  ];
  for (const [flags, words] of rows) logged(await run(project, source(false), ...flags), words);
  logged(await run(project, source(true)), "b1 b2 width=2");
  logged(await run(project, source(true), "--filter=a"), "a1 a2 width=2");
});

projectTest(
  "a subclass or a Deno hook that Rhum cannot see into runs them in turn",
  async (project) => {
    const suite = `own.testSuite("S", { concurrent: true }, () => { own.afterAll(width);
    for (const name of "abc") own.testCase(name, () => (log(name), work())); }); own.run();`;
    const subclass = (body) =>
      `const own = new class extends RhumRunner { register(d) { ${body} } };`;
    const rows = [
      [subclass("super.register({ ...d, fn: (t) => d.fn(t) })"), "a b c width=1"],
      [subclass('super.register({ ...d, ignore: d.name.endsWith("b") })'), "a c width=2"],
      [subclass('if (!d.name.endsWith("b")) super.register(d)'), "a c width=1"],
      ["const own = Rhum; Deno.test.beforeEach(() => {});", "a b c width=1"],
    ];
    for (const [lead, words] of rows) logged(await run(project, lead + suite), words);
  },
);

lifecycleTest("afterAll waits for every running case under --fail-fast", async (project) => {
  const result = await run(
    project,
    `testSuite("S", { concurrent: 3 }, () => {
      afterAll(width);
      testCase("fails", fail("fails"));
      testCase("stuck", () => new Promise(() => {}));
      many(8, async () => { await work(200); log("done"); });
    });`,
    "--fail-fast",
  );
  red(result, "0 passed | 1 failed");
  logged(result, "fails done done width=2");
});

lifecycleTest("permissions hold for all of a group's cases, or are refused", async (project) => {
  const reads = `async () => { await sleep(Math.random() * 30); await work(5);
    expect(Deno.permissions.querySync({ name: "read" }).state).not.toBe("granted"); }`;
  const group = (body) =>
    `testSuite("S", { concurrent: 4, permissions: "none" }, () => { ${body} });`;
  green(await run(project, group(`many(12, ${reads});`), "-A"), "12 passed");
  for (const option of ['permissions: "inherit"', "sanitizeOps: true", "sanitizeExit: false"]) {
    const result = await run(project, group(`testCase("c", { ${option} }, () => {});`));
    red(result, `"${option.split(":")[0]}" option cannot hold for it alone`);
  }
  green(
    await run(project, group(`testCase("c", { sanitizeOps: true, concurrent: false }, () => {});`)),
  );
});

lifecycleTest("each case has its own snapshots", async (project) => {
  const source = (changed) =>
    `testSuite("S", { concurrent: true }, () => {
    for (const [name, ms] of [["a", 30], ["b", 1], ["b", 0], ["c", 9]]) testCase(name, async (t) => {
      await sleep(ms);
      await expect(name + ms).toMatchSnapshot();
      await sleep(ms);
      await t.assertSnapshot(name === "${changed}" ? 0 : ms);
    });
  });`;
  green(await run(project, source(""), "-u"));
  green(await run(project, source("")), "4 passed");
  assert.deepEqual(failed(await run(project, source("c"))), ["c"]);
});

lifecycleTest(
  "every fake is refused in a concurrent case, but not in beforeAll",
  async (project) => {
    const result = await run(
      project,
      `import * as fakes from "rhum/fakes"; import { replace } from "rhum";
    testSuite("S", { concurrent: true }, () => {
      beforeAll(() => { fakes.fakeFetch().on("GET", "/a", "b"); });
      for (const name of ["fakeTime", "fakeFetch", "fakeCommand"]) testCase(name, () => { fakes[name](); });
      testCase("fakeEnv", () => { fakes.fakeEnv({ A: "b" }); });
      testCase("replace", () => { replace(Math, "abs", 1); });
      testCase("sound", async () => { fn()(); await (await fetch("http://127.0.0.1/a")).text(); });
      testCase("unrouted", () => fetch("http://127.0.0.1/b").catch(() => {}));
    });`,
    );
    red(
      result,
      "1 passed | 6 failed",
      "sound ... ok",
      "Cannot use fakeTime() in a concurrent case",
    );
  },
);

lifecycleTest("the sanitizers check overlapping cases as a whole", async (project) => {
  const source = (body) =>
    `testSuite("S", { concurrent: true }, () => { many(6, () => work()); testCase("x", () => { ${body} }); });`;
  const flags = ["-A", "--sanitize-ops", "--sanitize-resources"];
  green(await run(project, source(""), ...flags));
  red(await run(project, source('Deno.openSync("deno.json")'), ...flags), 'A "fsFile" resource');
});

projectTest("a filter is read as Deno reads it, or not at all", async (project) => {
  const letters = fc.constantFrom(..."ab1 _-.›é٣|\u00a0");
  const names = [
    ...new Set(
      await fc.sample(fc.string({ unit: letters, minLength: 1, maxLength: 4 }), {
        seed: 1,
        numRuns: 60,
      }),
    ),
  ];
  const piece = fc.constantFrom(
    ...String
      .raw`a b 1 . * + ? | ^ $ \d \w \W \s \b \. [a-b] [^a] (a|b) (?:1) (?i) {2} \u{e9} [[:alpha:]] [a&&b] /`
      .split(" "),
  );
  const patterns = await fc.sample(fc.array(piece, { minLength: 1, maxLength: 3 }), {
    seed: 2,
    numRuns: 24,
  });
  project.write({
    "a_test.js": `${
      JSON.stringify(names)
    }.forEach((name, i) => Deno.test(name, () => console.log("@" + i)));`,
  });
  let known = 0;
  for (const filter of ["a", "/", "/a", ...patterns.map((parts) => `/${parts.join("")}/`)]) {
    const { log } = await project.test([`--filter=${filter}`]);
    // Deno runs nothing for a pattern that it cannot read, and then no case asks.
    for (const [i, name] of log.length > 0 ? names.entries() : []) {
      const passes = passesFilter(filter, name);
      if (passes === undefined) continue;
      assert.equal(passes, log.includes(String(i)), `${filter} on ${JSON.stringify(name)}`);
      known++;
    }
  }
  assert.ok(known > 300, `${known}`);
});

projectTest("a soft assertion in code that the cases share is never lost", async (project) => {
  const source = `let wake, done;
    testSuite("S", { concurrent: true }, () => {
      beforeAll(() => { done = new Promise((resolve) => wake = resolve).then(() => expect.soft(1).toBe(2)).catch(() => {}); });
      many(2, () => (wake(), done));
    });`;
  red(await run(project, source), "expect.soft(): this code is shared by concurrent cases");
});
