// @ts-nocheck: these tests are untyped.
// `deno test`, `rhum` and `rhum --no-isolate` on the same generated projects and flags.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import * as fc from "fast-check";
import { Project, projectTest } from "../../../support/project.ts";

const CASE = (id, body) =>
  `import { expect, Rhum } from "rhum";
  Rhum.testSuite("${id}", () => Rhum.testCase("c", () => { ${body} })); Rhum.run();`;

const SOURCES = {
  passes: (id) => CASE(id, ""),
  fails: (id) => CASE(id, "throw 1;"),
  plain: (id) => `Deno.test("${id} c", () => {}); Deno.test.ignore("${id} i", () => {});`,
  writes: (id) => CASE(id, `Deno.writeTextFileSync("${id}.out", "");`),
  reads: (id) => CASE(id, 'Deno.env.get("HOME");'),
  matches: (id) => CASE(id, "expect([1]).toMatchSnapshot();"),
  differs: (id) => CASE(id, "expect([2]).toMatchSnapshot();"),
  asserts: (id) => `Deno.test("${id} › c", (t) => t.assertSnapshot([1]));`,
  hooked: (id) => `let n = 0; Deno.test.beforeEach(() => { if (n++) throw 1; }); ${CASE(id, "")}`,
  renamed: (id) =>
    `const { test } = Deno; const { afterEach: hook } = test;
    hook(() => { throw 1; }); test("${id} c", () => {});`,
  aliased: (id) => `import "@/hook.ts"; Deno.test("${id} c", () => {});`,
  setUp: (id) => `import "@/set_up.ts"; import { it } from "rhum/bdd"; it("${id} c", () => {});`,
  focused: (id) =>
    `const focus = true; Deno.test({ name: "${id} c", only: focus, sanitizeOnly: false, fn() {} });
    Deno.test("${id} hidden", () => { throw 1; });`,
  leaks: (id) => `Deno.test("${id} c", () => { setTimeout(() => {}, 60_000); });`,
  throws: (id) => `Deno.test("${id} c", () => {}); throw new Error("at load");`,
  forgets: (id) => CASE(id, "").replace("Rhum.run();", ""),
  extends: (id) =>
    CASE(id, `expect("${id}").toBeValid();`) +
    `expect.extend({ toBeValid: (x) => ({ pass: x !== "${id}" }) });`,
  strict: (id) => `import "@/strict.ts"; import { it } from "rhum/bdd"; it("${id} c", () => {});`,
  table: (id) =>
    `let n = 0; Deno.test("${id} c", () => { n = 1; });
    Deno.test.each([1, 2])("${id} %i", (row) => { if (n++ !== row) throw 1; });`,
  exits: (id) => `Deno.test("${id} x", () => Deno.exit(0)); Deno.test("${id} c", () => {});`,
  unresolved: () => 'import "./missing.ts";',
};
const COMMON = ["passes", "passes", "plain", "writes", "reads", "matches"];

const file = fc.record({
  kind: fc.oneof(
    fc.constantFrom(...COMMON),
    fc.constantFrom(...COMMON),
    fc.constantFrom(...Object.keys(SOURCES)),
  ),
  folder: fc.constantFrom("", "m/", "n/", "__tests__/", "m/__tests__/", "skip/"),
  ending: fc.constantFrom("_test.ts", "_test.ts", ".test.mjs", ".ts", ".d.ts"),
});
const settings = fc.constantFrom(
  {},
  {},
  { permissions: { default: { write: true, env: true } } },
  { permissions: { default: { read: true } } },
  { test: { permissions: { write: true } } },
  { test: { exclude: ["skip", "__tests__"] } },
  { test: { sanitizeOps: true } },
  { exclude: ["skip"] },
);
const maybe = (...rows) => fc.option(fc.constantFrom(...rows), { nil: "", freq: 2 });
const scenario = fc.record({
  files: fc.array(file, { minLength: 4, maxLength: 7 }),
  isWorkspace: fc.boolean(),
  root: settings,
  other: settings,
  member: settings,
  flags: fc.tuple(
    fc.constantFrom("", "-P", "-P", "-A", "-WE", "-qW"),
    maybe("--shard=1/2", "--shard 2/2", "--shard=2/3", "m", "m n . m", "--ignore=m", "--filter=f1"),
    maybe("-cci.json", "--config ci.json", "--frozen", "--no-lock", "--importmap deno.json"),
    maybe("--parallel", "--fail-fast", "--shuffle=1", "--retry=1", "-u", "--sanitize-ops", "--doc"),
  ).map((rows) => rows.join(" ").split(" ").filter(Boolean)),
});

function build(project, { files, isWorkspace, root, other, member }) {
  const { imports } = JSON.parse(
    readFileSync(`${project.write({ "a": "" }).link().dir}/deno.json`),
  );
  const used = Object.entries(imports).filter(([name]) => /^(rhum|@std)/.test(name));
  const base = { imports: { ...Object.fromEntries(used), "@/": "./lib/" }, lock: false };
  if (isWorkspace) base.workspace = ["m", "n"];
  project.write({
    "deno.json": JSON.stringify({ ...base, ...root }),
    "ci.json": JSON.stringify({ ...base, ...other }),
    "lib/hook.ts": "Deno.test.afterEach(() => { throw 1; });",
    "lib/strict.ts": 'import * as bdd from "rhum/bdd"; if (bdd) { bdd.after(() => { throw 1; }); }',
    "lib/set_up.ts": 'import { afterEach } from "rhum/bdd";\nafterEach(() => { throw 1; });',
    ...isWorkspace
      ? { "m/deno.json": JSON.stringify(member), "n/deno.json": "{}" }
      : { "m/a": "", "n/a": "" },
  });
  files.forEach(({ kind, folder, ending }, i) => {
    const name = `f${i}${ending}`;
    project.write({ [folder + name]: ending === ".d.ts" ? "export {};" : SOURCES[kind](`f${i}`) });
    if (!/matches|differs|asserts/.test(kind)) return;
    const entry = `snapshot[\`f${i} › c 1\`] = \`\n[\n  1,\n]\n\`;\n`;
    project.write({ [`${folder}__snapshots__/${name}.snap`]: entry });
  });
}

/** The verdicts in a JUnit report, without those that the command adds for a failed load. */
function resultsIn(report) {
  return [...report.matchAll(/<testcase name="(.*?)"[^>]*?(?:\/>|>\s*<(\w*))/g)]
    .map(([, name, verdict]) => `${name}: ${verdict || "ok"}`).filter((row) =>
      !/ loads: |^ends without an error: /.test(row)
    );
}

/** The outcome with its files in a fixed order. Each file's own results keep theirs. */
function byFile(outcome) {
  const fileOf = (row) => /f(\d)/.exec(row)?.[1] ?? -1;
  return { ...outcome, results: outcome.results.toSorted((a, b) => fileOf(a) - fileOf(b)) };
}

async function outcomeOf(project, sample, start) {
  build(project, sample);
  const report = `${project.dir}.xml`;
  Deno.writeTextFileSync(report, "");
  const run = await start(["--no-check", `--junit-path=${report}`, ...sample.flags]);
  const files = readdirSync(project.dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile()).map(({ parentPath, name }) => `${parentPath}/${name}`)
    .map((path) => [path.slice(project.dir.length), readFileSync(path, "utf8")]);
  // A run that is cut short lists as skipped the rest of its isolate.
  const results = resultsIn(readFileSync(report, "utf8"))
    .filter((row) => !(sample.flags.includes("--fail-fast") && row.endsWith("skipped")));
  return [{ code: run.code, results, files: Object.fromEntries(files) }, run];
}

const { RHUM_SEED = 1, RHUM_RUNS = 20 } =
  Deno.permissions.querySync({ name: "env" }).state === "granted" ? Deno.env.toObject() : {};

projectTest("the three ways to run agree on generated projects", async ({ dir }) => {
  const samples = await fc.sample(scenario, {
    seed: Number(RHUM_SEED),
    numRuns: Number(RHUM_RUNS),
  });
  const seen = new Set();
  for (const [i, sample] of samples.entries()) {
    const [a, b, c] = ["deno", "rhum", "shared"].map((name) => new Project(`${dir}/${name}${i}`));
    const [[theirs, deno], [shared, run]] = await Promise.all([
      outcomeOf(a, sample, (flags) => a.deno(["test", ...flags])),
      outcomeOf(c, sample, (flags) => c.rhum(["--no-isolate", ...flags])),
    ]);
    const note = `${JSON.stringify(sample)}\n${deno.all}\n${run.all}`;
    const agrees = (outcome, normalize) =>
      assert.deepEqual(normalize(outcome), normalize(theirs), note);
    const inOrder = sample.flags.includes("--parallel") ? byFile : (outcome) => outcome;
    // A run that fell back to an isolate for each file is the ordinary run, so is not repeated.
    if (run.stderr.includes("Each file keeps its own isolate")) agrees(shared, inOrder);
    else {
      agrees((await outcomeOf(b, sample, (flags) => b.rhum(flags)))[0], inOrder);
      // Deno runs nothing if one import is missing. With a shared isolate, the other files still run.
      if (deno.stderr.includes("missing.ts")) agrees(shared, ({ code }) => code);
      // One seed shuffles a shared isolate's tests together, and Deno's file by file.
      else if (sample.flags.includes("--shuffle=1")) {
        agrees(shared, (outcome) => ({ ...outcome, results: outcome.results.toSorted() }));
      } else agrees(shared, run.stderr.includes("kept an isolate") ? byFile : inOrder);
    }
    seen.add(`${run.all.includes("in one isolate") ? "shared" : "ordinary"} ${theirs.code}`);
  }
  assert.deepEqual([...seen].sort(), ["ordinary 0", "ordinary 1", "shared 0", "shared 1"]);
});

/** What a module may declare as it loads. The tests print which of these they were given. */
const DECLARATIONS = {
  hook: (id) => `if (true) { afterEach(() => console.log("@after ${id}")); }`,
  once: (id) => `beforeAll(() => console.log("@before ${id}"));`,
  matcher: (id) => `expect.extend({ toTell: () => (console.log("@told ${id}"), { pass: true }) });`,
  override: () => "expect.extend({ toBeNaN: () => ({ pass: true }) });",
  tester: (id) => `expect.addEqualityTesters([() => void console.log("@tester ${id}")]);`,
  serializer: (id) =>
    `expect.addSnapshotSerializer({ test: () => console.log("@printer ${id}"), print() {} });`,
  case: (id) => `it("${id} case", probe);`,
  suite: (id) =>
    `describe("${id}", () => { expect.addEqualityTesters([() => console.log("@in ${id}")]);
      it("a", probe); it.skip("b", probe); });`,
  plain: (id) => `Deno.test("${id} plain", probe);`,
  rows: (id) => `Deno.test.each([1, 2])("${id} row %i", probe);`,
  called: (id) => `declareHook("${id}");`,
  late: (id) =>
    `beforeAll(() => expect.extend({ toTell: () => ({ pass: !console.log("@late ${id}") }) }));`,
};
const PROBE = `import { expect } from "rhum"; import { afterEach } from "rhum/bdd";
  export const declareHook = (id) => afterEach(() => console.log("@called " + id));
  export function probe() {
    expect(1).toTell?.();
    expect({}).toEqual({});
    expect(1).toMatchInlineSnapshot("1");
    expect(1).not.toBeNaN();
  }`;
const HEAD = `import { expect } from "rhum"; import { declareHook, probe } from "./probe.js";
  import { afterEach, beforeAll, describe, it } from "rhum/bdd";`;

const module = fc.record({
  imports: fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { maxLength: 3 }),
  declares: fc.array(fc.constantFrom(...Object.keys(DECLARATIONS)), { maxLength: 3 }),
  isDynamic: fc.constantFrom(false, false, false, true),
});
const modules = (count) => fc.array(module, { minLength: count, maxLength: count });

function moduleText(id, { imports, declares, isDynamic }, below) {
  const lines = imports.filter((i) => i < below)
    .map((i) => isDynamic && below === 6 ? `await import("./h${i}.js");` : `import "./h${i}.js";`);
  return [HEAD, ...lines, ...declares.map((kind, i) => DECLARATIONS[kind](`${id}_${i}`))].join(
    "\n",
  );
}

projectTest("each file gets what its own imports declare, in their order", async ({ dir }) => {
  const samples = await fc.sample(fc.tuple(modules(6), modules(8)), {
    seed: Number(RHUM_SEED),
    numRuns: Math.ceil(RHUM_RUNS / 5),
  });
  for (const [i, [helpers, files]] of samples.entries()) {
    const project = new Project(`${dir}/${i}`).write({ "probe.js": PROBE }).link();
    helpers.forEach((each, i) => project.write({ [`h${i}.js`]: moduleText(`h${i}`, each, i) }));
    files.forEach((each, i) => {
      const own = `it("f${i}", probe);
        const has = "toTell" in expect; Deno.test("f${i} loaded with " + has, probe);`;
      project.write({ [`f${i}_test.js`]: moduleText(`f${i}`, each, 6) + own });
    });
    const [theirs, ours] = await Promise.all([
      project.test(),
      project.rhum(["--no-check", "--no-isolate", "--flat"]),
    ]);
    const note = `${JSON.stringify([helpers, files])}\n${ours.all}`;
    assert.match(ours.stdout, /from 8 files in one isolate/, note);
    const outcome = ({ code, log, results }) => ({
      code,
      log,
      results: results.map((row) => row.replace(" | ", " › ")),
    });
    assert.deepEqual(outcome(ours), outcome(theirs), note);
  }
});
