// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { anyBrowserTest } from "../../support/browsers.ts";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { FLAKY } from "./support.ts";

const SUMMARY = ["--reporter=summary", "--no-check"];
const FAILING = `describe("g", () => { it("passes", say("quiet"));
  it("fails", fail("loud")); });`;
const fileLines = ({ stdout }) =>
  [...stdout.matchAll(/^(ok|FAILED|skip) +(\S+s) \((?!outside)/gm)]
    .map(([, verdict, file]) => `${file} ${verdict}`).sort();

for (const mode of [[], ["--parallel"], ["--no-isolate"]]) {
  const how = mode[0] ?? "by default";
  projectTest(`the summary shows only a failure's own output, ${how}`, async (project) => {
    project.specs({
      "a_test.ts": FAILING,
      "b_test.ts": `log("outside"); it("b", say("quiet"));`,
      "c_test.ts": `it.skip("c", () => {});`,
      "d_test.ts": `throw new Error("no load");`,
    });
    const run = await project.rhum([...SUMMARY, ...mode], { DENO_JOBS: "2" });
    red(run, "FAILED g › fails (a_test.ts:2)\nError: loud broke", "> 1 |", "Its output:\n@loud\n");
    includes(run.stdout, "Output outside any case:\n@outside", "Error: no load", "first failure");
    includes(run.stdout, "FAILED | 2 passed | 1 failed | 1 skipped | 1 error outside any case");
    lacks(run.all, "@quiet");
    assert.deepEqual(
      fileLines(run),
      ["a_test.ts FAILED", "b_test.ts ok", "c_test.ts skip", "d_test.ts FAILED"],
    );
    const passing = await project.rhum([...SUMMARY, ...mode, "b_test.ts"]);
    green(passing, "ok | 1 passed | 0 failed");
    assert.deepEqual(passing.log, []);
  });

  projectTest(`the summary gives a file its line as it ends, ${how}`, async (project) => {
    project.write({
      "a_test.js": `Deno.test("a", () => {});`,
      "b_test.js": `import { existsSync } from "node:fs";
        Deno.test("b", async () => { while (!existsSync("go")) await new Promise((r) => setTimeout(r, 20)); });`,
    });
    const { child, until } = project.start([...SUMMARY, "--allow-read", ...mode]);
    await until(/ok +a_test.js/);
    project.write({ go: "" });
    await until(/2 passed/);
    await until(/never/).catch(() => {});
    assert.equal((await child.status).code, 0);
  });
}

projectTest("the summary keeps the output of concurrent cases apart", async (project) => {
  project.specs({
    "a_test.ts": `describe("g", { concurrent: true }, () => {
      it("fails", async () => { console.log("%d%%", 5); await sleep(30); console.log({ a: 1 }); throw 1; });
      it("passes", async () => { await sleep(10); log("quiet"); }); });`,
  });
  const run = await project.rhum(SUMMARY);
  red(run, "Its output:\n5%\n{ a: 1 }\n");
  lacks(run.all, "@quiet");
});

projectTest("the summary names cancelled cases, and keeps the coverage", async (project) => {
  project.write({
    "lib.js": "export const one = () => 1;",
    "a_test.js": `import { one } from "./lib.js"; Deno.test("a", () => { one(); });`,
    "stops.js": `Deno.test("a", () => { throw 1; });\nDeno.test("b", () => {});`,
  });
  green(await project.rhum([...SUMMARY, "--coverage"]), "| lib.js");
  red(await project.rhum([...SUMMARY, "--fail-fast", "stops.js"]), "Cancelled:\n  stops.js:2  b");
});

projectTest("after a crash, the summary has the output of the case that ran", async (project) => {
  project.write({
    "a_test.js": `Deno.test("a", async () => {
      console.log("last words");
      await new Promise((resolve) => setTimeout(resolve, 1000));
      Deno.kill(Deno.pid, "SIGKILL");
    });`,
  });
  red(await project.rhum([...SUMMARY, "-A"]), "Output of a:\nlast words", "exit code");
});

anyBrowserTest("the summary and --last-failed work in a browser", async (project) => {
  project.specs({ "a_test.browser.ts": FAILING, "b_test.browser.ts": `it("b", say("quiet"));` });
  const run = await project.rhum([...SUMMARY, "--browser"]);
  red(run, "Its output:\n@loud\n");
  lacks(run.all, "@quiet");
  assert.deepEqual(fileLines(run), ["a_test.browser.ts FAILED", "b_test.browser.ts ok"]);
  red(await project.rhum([...SUMMARY, "--browser", "--last-failed", "."]), "0 passed | 1 failed");
});

projectTest("a flaky case is named, and fails the run only when asked", async (project) => {
  project.write({ "a_test.js": FLAKY });
  const named = "Passed only on a retry:\n  a_test.js:2  shaky (2 attempts)";
  green(await project.rhum([]), named);
  green(await project.rhum(["--quiet"]), named);
  red(await project.rhum(["--fail-on-flaky"]), named, "1 case passed only on a retry");
});

projectTest(
  "--slowest names the slowest first, and stays out of TAP and JUnit",
  async (project) => {
    const wait = (ms) => `Deno.test("t${ms}", () => new Promise((r) => setTimeout(r, ${ms})));`;
    project.write({
      "a_test.js": [wait(300), `Deno.test("quick", () => {});`, wait(900)].join("\n"),
    });
    const list =
      /The slowest cases:\n +\S+s {2}a_test.js:3 {2}t900\n +\S+s {2}a_test.js:1 {2}t300\n$/;
    assert.match((await project.rhum(["--slowest=2"])).stdout, list);
    for (const flag of ["--reporter=tap", "--reporter=junit", "--junit-path=-"]) {
      const run = await project.rhum(["--slowest=2", flag]);
      assert.match(run.stderr, list);
      lacks(run.stdout, "slowest");
    }
  },
);
