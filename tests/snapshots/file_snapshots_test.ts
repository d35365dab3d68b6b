// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { green, includes, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const plan = (cases) =>
  `import { expect, fn } from "rhum"; testSuite("s", () => { ${cases} }); Rhum.run();`;
const path = (project) => `${project.dir}/__snapshots__/a_test.ts.snap`;
const stored = (project) => Deno.readTextFileSync(path(project));

const OURS = "expect(x).toMatchSnapshot()";
const DENOS = "t.assertSnapshot(x)";

/** `n` at 2 changes a mock's call, and skips the first of two cases with one name. */
const kinds = (check, n = 1, id = 1) =>
  plan(`testCase("other values", async (t) => {
    class Cart { #n = 1; items = new Map([[1, new Set(["a\\r\\n    at x.ts:1:2"])]]); get n() { return this.#n; } }
    const loop = { at: new URL("http://localhost"), fn() {}, get lazy() { throw 1; } }; loop.loop = loop;
    const values = [new Cart(), loop, "a\\n    at b.ts:1:2\\n", [, 1n], Promise.resolve(1), new Headers()];
    for (const x of values) await ${check};
  });
  testCase("mocks and errors", async (t) => {
    const save = fn().mockName("save"); save(${n});
    const error = Object.assign(new AggregateError([new Error("in")], "out", { cause: new TypeError("why") }), { code: 1 });
    for (const x of [save, new Map([[1, { save }]]), error, [Promise.resolve(new DOMException("d"))]]) await ${check};
  });
  testCase("properties", async () => {
    expect.addSnapshotSerializer({ test: (x) => x?.cents, print: (x) => "$" + x.cents / 100 });
    await expect({ id: ${id}, price: { cents: 250 } }).toMatchSnapshot({ id: expect.any(Number) }, "user");
    await expect(() => JSON.parse("")).toThrowErrorMatchingSnapshot();
  });
  Rhum.${n === 1 ? "testCase" : "skip"}("twin", () => expect(1).toMatchSnapshot());
  testCase("twin", () => expect(2).toMatchSnapshot());`);

projectTest("each kind of value is stored, matches, and fails once changed", async (project) => {
  const entries = (name) =>
    stored(project).split("\nsnapshot[").filter((entry) => entry.startsWith(`\`s › ${name}`))
      .join();
  green(await project.runPlan(kinds(DENOS), "-u"));
  const byDeno = entries("other values");
  includes(byDeno, "Cart {");
  green(await project.runPlan(kinds(OURS)), "5 passed");

  green(await project.test(["-u"]));
  assert.equal(entries("other values"), byDeno);
  includes(entries("mocks"), 'name: "save"', "TypeError: why", "Error: in", "code: 1");
  lacks(entries("mocks"), " at ", "[Function");
  includes(
    entries("properties"),
    "properties: user 1",
    "id: Any<Number>",
    "price: \\$2.5",
    "SyntaxError: Unexpected",
  );

  // Neither an error's line nor the value behind a matcher counts.
  green(await project.runPlan(`\n\n${kinds(OURS, 1, 2)}`), "5 passed");
  const changed = await project.runPlan(kinds(OURS, 2, '"2"'));
  red(changed, "1 passed | 3 failed", "properties do not match", "2 cases have this name");
  assert.match(changed.all, /mocks and errors => .*\n.*\n\nSnapshot does not match/);
});

const TWO = (last) =>
  plan(`let tries = 0; testCase("c", async () => {
    await expect({ a: "x\\ny" }).toMatchSnapshot();
    if (Deno.args[0] && tries++ === 0) throw new Error("flaky");
    await expect(1).toMatchSnapshot("hint");
    await expect([1, ${last}]).toMatchSnapshot();
  }); testCase("c", () => expect("namesake").toMatchSnapshot());`);

projectTest("snapshots hold under CRLF, retries and repeats", async (project) => {
  green(await project.runPlan(TWO(2), "-u"));
  const text = stored(project);
  green(await project.test(["-u", "--repeats=2"]));
  assert.equal(stored(project), text);
  for (const newline of ["\n", "\r\n"]) {
    Deno.writeTextFileSync(path(project), text.replaceAll("\n", newline));
    green(await project.runPlan(TWO(2), "--repeats=2"));
    green(await project.test(["--retry=1", "--", "flaky"]));
    const run = await project.runPlan(TWO(3), "--retry=1");
    red(run, "  [\n    1,\n-   2,\n+   3,\n  ]");
    lacks(run.all, "-   1,", "Missing");
  }
});

projectTest("a file in format 1 still matches, and -u leaves it as it is", async (project) => {
  cpSync(`${import.meta.dirname}/format_1`, project.link().dir, { recursive: true });
  const read = () => Deno.readTextFileSync(`${project.dir}/__snapshots__/plan.ts.snap`);
  const written = read();
  green(await project.test(["plan.ts", "--allow-env"], { CI: "1" }), "7 passed");
  green(await project.rhum(["plan.ts", "--no-check", "--no-isolate"]), "7 passed", "one isolate");
  green(await project.rhum(["plan.ts", "--no-check", "-u"]), "7 passed");
  assert.equal(read(), written);
  project.write({ "__snapshots__/plan.ts.snap": written.replace("`3`", "`5`") });
  red(await project.test(["plan.ts"]), "6 passed | 1 failed");
});
