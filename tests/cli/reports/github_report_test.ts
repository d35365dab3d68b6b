// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { join } from "node:path";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { FLAKY, read } from "./support.ts";

const onGitHub = ({ dir }) => ({
  GITHUB_ACTIONS: "true",
  GITHUB_WORKSPACE: dir,
  GITHUB_STEP_SUMMARY: join(dir, "summary.md"),
});

/** The commands that GitHub's runner would find in a log. */
function commandsIn(log) {
  return log.split(/\r\n?|\n/).flatMap((line) => {
    const [, level, list = "", text] = /^\s*::([\w-]+)(?: (.*?))?::(.*)$/s.exec(line) ?? [];
    if (!level) return /##\[\w+.*\]/.test(line) ? { level: "old form", line } : [];
    const pairs = list.split(",").map((pair) => pair.split(/=(.*)/s, 2).map(decodeURIComponent));
    return { level, ...Object.fromEntries(pairs), text: decodeURIComponent(text) };
  });
}
const placesIn = (log) =>
  commandsIn(log).map(({ level, file, line }) => `${level} ${file}:${line}`);

projectTest("each failure is annotated at the user's line, from the workspace", async (project) => {
  project.write({
    "app/a_test.js": `import assert from "node:assert";
      Deno.test("a", () => {
        assert.equal(1, 2);
      });
      Deno.test("b", () => { throw "no stack"; });`,
    "app/b_test.js": `\nthrow new Error("no load");`,
    "app/c_test.js": FLAKY,
    "summary.md": "earlier",
  });
  const inApp = new project.constructor(join(project.dir, "app"));
  const run = await inApp.rhum(["-A"], onGitHub(project));
  assert.deepEqual(placesIn(run.stdout), [
    "error app/b_test.js:2",
    "error app/a_test.js:3",
    "error app/a_test.js:5",
    "warning app/c_test.js:2",
  ]);
  includes(read(project, "summary.md"), "earlier\n### ❌ Tests failed", "2 failed | 1 flaky");
  assert.deepEqual(commandsIn((await inApp.rhum(["-A"])).all), []);
});

projectTest("each type error and syntax error is annotated", async (project) => {
  project.write({ "a.ts": `const a: number = "";\nconst b: string = 1;`, "b.ts": "\nconst = ;" });
  const places = async (file) => placesIn((await project.rhum([file], onGitHub(project))).all);
  assert.deepEqual(await places("a.ts"), ["error a.ts:1", "error a.ts:2"]);
  assert.deepEqual(await places("b.ts"), ["error b.ts:2"]);
});

projectTest("names, paths and messages stay text on GitHub", async (project) => {
  const name = "::error::a, b=%0A </code> ##[group]c";
  const message = "%25\n\n  ::stop-commands::x\n</pre> & ##[error]y";
  const file = "a,%41 b_test.js";
  project.write({
    [file]: `Deno.test(${JSON.stringify(name)}, () => { throw new Error(${
      JSON.stringify(message)
    }); });`,
  });
  for (const flags of [["--flat"], ["--reporter=summary", "--slowest"]]) {
    const [command, ...others] = commandsIn((await project.rhum(flags, onGitHub(project))).all);
    assert.deepEqual([command.title, command.file, others], [name, file, []]);
    includes(command.text, message);
  }
  const [section] = read(project, "summary.md").match(/^<details>.*/m);
  assert.equal(
    section.match(/<.*?>/g).join(""),
    "<details><summary><code></code><code></code></summary><pre></pre></details>",
  );
  includes(section.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)), name, message);
});

projectTest("annotations stay out of TAP and JUnit", async (project) => {
  project.write({ "a_test.js": `Deno.test("a", () => {\nthrow new Error("broke"); });` });
  for (const flag of ["--reporter=tap", "--reporter=junit"]) {
    const run = await project.rhum([flag], onGitHub(project));
    lacks(run.stdout, "::error");
    assert.deepEqual(placesIn(run.stderr), ["error a_test.js:2"]);
  }
});

projectTest("messages and the summary keep to GitHub's limits", async (project) => {
  project.write({
    "a_test.js":
      `for (const n of "abc") Deno.test(n, () => { throw new Error("é".repeat(9000)); });`,
    "summary.md": "x".repeat(2 ** 20 - 10_000),
  });
  const run = await project.rhum([], onGitHub(project));
  assert.deepEqual(commandsIn(run.stdout).map(({ text }) => text.length), [4096, 4096, 4096]);
  assert.ok(Deno.statSync(join(project.dir, "summary.md")).size <= 2 ** 20);
  includes(read(project, "summary.md").slice(-100), "2 more did not fit");
});

projectTest("a step summary that cannot be written is only a warning", async (project) => {
  project.write({ "a_test.js": FLAKY });
  const env = { ...onGitHub(project), GITHUB_STEP_SUMMARY: project.dir };
  green(await project.rhum([], env), "warning: Cannot write the step's summary");
  red(await project.rhum(["--fail-on-flaky"], env), "::error file=a_test.js,line=2,title=shaky::");
});
