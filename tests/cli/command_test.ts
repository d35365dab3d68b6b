// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import config from "../../deno.json" with { type: "json" };
import { makeCommand } from "../../src/cli/init/make_command.ts";
import { green, includes, lacks, logged, red, thrown } from "../support/checks.ts";
import { isWindows, projectTest, withoutTimes } from "../support/project.ts";

const PLAN = `testPlan("P", () => {
  testSuite("run()", () => { testCase("a+b", say("1")); testCase("aab", say("2")); });
  testSuite("it's \\"é\\" /x/", () => {
    testCase("a+b", say("3"));
    testSuite("in", () => { testCase("a+b", say("4")); testCase("x › a+b", say("5")); });
  });
  testSuite("later", () => { Rhum.todo("skipped"); testCase("two\\nlines", say("6")); });
}); Rhum.run(); Deno.test("a+b", say("plain"));`;
const SMALL = `testPlan("P", () => testSuite("A", () => testCase("a", () => {}))); Rhum.run();`;
const TREE = "\nP\n    A\n        a ... ok\n";

projectTest("it draws the tree, or flat lines in CI, with no permission", async (project) => {
  project.plans({ "my dir/é 'a'_test.ts": SMALL });
  const shows = async (args, env, text) => {
    const run = await project.rhum([...args, "--no-check"], env);
    green(run);
    includes(withoutTimes(run.stdout), text);
    return run.all;
  };
  lacks(await shows(["test", "my dir/é 'a'_test.ts"], { NO_COLOR: "" }, TREE), "\x1b");
  await shows([], { FORCE_COLOR: "1", NO_COLOR: "" }, "\x1b[1mP\x1b[22m\n");
  await shows(["--flat"], {}, "\nP | A | a ... ok\n");
  await shows([], { CI: "true" }, "\nP | A | a ... ok\n");
  await shows(["--tree", "--allow-env"], { CI: "true" }, TREE);
  await shows(["--filter", "A › a", "--allow-env"], { CI: "true" }, TREE);
  await shows(["--reporter", "tap"], {}, "ok 1 - P › A › a\n");
});

projectTest("flags, arguments, permissions and the exit code pass through", async (project) => {
  project.write({ "lib.ts": "export const one = () => 1;" }).plans({
    "a_test.ts": `import { one } from "./lib.ts"; testSuite("A", () => {
      testCase("reads", () => { log(Deno.args); one(); Deno.readTextFileSync("lib.ts"); });
    }); Rhum.run();`,
    "exit.ts": `Deno.test({ name: "exits", sanitizeExit: false, fn: () => Deno.exit(7) });`,
    "sub/b_test.ts": "throw 1;",
    "c_test.ts": "throw 1;",
  });
  const flags = ["--no-check", "--ignore", "sub", "--ignore=c_test.ts"];
  for (const mode of [[], ["--no-isolate"]]) {
    red(await project.rhum([...flags, ...mode]), "Requires read access", "0 passed | 1 failed");
    const run = await project.rhum([...flags, ...mode, "-R", "--coverage", "--", "--flat", "x"]);
    green(run, "lib.ts", "100.0");
    logged(run, "--flat,x");
  }
  assert.equal((await project.rhum(["--no-check", "exit.ts"])).code, 7);
  red(await project.rhum(["--nonsense"]), "--nonsense");
});

projectTest("the name flags match whole names, as text", async (project) => {
  project.plans({ "a_test.ts": PLAN });
  const rows = [
    [["--filter-test-suite=run()"], "1 2"],
    [["--filter-test-case", "a+b", "--flat"], "1 3 4"],
    [[`--filter-test-suite=it's "é" /x/`, "--filter-test-case=a+b"], "3 4"],
    [["--filter-test-case=x › a+b", "--no-isolate"], "5"],
    [["--filter-test-case=two\nlines"], "6"],
    [["--filter-test-case=skipped"], ""],
  ];
  for (const [flags, words] of rows) {
    const run = await project.rhum(["--no-check", ...flags]);
    green(run);
    logged(run, words);
  }
  red(await project.rhum(["--no-check", "--filter-test-suite=P"]), 'case in a suite named "P"');
});

projectTest("its own errors, help and version are printed", async (project) => {
  const run = await project.rhum(["--tree", "--flat"]);
  red(run, "error: Cannot use --tree with --flat");
  lacks(run.all, "    at ");
  red(await project.rhum(["--no-isolate", "--shard=3/2"]), "INDEX/COUNT");
  green(await project.rhum(["--help"]), "--no-isolate");
  green(await project.rhum(["--version"]), `rhum ${config.version}\n`);
});

projectTest("make writes a file that runs, and never overwrites", async (project) => {
  const name = isWindows ? "${é}`_test.ts" : '"${é}`_test.ts';
  const path = `new dir/${name}`;
  green(await project.link().rhum(["make", path]), `Made ${path}\n`);
  green(await project.rhum([]), `\n${name}\n`, "1 passed");
  project.write({ [path]: "mine" });
  thrown(() => makeCommand([`${project.dir}/${path}`]), "a file of that name exists");
  assert.equal(await Deno.readTextFile(`${project.dir}/${path}`), "mine");
  includes(makeCommand([`${project.dir}/x/y/other.ts`]), "only if it is named");
});

Deno.test("make takes one path of a script", () => {
  for (const words of [[], ["notes.txt"], ["-a.ts"], ["a.ts", "b.ts"]]) {
    thrown(() => makeCommand(words), "give one path");
  }
});

projectTest("with --parallel, plans do not interleave", async (project) => {
  const plan = (name) =>
    `testSuite("${name}", () => Rhum.testEach([1, 2, 3], "row", () => sleep(100))); Rhum.run();`;
  project.plans({ "a_test.ts": plan("A"), "b é_test.ts": plan("B"), "c_test.ts": plan("C") });
  for (const mode of [[], ["--no-isolate"]]) {
    const run = await project.rhum(["--no-check", "--parallel", ...mode], { DENO_JOBS: "2" });
    green(run);
    const rows = "\n    row 1 ... ok\n    row 2 ... ok\n    row 3 ... ok\n";
    includes(withoutTimes(run.stdout), ...["A", "B", "C"].map((name) => name + rows));
    lacks(run.all, "output", "rhum:");
  }
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  projectTest(`lines are live, and ${signal} ends Deno and leaves no file`, async (project) => {
    project.plans({
      "a_test.ts": `testSuite("A", () => {
        testCase("a", () => log(Deno.pid + " " + Reflect.get(Deno, "main" + "Module")));
        testCase("hangs", () => sleep(60_000));
      }); Rhum.run();`,
    });
    const { child, until } = project.start(["--no-check", "--no-isolate", "-R"]);
    const [, pid, entry] = await until(/@(\d+) (\S+)\n[^]* {4}hangs \.\.\./);
    includes(entry, "job0");
    child.kill(signal);
    assert.notEqual((await child.status).code, 0);
    assert.throws(() => Deno.kill(Number(pid), "SIGCONT"), Deno.errors.NotFound);
    assert.ok(!existsSync(new URL(".", entry)));
  }, { ignoreOnWindows: "it sends Unix signals" });
}

for (const mode of [[], ["--no-isolate"]]) {
  projectTest(`--watch draws each run afresh ${mode}`, async (project) => {
    project.plans({ "a_test.ts": SMALL.replace("() => {}", 'fail("x")') });
    const { child, until } = project.start(["--no-check", "--watch", ...mode]);
    await until(/0 passed \| 1 failed/);
    const edits = setInterval(() => project.plans({ "a_test.ts": SMALL }), 1500);
    try {
      await until(/1 failed[^]*\nP\n {4}A\n {8}a \.\.\. ok/);
    } finally {
      clearInterval(edits);
      child.kill();
      await child.status;
    }
  });
}

projectTest("DENO_LOG does not hide the files from --browser", async (project) => {
  project.link().write({
    "a_test.browser.ts": 'Deno.test("a", () => { throw new Error("ran"); });',
  });
  const flags = ["--browser", "--no-check", "--permit-no-files"];
  red(await project.rhum(flags, { DENO_LOG: "info" }), "Error: ran");
  green(await project.rhum([...flags, "--ignore=a_test.browser.ts"], { DENO_LOG: "info" }));
}, { ignoreOnWindows: "it needs a browser" });
