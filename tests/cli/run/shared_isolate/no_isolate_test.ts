// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { pathWords } from "../../../../src/cli/run/shared_isolate/command_line.ts";
import { green, includes, lacks, red } from "../../../support/checks.ts";
import { isWindows, projectTest } from "../../../support/project.ts";
import { temporaryFolder } from "../../support.ts";

projectTest("it finds the files that Deno finds", async (project) => {
  const paths =
    `a_test.ts b.test.js test.tsx atest.ts .hidden/c_test.mjs __tests__/d.ts sub/e_test.ts
    sub/plain.ts out/f_test.ts out/keep/g_test.ts node_modules/h_test.ts [é]${
      isWindows ? "" : '"'
    }$_test.ts`.split(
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
    assert.deepEqual(ours.results, theirs.results);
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
  const ours = await project.rhum(flags, temporaryFolder(`${project.dir}/tmp`));
  assert.deepEqual(files(), before);
  const theirs = await project.test(["--allow-env=CI"], { CI: "true" });
  red(ours, "from 3 files in one isolate", "3 passed | 4 failed");
  includes(ours.stderr, "3 of 6 files kept", "The first: ./snap.ts uses assertSnapshot.");
  assert.deepEqual(ours.results.sort(), theirs.results.sort());
  const failures = ({ stdout }) => stdout.split(" FAILURES ")[1].match(/.* => .*/g).sort();
  assert.deepEqual(failures(ours), failures(theirs));

  project.link({ exclude: ["tmp"] });
  red(await project.rhum(flags, temporaryFolder(`${project.dir}/tmp`)), "3 passed | 4 failed");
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
    "stray.ts": 'addEventListener("load", () => Deno.exit(0));',
  });
  const flags = ["--no-check", "--no-isolate"];
  red(await project.rhum(flags), "./a_test.ts loads ... FAILED", "1 passed");
  red(await project.rhum([...flags, "stray.ts", "b_test.ts"]), "while the file was loading");
});

const FAST = ["--no-check", "--no-isolate"];
const PASSES = 'Deno.test("passes", () => {});';

projectTest("a flag or setting that is not understood makes an ordinary run", async (project) => {
  project.write({ "a_test.ts": PASSES, "b_test.ts": PASSES });
  const rows = [
    [{}, ["--doc"], "--doc changes which files run"],
    [{}, ["--seed", "1"], "--seed sets up each isolate"],
    [{}, ["--unstable-lazy-dynamic-imports"], "cannot tell how --unstable-lazy-dynamic-imports"],
    [{ future: true }, [], 'how "future" in ./deno.json'],
  ];
  for (const [settings, flags, reason] of rows) {
    const run = await project.link(settings).rhum([...FAST, ...flags]);
    green(run, "Each file keeps its own isolate", reason, "from ./b_test.ts");
  }
});

projectTest(
  "a member's permissions are never widened, and the root's are shared",
  async (project) => {
    const writes = 'Deno.test("writes", () => Deno.writeTextFileSync("out", ""));';
    project.link({ workspace: ["m"], permissions: { default: { all: true } } }).write({
      "m/deno.jsonc": '{ /* narrow */ "permissions": { "default": { "read": true, }, } }',
      "m/a_test.ts": writes,
      "b_test.ts": PASSES,
    });
    red(await project.rhum([...FAST, "-P"]), "Requires write", "./m/deno.jsonc has permissions");
    assert.ok(!existsSync(`${project.dir}/out`));
    project.link({ workspace: ["m"], permissions: { default: {} } })
      .write({
        "m/deno.jsonc": '{ "permissions": { "default": { "all": true } } }',
        "b_test.ts": writes,
      });
    const inMember = await project.rhum(
      [...FAST, "-P", "b_test.ts"],
      temporaryFolder(`${project.dir}/m`),
    );
    red(inMember, "Requires write", "reach the temporary folder");

    project.link({ workspace: ["m"], test: { permissions: { write: true } } })
      .write({ "m/deno.jsonc": "{}" });
    green(await project.rhum([...FAST, "-P"]), "2 files in one isolate");
    red(await project.rhum(FAST), "Did you mean to run with `-P`");
  },
);

projectTest("finding the files fetches nothing and writes nothing", async (project) => {
  let requests = 0;
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => {
    requests++;
    return new Response("export {};", { headers: { "content-type": "text/javascript" } });
  });
  const lock = '{ "version": "5" }';
  project.write({
    "deno.json": '{ "vendor": true }',
    "deno.lock": lock,
    "a_test.ts": `import "http://127.0.0.1:${server.addr.port}/a.js"; ${PASSES}`,
  });
  red(await project.rhum([...FAST, "-I", "--cached-only"]), "--cached-only");
  assert.deepEqual([requests, existsSync(`${project.dir}/vendor`)], [0, false]);
  for (const flags of [FAST, ["--no-isolate"]]) {
    red(await project.rhum([...flags, "-I", "--frozen"]), "lockfile is out of date");
    green(await project.rhum([...flags, "-I", "--no-lock"]), "in one isolate");
    assert.equal(Deno.readTextFileSync(`${project.dir}/deno.lock`), lock);
  }
});

projectTest("files share their isolate and keep their own snapshots", async (project) => {
  const plan = (value) =>
    `import { check } from "./helper.ts";
    testSuite("S", () => testCase("c", () => check(${value}))); Rhum.run();`;
  project.write({
    "helper.ts": `import { expect } from "rhum";
      // Not t.assertSnapshot, and not Deno.test.only.
      export const check = (x) => { expect(x).toMatchSnapshot(); expect([x]).toMatchSnapshot("h"); };`,
    "tmp dir/keep": "",
  }).plans({ "a_test.ts": plan('"`${a}\\\\"'), "b_test.ts": plan("{ b: 1 }") });
  green(await project.rhum([...FAST, "-u"]));
  const snap = `${project.dir}/__snapshots__/b_test.ts.snap`;
  writeFileSync(snap, Deno.readTextFileSync(snap).replaceAll("\n", "\r\n"));
  const run = await project.rhum(
    [...FAST, "--repeats=1"],
    temporaryFolder(`${project.dir}/tmp dir`),
  );
  green(run, "running 2 tests from 2 files in one isolate\n");
  lacks(run.all, "--no-isolate:", "job0");

  project.plans({ "b_test.ts": plan("{ b: 2 }"), "c_test.ts": plan("{ b: 1 }") });
  const failed = await project.rhum(FAST);
  red(
    failed,
    "3 files in one",
    "1 passed | 2 failed",
    "-   b: 1,\n    +   b: 2,",
    "Missing snapshot",
  );
  lacks(failed.all, "cases have this name");
  writeFileSync(snap, "snapshot[`broken");
  red(await project.rhum(FAST), "Corrupt snapshot file", "snapshots of ./b_test.ts cannot be read");
});

projectTest("what the reading of a file misses is refused as it happens", async (project) => {
  const rows = [
    'Deno.test({ name: "a", fn() {}, ["on" + "ly"]: true, ["sanitize" + "Only"]: false });',
    `Deno["te" + "st"].beforeEach(() => {}); ${PASSES}`,
    `Deno["te" + "st"].sanitizer({ ops: false }); ${PASSES}`,
  ];
  for (const source of rows) {
    project.link().write({ "a_test.ts": source, "b_test.ts": PASSES });
    red(await project.rhum(FAST), 'Add the line "// rhum: own isolate" to ./a_test.ts');
    project.write({ "a_test.ts": `// rhum: own isolate\n${source}` });
    green(await project.rhum(FAST), "2 passed", "./a_test.ts asks for one");
  }
});

Deno.test("paths are made short, and too many for a command line are not passed", () => {
  const urls = (count) =>
    Array.from({ length: count }, (_, i) => `file:///C:/${"deep/".repeat(20)}t/file_${i}_test.ts`);
  const cwd = `C:${"\\deep".repeat(20)}`;
  assert.equal(pathWords(urls(1000), cwd, true)[7], "t\\file_7_test.ts");
  assert.equal(pathWords(urls(2000), cwd, true), undefined);
  // There, Deno's fileURLToPath cannot be asked for Unix's rules.
  if (Deno.build.os === "windows") return;
  const odd = ["file:///p/a*b.ts", "file:///p/-x.ts", "file:///p/!x.ts", "file:///q/x.ts"];
  assert.deepEqual(pathWords(odd, "/p", false), odd);
});

projectTest("a case that deletes a global leaves the later ones running", async (project) => {
  project.specs({
    "a_test.js": 'it("a", () => { delete globalThis.Promise; delete globalThis.Reflect; });',
    "b_test.js": 'it("b", () => {});',
  });
  green(await project.rhum(FAST), "in one isolate", "2 passed");
});
