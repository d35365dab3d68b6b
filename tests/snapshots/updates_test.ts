// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { browserTest } from "../support/browsers.ts";
import { green, includes, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const IMPORTS = `import { expect } from "rhum"; const next = (...values) => () => values.shift();`;
const read = (project, name) => Deno.readTextFileSync(`${project.dir}/${name}`);
const stored = (project, name = "a_test.ts") => read(project, `__snapshots__/${name}.snap`);
const entries = (fields) =>
  "export const snapshot = {};\n" +
  Object.entries(fields).map(([key, text]) => `\nsnapshot[\`${key}\`] = \`"${text}"\`;\n`).join("");

const ATTEMPTS = `${IMPORTS}
  const [a, b, c] = [0, 1, 2].map(() => next("wrong", "right"));
  it("plain", async () => { await expect("new").toMatchSnapshot(); });
  it.fails("known inline", () => expect("wrong").toMatchInlineSnapshot('"right"'));
  it.fails("known", async () => {
    await expect("wrong").toMatchSnapshot();
    await expect("wrong").toMatchSnapshot("later");
  });
  it.fails("stops\\tearly", () => { throw new Error("before its snapshot"); });
  it.fails("known missing", () => expect("wrong").toMatchSnapshot());
  it("flaky inline", { retry: 1 }, () => expect(a()).toMatchInlineSnapshot('"right"'));
  it("flaky", { retry: 1 }, () => expect(b()).toMatchSnapshot());
  it("fresh", { retry: 1 }, async () => {
    const value = c();
    expect(value).toMatchInlineSnapshot();
    await expect(value).toMatchSnapshot();
    expect(value).toBe("right");
  });
  it("changed", { retry: 2 }, async () => {
    expect("new").toMatchInlineSnapshot('"old"');
    await expect("new").toMatchSnapshot();
  });`;
const BEFORE = {
  "plain 1": "old",
  "known 1": "right",
  "known: later 1": "right",
  "stops\\\\tearly 1": "right",
  "flaky 1": "right",
  "changed 1": "old",
};

async function checkAttempts(project, name, update) {
  project.specs({ [name]: ATTEMPTS }).write({ [`__snapshots__/${name}.snap`]: entries(BEFORE) });
  green(await update(), "Wrote 2 inline snapshots");
  const after = { ...BEFORE, "plain 1": "new", "changed 1": "new", "fresh 1": "right" };
  assert.equal(stored(project, name), entries(after));
  const texts = [...read(project, name).matchAll(/InlineSnapshot\(.(".*").\)/g)].map((m) => m[1]);
  assert.deepEqual(texts, ['"right"', '"right"', '"right"', '"new"']);
}

projectTest(
  "-u writes only what a passing attempt met",
  (project) => checkAttempts(project, "a_test.ts", () => project.rhum(["--no-check", "-u"])),
);

browserTest(
  "-u writes only what a passing attempt met",
  (project, run) => checkAttempts(project, "a_test.browser.ts", () => run("-u")),
);

projectTest("-u removes stale entries, but none of a case marked fails", async (project) => {
  project.write({ "__snapshots__/a_test.ts.snap": entries({ ...BEFORE, "gone 1": "old" }) });
  const source = ATTEMPTS.slice(0, ATTEMPTS.indexOf('it("flaky inline"'));
  green(await project.runSpec(source, "-u"));
  const { "flaky 1": _flaky, "changed 1": _changed, ...kept } = BEFORE;
  assert.equal(stored(project), entries({ ...kept, "plain 1": "new" }));
});

projectTest("a case that fails, in its body or after it, writes nothing", async (project) => {
  const before = entries({ "body 1": "right", "hook > c 1": "right" });
  const both = `expect("wrong").toMatchInlineSnapshot(); await expect("wrong").toMatchSnapshot();`;
  project.write({ "__snapshots__/a_test.ts.snap": before }).specs({
    "a_test.ts": `${IMPORTS} it("body", async () => { ${both} fail("body")(); });
    describe("hook", () => { afterEach(fail("hook")); it("c", async () => { ${both} }); });`,
  });
  const source = read(project, "a_test.ts");
  red(await project.rhum(["--no-check", "-u"]), "body broke", "hook broke");
  assert.deepEqual([stored(project), read(project, "a_test.ts")], [before, source]);
});

projectTest("-u counts an attempt that fails early, and knows of --retry", async (project) => {
  project.write({
    "__snapshots__/a_test.ts.snap": entries({ "early 1": "old", "flaky 1": "right" }),
  });
  project.specs({
    "a_test.ts": `${IMPORTS} const [a, b] = [next(false, true), next("wrong", "right")];
    it("early", { retry: 1 }, async () => { expect(a()).toBe(true); await expect("new").toMatchSnapshot(); });
    it("flaky", () => expect(b()).toMatchSnapshot());`,
  });
  green(await project.rhum(["--no-check", "-u", "--retry", "1"]));
  assert.equal(stored(project), entries({ "early 1": "new", "flaky 1": "right" }));
});

projectTest("a repeat that meets another text fails, and the first is kept", async (project) => {
  const source = `${IMPORTS} const value = next("first", "second");
    it("c", { repeats: 1 }, () => expect(value()).toMatchSnapshot());`;
  red(await project.runSpec(source, "-u"), "An earlier repeat", '+ "second"');
  includes(stored(project), "first");
  lacks(stored(project), "second");
});

projectTest("-u numbers a case's own t.assertSnapshot calls with ours", async (project) => {
  const source = `${IMPORTS} it("c", async (t) => {
    await t.assertSnapshot("a");
    await expect("b").toMatchSnapshot();
    await t.assertSnapshot("c");
  });`;
  green(await project.runSpec(source, "-u"));
  assert.equal(stored(project), entries({ "c 1": "a", "c 2": "b", "c 3": "c" }));
  green(await project.runSpec(source.replace('"c", ', '"c", { retry: 1 }, '), "-u"));
  assert.equal(stored(project), entries({ "c 1": "a", "c 2": "b", "c 3": "c" }));
  const table = `${IMPORTS} testPlan("p", () => testSuite("s", () => {
    Rhum.testEach([1], "row", async (_row, t) => {
      await t.assertSnapshot("a");
      await expect("b").toMatchSnapshot();
    });
  })); Rhum.run();`;
  green(await project.runPlan(table, "-u"));
  green(await project.test(), "1 passed");
});
