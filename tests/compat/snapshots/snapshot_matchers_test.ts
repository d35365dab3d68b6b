import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Project, projectTest } from "../../support/project.ts";

const VITEST = "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n";
const JEST = "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n";
const OLD_JEST = "// Jest Snapshot v1, https://goo.gl/fbAQLP\n";
const PRELUDE = `import { expect, Rhum } from "rhum"; import { describe, it } from "rhum/bdd";`;

const snap = (header: string, entries: Record<string, string>) =>
  [header, ...Object.entries(entries).map(([key, text]) => `exports[\`${key}\`] = \`${text}\`;\n`)]
    .join("\n");
const pathOf = (name: string) => `__snapshots__/${name}_test.js.snap`;
const read = ({ dir }: Project, name: string) => readFileSync(join(dir, pathOf(name)), "utf8");

function setUp(project: Project, compat: unknown, files: Record<string, string[]>) {
  for (const [name, [source, stored]] of Object.entries(files)) {
    project.write({ [`${name}_test.js`]: PRELUDE + source });
    if (stored) project.write({ [pathOf(name)]: stored });
  }
  project.link({ rhum: { compat } });
  return (...flags: string[]) => project.rhum(["--no-check", "--flat", ...flags]);
}

const SAMPLE = `describe("g", () => it("a", () => {
  expect(1).toMatchInlineSnapshot("1");
  if (expect({ s: 'q"' }).toMatchSnapshot()?.then) throw new Error("not synchronous");
  expect(() => { throw new Error("e", { cause: "c" }); }).toThrowErrorMatchingSnapshot("h");
}));`;
const TEXT = '\n{\n  "s": "q"",\n}\n';
const BY_VITEST = snap(VITEST, { "g > a > h 1": "[Error: e]", "g > a 2": TEXT });

projectTest("Vitest's files match, isolated or not, and a wrong entry fails", async (project) => {
  const run = setUp(project, "vitest", {
    crlf: [SAMPLE, `\ufeff${BY_VITEST.replaceAll("\n", "\r\n")}`],
    missing: [SAMPLE],
    torn: [SAMPLE, `${BY_VITEST}<<<<<<< HEAD\n`],
    wrong: [SAMPLE, BY_VITEST.replace("Error: e", "Error: f")],
  });
  for (const flag of ["--parallel", "--no-isolate"]) {
    const { all } = await run(flag);
    assert.match(all, /1 passed \| 3 failed/);
    assert.match(all, /Missing snapshot: g > a 2/);
    assert.match(all, /\.snap file: line 10 is not part of an entry/);
    assert.match(all, /Snapshot does not match: g > a > h 1/);
  }
});

projectTest("Jest's texts follow the file's age, and -u writes its form", async (project) => {
  const old = snap(OLD_JEST, { "g a 2": '\nObject {\n  "s": "q\\\\"",\n}\n', "g a: h 1": '"e"' });
  const run = setUp(project, "jest", { old: [SAMPLE, old], fresh: [SAMPLE] });
  const { code, all } = await run("-u");
  assert.equal(code, 0, all);
  assert.equal(read(project, "old"), old);
  assert.equal(
    read(project, "fresh"),
    snap(JEST, { "g a 2": TEXT, "g a: h 1": '\n"e\nCause: c"\n' }),
  );
});

projectTest("-u removes only what a whole passing file left unused", async (project) => {
  const stored = snap(VITEST, { "a 1": "0", "b 1": "0", "gone 1": "0" });
  const a = `it("a", () => expect(1).toMatchSnapshot());`;
  const run = setUp(project, "vitest", {
    crash: [`${a} throw new Error("load");`, stored],
    empty: [`it("z", () => {});`, stored],
    exit: [`${a} it("b", () => Deno.exit(1));`, stored],
    failed: [`${a} it("b", () => { expect(1).toMatchSnapshot(); throw 1; });`, stored],
    only: [`${a.replace("it", "it.only")} it("b", () => {});`, stored],
    retry: [
      `let n = 0; it("a", { retry: 2 }, () => { expect(++n).toMatchSnapshot(); if (n < 2) throw 1; });`,
    ],
    repeats: [`it("a", { repeats: 2 }, () => expect(1).toMatchSnapshot());`],
    varies: [`let n = 0; it("a", { repeats: 2 }, () => expect(++n).toMatchSnapshot());`],
    late: [
      `import { test } from "rhum/vitest"; ${a} test("b", ({ skip }) => skip());`,
      stored,
    ],
    group: [`${a} describe.skip("b", () => it("c", () => {}));`, stored.replace("b 1", "b > c 1")],
    skipped: [`${a} it.skip("b", () => {});`, stored],
  });
  await run("-u", "--filter=a", "skipped_test.js");
  const updated = stored.replace("`0`", "`1`");
  assert.equal(read(project, "skipped"), updated);
  assert.match((await run("-u")).all, /An earlier repeat met that text/);
  for (const name of ["repeats", "varies"]) {
    assert.equal(read(project, name), snap(VITEST, { "a 1": "1" }));
  }
  assert.equal(read(project, "crash"), stored);
  assert.equal(existsSync(join(project.dir, pathOf("empty"))), false);
  for (const name of ["exit", "failed", "only"]) assert.equal(read(project, name), updated, name);
  assert.equal(read(project, "late"), snap(VITEST, { "a 1": "1", "b 1": "0" }));
  assert.equal(read(project, "group"), snap(VITEST, { "a 1": "1", "b > c 1": "0" }));
  assert.equal(read(project, "retry"), snap(VITEST, { "a 1": "2" }));
  assert.equal(read(project, "skipped"), snap(VITEST, { "a 1": "1", "b 1": "0" }));
});

projectTest("one format never overwrites another", async (project) => {
  const one = `it("a", () => expect(1).toMatchSnapshot());`;
  const [vitest, jest] = [VITEST, JEST].map((header) => snap(header, { "a 1": "0" }));
  let run = setUp(project, false, {
    direct: [`Deno.test("a", (t) => t.assertSnapshot(1));`, vitest],
    foreign: [one, vitest],
    own: [one],
  });
  const { all } = await run("-u");
  assert.match(all, /Vitest or Jest wrote this test's \.snap file/);
  assert.match(all, /direct_test\.js\.snap: Vitest or Jest wrote it/);
  assert.match((await project.test(["-u", "foreign_test.js"])).all, /Vitest or Jest wrote this/);
  for (const name of ["direct", "foreign"]) assert.equal(read(project, name), vitest);

  const own = read(project, "own");
  run = setUp(project, "vitest", { other: [one, jest], own: [one.replace("1", "2")] });
  assert.match((await run("own_test.js")).all, /Snapshot does not match\./);
  const update = await run("-u", "own_test.js", "other_test.js");
  assert.equal(update.code, 1);
  assert.match(update.all, /jest wrote it, and "compat" is "vitest"/);
  assert.equal(read(project, "other"), jest);
  assert.equal(read(project, "own"), own.replace("`1`", "`2`"));
});

projectTest("the installed runner's version decides what differs by version", async (project) => {
  const source = `import { vi } from "rhum/vitest";
    it("a", () => {
      expect([vi.fn(), vi.spyOn({ m() {} }, "m")]).toMatchSnapshot();
      expect(() => { throw new Error("e"); }).not.toThrow("");
    });`;
  const stored = snap(VITEST, { "a 1": "\n[\n  [MockFunction spy],\n  [MockFunction m],\n]\n" });
  project.write({ "node_modules/vitest/package.json": '{ "version": "3.2.4" }' });
  const vitest = await setUp(project, "vitest", { a: [source, stored] })();
  assert.equal(vitest.code, 0, vitest.all);

  project.write({ "node_modules/jest/package.json": '{ "version": "26.6.3" }' });
  const run = setUp(project, "jest", { b: [`it("a", () => expect([,]).toMatchSnapshot());`] });
  await run("-u", "b_test.js");
  assert.equal(read(project, "b"), snap(OLD_JEST, { "a 1": "\nArray [\n  undefined,\n]\n" }));
});

projectTest("under Vitest's name, expect has its matchers", async (project) => {
  const source = `import assert from "node:assert"; import { fn } from "rhum";
  const fails = (check, cause) => assert.throws(check, cause);
  it("matchers", async () => {
    const raise = (value) => () => { throw value; };
    expect(raise(new Error("a", { cause: 1 }))).toThrow(new Error("a"));
    fails(() => expect(raise(new TypeError("a"))).toThrow(new Error("a")), /to throw/);
    fails(() => expect(raise(Object.assign(new Error("a"), { x: 1 }))).toThrow(new Error("a")), /to throw/);
    expect(raise(42)).toThrow(42);
    expect(null).toBeNullable();
    fails(() => expect(0).toBeNullable(), /null or undefined/);
    expect({ length: 1, 0: "a" }).toContain("a");
    const [a, b] = [fn(async (x) => x), fn()];
    await a(1); await a(2);
    expect(b).toHaveBeenCalledBefore(a, false);
    b();
    expect(b).toHaveBeenCalledAfter(a);
    fails(() => expect(a).toHaveBeenCalledAfter(b), /to be called before/);
    expect(a).toHaveResolvedTimes(2);
    expect(a).toHaveNthResolvedWith(1, 1);
    fails(() => expect(a).toHaveLastResolvedWith(1), /resolve to 1 last/);
    const odd = { "~standard": { validate: (n) => n % 2 ? { value: n } : { issues: [{}] } } };
    expect([1, 2]).toEqual([expect.schemaMatching(odd), expect.not.schemaMatching(odd)]);
    fails(() => expect(2).toEqual(expect.schemaMatching(odd)), /schemaMatching/);
    await expect(Promise.resolve(1)).not.resolves.toBe(2);
    fails(() => expect("").toMatchFileSnapshot("x"), /Requires read access/);
  });`;
  const { code, all } = await setUp(project, "vitest", { a: [source] })();
  assert.equal(code, 0, all);
});
