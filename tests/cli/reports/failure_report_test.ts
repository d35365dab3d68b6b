// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { quote } from "../../../src/cli/reports/rerun_command.ts";
import { includes, lacks, red } from "../../support/checks.ts";
import { CLI, projectTest } from "../../support/project.ts";

const SOURCE = `import { assertEquals, expect } from "rhum";
import { it } from "rhum/bdd";
import { call } from "./node_modules/pkg/mod.mjs";
it("asserts", () => {
\tconst 日本 = "the quick fox";
\tif (日本) assertEquals(日本, "the quack fox");
});
it("expects", () => expect("the quick fox").toBe("the quack fox"));
it("calls", () => call(() => { throw new Error("inside"); }));
`;
const FILES = {
  "my dir/a_test.ts": SOURCE.replaceAll("\n", "\r\n"),
  "my dir/node_modules/pkg/mod.mjs":
    "const inner = (f) => f(); export const call = (f) => inner(f);",
};

projectTest(
  "a failure shows the user's lines, and folds the frames of packages",
  async (project) => {
    project.link().write(FILES);
    for (const NO_COLOR of ["1", ""]) {
      const run = await project.rhum(["--no-check"], { NO_COLOR });
      red(
        run,
        `- Actual
+ Expected

-   the quick fox
+   the quack fox
          ^

  4 | it("asserts", () => {
  5 |   const 日本 = "the quick fox";
> 6 |   if (日本) assertEquals(日本, "the quack fox");
    |             ^
  7 | });
  8 | it("expects",`,
        "    … 1 frame in deno-std\n    at ./my dir/a_test.ts:6:",
        '- Expected\n+ Received\n\n- "the quack fox"\n+ "the quick fox"\n         ^\n',
        "    … 2 frames in pkg\n",
      );
      lacks(run.all, "file://", "throw new AssertionError", "\x1b");
    }
    const full = await project.rhum(["--no-check", "--full-stacks"], {
      NO_COLOR: "",
      FORCE_COLOR: "1",
    });
    red(
      full,
      "./my dir/node_modules/pkg/mod.mjs:1:",
      '"the qu\x1b[7mi\x1b[27mck fox"',
      "qu\x1b[7ma\x1b[27mck",
    );
    lacks(full.all, "frames in");
  },
);

projectTest("the errors inside another are drawn alike", async (project) => {
  project.plans({
    "a_test.ts":
      `import { assertEquals, expect } from "rhum"; testSuite("S", () => testCase("c", () => {
      expect.soft("one two").toBe("one too");
      assertEquals("one two", "one too"); })); Rhum.run();`,
  });
  red(
    await project.rhum(["--no-check"], { NO_COLOR: "" }),
    '    + "one two"\n            ^\n',
    "    - Actual\n    + Expected\n\n    -   one two\n    +   one too\n             ^\n",
    '    > 2 |       expect.soft("one two")',
  );
});

projectTest("a diff keeps its lines when Deno quotes no source", async (project) => {
  project.link().write({
    "a_test.ts": `import { expect } from "rhum";
      Deno.test("a", () => expect("abc d").toBe("abc e")); // ${"long ".repeat(60)}
      Deno.test("b", (t) => t.assertSnapshot("new"));`,
    "__snapshots__/a_test.ts.snap": 'snapshot[`b 1`] = `"old"`;',
  });
  const run = await project.rhum(["--no-check"]);
  red(run, '- "abc e"\n+ "abc d"\n       ^\n', '- Expected\n+ Actual\n\n+   "new"\n-   "old"');
  for (const line of run.stdout.match(/^[ >] +\d* \|.*/gm)) assert.ok(line.length <= 128, line);
});

projectTest("the last line runs the first failure again, and only that", async (project) => {
  const names = [
    'it\'s $HOME `id` "!x" %A% \\d',
    "a.*(b)[c]{1}|é😀\u00a0",
    "two\nlines",
    "-x => y:1:2",
  ];
  const again = async (flags, env = {}) => {
    const first = await project.rhum(["--no-check", ...flags], env);
    const run = await project.shell(first.stdout.trimEnd().split("\n").at(-1), env);
    red(run, "0 passed | 1 failed");
    return run;
  };
  for (const [i, name] of names.entries()) {
    const [own, longer] = [name, `${name}!`].map((text) => JSON.stringify(text));
    project.plans({
      "it's $a*_test.ts": `testSuite("S", () => { testCase(${longer}, () => {});
        testCase(${own}, () => { Deno.env.get("A"); throw 1; }); testCase("z", fail("z")); }); Rhum.run();`,
    });
    const run = await again(["-E", ...[[], ["--flat"], ["--no-isolate"], ["--parallel"]][i]]);
    lacks(run.all, "Requires env");
  }

  project.write({
    "helper.ts":
      `export const declare = () => Deno.test("p", (t) => t.step("s", () => { throw 1; }));`,
  });
  project.write({ "it's $a*_test.ts": 'import { declare } from "./helper.ts"; declare();' });
  await again([]);
  project.specs({ "it's $a*_test.ts": 'it("top", fail("top"));' });
  await again(["--filter-test-case=top"]);
  project.write({ "it's $a*_test.ts": "throw 1;", "z_test.ts": 'Deno.test("z", () => {});' });
  includes((await again(["--no-isolate"])).all, "uncaught error");
  await again([]);
}, { ignoreOnWindows: "it needs bash, and a * in a file name" });

Deno.test("on Windows, a word is put in double quotes", () => {
  assert.deepEqual(["--no-check", "./a b.ts", "/^a & b$/"].map((word) => quote(word, true)), [
    "--no-check",
    '"./a b.ts"',
    '"/^a & b$/"',
  ]);
});

// util-linux's `script` gives the command a terminal.
if (Deno.build.os === "linux") {
  projectTest("in a terminal, source lines are cut to its width", async (project) => {
    project.plans({ "a_test.ts": 'Deno.test("a", fail("planted"));' });
    const command = 'stty cols 80; deno run -A "$CLI" --no-check';
    const run = await project.exec("script", ["-qec", command, "/dev/null"], { CLI });
    red(run, "planted broke");
    const widths = run.stdout.match(/^[ >] +\d* \|.*/gm)!.map((line) => line.length);
    assert.ok(Math.max(...widths) <= 80 && Math.max(...widths) > 70, run.stdout);
  });
}
