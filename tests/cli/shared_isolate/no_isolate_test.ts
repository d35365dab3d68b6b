// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

projectTest("it finds the files that Deno finds", async (project) => {
  const paths =
    `a_test.ts b.test.js test.tsx atest.ts .hidden/c_test.mjs __tests__/d.ts sub/e_test.ts
    sub/plain.ts out/f_test.ts out/keep/g_test.ts node_modules/h_test.ts [é]"$_test.ts`.split(
      /\s+/,
    );
  for (const path of paths) {
    project.write({ [path]: `Deno.test(${JSON.stringify(path)}, () => {});` });
  }
  const rows = [
    [{}, []],
    [{}, ["sub", "atest.ts", "out/**/g*"]],
    [{}, ["--shard=2/3"]],
    [{ exclude: ["out", "!out/keep"] }, []],
    [{ exclude: ["out"] }, ["--ignore=sub,*.js"]],
    [{ test: { include: ["sub/*.ts", "out"], exclude: ["**/f_*"] } }, []],
  ];
  for (const [settings, args] of rows) {
    project.link(settings);
    const [theirs, ours] = await Promise.all([
      project.test(args),
      project.rhum(["--no-check", "--no-isolate", ...args]),
    ]);
    green(
      ours,
      `running ${theirs.results.length} tests from ${theirs.results.length} files in one`,
    );
    assert.deepEqual(ours.results.sort(), theirs.results.sort());
  }
  red(await project.rhum(["--no-isolate", "--ignore=sub", "sub"]), "No test modules found");
});

projectTest("passes, failures, locations and snapshots are Deno's", async (project) => {
  project.write({ "snap.ts": "export const snap = (t) => t.assertSnapshot(1);" }).plans({
    "a_test.ts": `testSuite("A", () => { hooks("A");\ntestCase("a", fail("a")); }); Rhum.run();`,
    "b_test.ts": `testSuite("forgot", () => testCase("b", say("b")));`,
    "c_test.ts": `testSuite("C", () => testCase("c", () => {})); Rhum.run();
      Deno.test("plain", fail("plain"));`,
    "d_test.ts": `import { snap } from "./snap.ts";
      testSuite("D", () => testCase("d", snap)); Rhum.run();`,
    "e_test.ts": `Deno.test.beforeEach(fail("e")); Deno.test("hooked", () => {});`,
    "f_test.ts": `testSuite("F", () => { Rhum.only("f", () => {}); testCase("g", fail("g")); });
      Rhum.run();`,
  });
  const only = `${project.dir}/f_test.ts`;
  writeFileSync(only, `\ufeff${await Deno.readTextFile(only)}`, "utf16le");
  const files = () => readdirSync(project.dir, { recursive: true }).sort();
  const flags = ["--no-check", "--no-isolate", "--flat"];
  await project.rhum([...flags, "-u"]);
  includes(await Deno.readTextFile(`${project.dir}/__snapshots__/d_test.ts.snap`), "D › d 1");

  await Deno.mkdir(`${project.dir}/tmp`);
  const before = files();
  const ours = await project.rhum(flags, { TMPDIR: `${project.dir}/tmp` });
  assert.deepEqual(files(), before);
  const theirs = await project.test(["--allow-env=CI"], { CI: "true" });
  red(ours, "from 3 files in one isolate", "3 passed | 4 failed");
  assert.deepEqual(ours.results.sort(), theirs.results.sort());
  const failures = ({ stdout }) => stdout.split(" FAILURES ")[1].match(/.* => .*/g).sort();
  assert.deepEqual(failures(ours), failures(theirs));

  project.link({ exclude: ["tmp"] });
  red(await project.rhum(flags, { TMPDIR: `${project.dir}/tmp` }), "3 passed | 4 failed");
});

projectTest("a file that fails to load is named, and the rest run", async (project) => {
  project.link().write({
    "a_test.ts": `import { Rhum } from "rhum";
      Rhum.testSuite("half", () => Rhum.testCase("made", () => {})); throw new Error("planted");`,
    "b_test.ts": "let = = 1;",
    "c_test.ts": 'import "./missing.ts";',
    "d_test.ts": `import { Rhum } from "rhum";
      Rhum.testSuite("D", () => Rhum.testCase("sound", () => {})); Rhum.run();`,
  });
  const names = ["./a_test.ts", "./b_test.ts", "./c_test.ts"];
  const run = await project.rhum(["--no-isolate"]);
  red(run, "1 passed | 3 failed", "planted", ...names.map((name) => `${name} loads ... FAILED`));
  lacks(run.all, "made ...");
  const filtered = await project.rhum(["--no-isolate", "--no-check", "--filter=sound"]);
  red(filtered, "1 passed", ...names.map((name) => `${name} failed to load`));
});

projectTest("types are still checked", async (project) => {
  project.link().write({ "a_test.ts": 'Deno.test("a", () => { const n: number = "1"; });' });
  red(await project.rhum(["--no-isolate"]), "TS2322");
  green(await project.rhum(["--no-isolate", "--no-check"]));
});

projectTest("Deno.exit(0) cannot take the other files' failures with it", async (project) => {
  project.link().write({
    "a_test.ts": "Deno.exit(0);",
    "b_test.ts": 'Deno.test("sound", () => {});',
    "stray.ts": 'Deno["test"].afterEach(() => Deno.exit(0));',
  });
  const flags = ["--no-check", "--no-isolate"];
  red(await project.rhum(flags), "./a_test.ts loads ... FAILED", "1 passed");
  red(await project.rhum([...flags, "stray.ts", "b_test.ts"]), "ended an isolate");
});
