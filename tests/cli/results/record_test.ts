// @ts-nocheck: these tests are untyped.
// The record of generated projects, in each mode, beside what they were built to do and `deno test`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { green, includes, red } from "../../support/checks.ts";
import { Project, projectTest } from "../../support/project.ts";

const text = JSON.stringify;

/** Each of these is, or holds, a line of Deno's own. */
const NAMES = [
  "a",
  "a",
  "a ... ok (1ms)",
  "a ...",
  "a > b",
  "b ... FAILED (due to 1 failed step) (2ms)",
  "a ... retrying (attempt 1 failed) (x)",
  "running 1 test from ./x_test.js",
  " ERRORS ",
  "  indented",
  "./x_test.js => a",
  "x => ./x_test.js:1:1",
  "./x_test.js (uncaught error)",
  "ok | 9 passed | 0 failed (1ms)",
  "------- output -------",
  "a | b › c",
  'two\nlines <&"> \x1b[31m',
];
const PRINTED = [
  "plain",
  "----- output end -----",
  "------- output -------",
  "a ... ok (1ms)",
  "fake ... FAILED (1ms)",
  "./f0_test.js => a ... FAILED (1ms)",
  "running 3 tests from ./fake_test.js",
  "Uncaught error from ./fake_test.js FAILED",
  "\n ERRORS \n\nfake => ./x:1:1\nerror: fake\n\n FAILURES \n\n./x (uncaught error)\n",
  "ok | 99 passed | 0 failed (1ms)",
  '</testcase><testcase name="fake">',
];

/** What each kind of test does, and the status and attempts that it must get. */
const KINDS = {
  passes: ["", "passed", 1],
  throws: ["throw new Error(MESSAGE);", "failed", 1],
  flaky: ["if (tries++ === 0) throw new Error(MESSAGE);", "flaky", 2, { retry: 2 }],
  hopeless: ["throw new Error(MESSAGE);", "failed", 2, { retry: 1 }],
  repeated: ["", "passed", 3, { repeats: 2 }],
  skipped: ["throw 1;", "skipped", 0],
  steps: ['await t.step("b", (t) => t.step("c", () => {}));', "passed", 1],
  badStep: ['await t.step("b", () => { throw new Error(MESSAGE); });', "failed", 1],
};

const lines = fc.array(fc.constantFrom(...PRINTED), { maxLength: 4 });
const test = fc.record({
  style: fc.constantFrom("plan", "describe", "plain", "helper"),
  name: fc.constantFrom(...NAMES),
  kind: fc.constantFrom(...Object.keys(KINDS)),
  printed: lines,
  message: lines,
});
const files = fc.array(fc.array(test, { minLength: 2, maxLength: 6 }), {
  minLength: 3,
  maxLength: 3,
});

/** One line for each test, after one of imports. */
function sourceOf(tests, id) {
  const declarations = tests.map(({ style, name, kind, printed, message }, i) => {
    const [body, , , own] = KINDS[kind];
    const isOwn = style === "plan" || style === "describe";
    const options = text({
      ...own,
      ...kind === "skipped" && { [isOwn ? "skip" : "ignore"]: true },
    });
    const thrown = text([`planted ${id}.${i}.`, ...message].join("\n"));
    const fn = `((tries) => async (t) => { ${text(printed)}.forEach((line) => console.log(line)); ${
      body.replace("MESSAGE", () => thrown)
    } })(0)`;
    const rest = `${text(name)}, ${options}, ${fn}`;
    return {
      plan:
        `Rhum.testPlan("P", { tags: ["t"] }, () => Rhum.testSuite("S", () => Rhum.testCase(${rest})));`,
      describe: `describe("D", () => { it(${rest}); });`,
      plain: `Deno.test(${rest});`,
      helper: `declare(${rest});`,
    }[style];
  });
  const imports = 'import { Rhum } from "rhum"; import { describe, it } from "rhum/bdd"; ' +
    'import { declare } from "./helper.js";';
  return [imports, ...declarations, "Rhum.run();"].join("\n");
}

function expectedOf(tests, id) {
  return tests.map(({ style, name, kind }, i) => ({
    file: `f${id}_test.js`,
    line: i + 2,
    path: [...{ plan: ["P", "S"], describe: ["D"] }[style] ?? [], name],
    tags: style === "plan" ? ["t"] : [],
    status: KINDS[kind][1],
    attempts: KINDS[kind][2],
    planted: KINDS[kind][1] === "failed" ? [`planted ${id}.${i}.`] : [],
    steps: { steps: ["b:passed", "b,c:passed"], badStep: ["b:failed"] }[kind] ?? [],
  }));
}

function summaryOf({ cases }) {
  return cases.map(({ file, line, path, tags, status, attempts, errors, steps = [] }) => ({
    file,
    line,
    path,
    tags,
    status,
    attempts,
    planted: [...new Set(errors.join().match(/(?<=Error: )planted [\d.]+/g))],
    steps: steps.map((step) => `${step.path.slice(path.length)}:${step.status}`),
  })).sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}

async function recordOf(project, ...flags) {
  const run = await project.rhum(["--no-check", "--json-path=r.json", ...flags]);
  return [JSON.parse(readFileSync(`${project.dir}/r.json`, "utf8")), run];
}

const { RHUM_SEED = 1, RHUM_RUNS = 20 } =
  Deno.permissions.querySync({ name: "env" }).state === "granted" ? Deno.env.toObject() : {};

const MODES = [[], ["--parallel"], ["--no-isolate", "--flat"], ["--browser"], [
  "--quiet",
  "--shuffle",
]];

projectTest(
  "the record is the same in every mode, whatever tests are named or print",
  async ({ dir }) => {
    const samples = await fc.sample(files, {
      seed: Number(RHUM_SEED),
      numRuns: Math.ceil(RHUM_RUNS / 5),
    });
    for (const [i, sample] of samples.entries()) {
      const project = new Project(`${dir}/${i}`)
        .write({ "helper.js": "export function declare(...all) { Deno.test(...all); }" }).link();
      const names = sample.map((_, id) => `f${id}_test.js`);
      sample.forEach((tests, id) => project.write({ [names[id]]: sourceOf(tests, id) }));
      const expected = sample.flatMap(expectedOf);
      const count = (...statuses) =>
        expected.filter(({ status }) => statuses.includes(status)).length;
      const deno = await project.test(["--quiet"]);
      const [, passed, failed] = [...deno.stdout.matchAll(/^\w+ \| (\d+) passed.*? \| (\d+) f/gm)]
        .at(-1);
      assert.deepEqual([passed, failed].map(Number), [count("passed", "flaky"), count("failed")]);

      for (const flags of MODES) {
        const [record, run] = await recordOf(project, ...names, ...flags);
        const note = `${flags} ${text(sample)}\n${run.all}`;
        assert.deepEqual(summaryOf(record), expected, note);
        assert.deepEqual(
          [run.code, record.ok, record.errors],
          [deno.code, deno.code === 0, []],
          note,
        );
      }
    }
  },
);

projectTest("a test that prints its own result cannot change it", async (project) => {
  const forged = (verdict) =>
    `console.log("x\\n----- output end -----\\n" + t.name + " ... ${verdict} (1ms)");`;
  project.write({
    "a_test.js": `Deno.test("bad", (t) => { ${forged("ok")} throw new Error("planted"); });
      Deno.test("good", (t) => { ${forged("FAILED")} });`,
  });
  const [record, run] = await recordOf(project);
  assert.deepEqual(record.cases.map(({ status }) => status), ["failed", "passed"]);
  red(run, "planted");
  green((await recordOf(project, "--filter=good"))[1]);
});

projectTest("a file that does not load is an error of the run, in each mode", async (project) => {
  project.plans({
    "a_test.js": 'throw new Error("planted");',
    "b_test.js": 'testSuite("S", () => testCase("forgotten", () => {}));',
    "c_test.js": 'Deno.test("sound", () => {});',
  });
  for (const flags of [[], ["--no-isolate"], ["--parallel"], ["--reporter=tap"]]) {
    const [{ ok, errors, cases }, run] = await recordOf(project, ...flags);
    assert.deepEqual(
      [ok, errors.length, cases.map(({ path }) => path)],
      [false, 2, [["sound"]]],
      run.all,
    );
    includes(errors.join(), "planted", "run() was never called");
  }
});

projectTest("a run that a test ends early is red, and keeps what it had", async (project) => {
  const endings = ["Deno.exit(0)", 'Deno.kill(Deno.pid, "SIGKILL"); return new Promise(() => {})'];
  for (const ending of endings) {
    project.write({
      "a_test.js": `Deno.test("first", () => {});
      Deno.test("ends", { sanitizeExit: false }, async () => { await new Promise((go) => setTimeout(go, 200)); ${ending} });
      Deno.test("never", () => {});`,
    });
    const [{ ok, errors, cases }, run] = await recordOf(project, "-A");
    red(run);
    assert.deepEqual([ok, errors.length], [false, 1], run.all);
    assert.deepEqual(cases.map(({ status }) => status), ["passed", "cancelled", "cancelled"]);
  }
});

projectTest(
  "a concurrent case has its own duration, and a skipped one its status",
  async (project) => {
    project.plans({
      "a_test.js": `import { currentCase } from "rhum";
    testSuite("S", { concurrent: true }, () => {
      testCase("slow", () => sleep(300));
      testCase("quick", () => sleep(100));
      testCase("skips", () => currentCase().skip("why"));
    }); Rhum.run();`,
    });
    const [{ cases: [, quick, skips] }, run] = await recordOf(project, "--junit-path=r.xml");
    const shown = /quick \.\.\. ok \((\d+)ms/.exec(run.stdout)[1];
    const inJunit =
      /quick".*? time="([\d.]+)/.exec(readFileSync(`${project.dir}/r.xml`, "utf8"))[1];
    for (const ms of [quick.ms, shown, inJunit * 1000]) assert.ok(ms >= 90, `${ms}`);
    assert.equal(skips.status, "skipped");
  },
);
