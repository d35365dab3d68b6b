// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { green, includes, lacks, red } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { FLAKY, read, report } from "./support.ts";

const JSON_PATH = "--json-path=r.json";
const STALE = { "r.json": `{"version":1,"ok":true,"errors":[],"cases":[]}` };

projectTest("the JSON has each status, steps, and names as they are", async (project) => {
  const name = 'a "b"\n\\ › é';
  project.write({
    "sub/a_test.js": `${FLAKY}
      Deno.test(${JSON.stringify(name)}, () => {});
      Deno.test.ignore("off", () => {});
      Deno.test("outer", (t) => t.step("inner", () => { throw new Error("broke"); }).then(() => {}));`,
  });
  red(await project.rhum(["--json-path=new/folder/r.json"]));
  const { ok, errors, cases } = report(project, "new/folder/r.json");
  assert.deepEqual([ok, errors], [false, []]);
  assert.deepEqual(cases.map((c) => [c.file, c.line, c.path, c.status, c.attempts]), [
    ["sub/a_test.js", 2, ["shaky"], "flaky", 2],
    ["sub/a_test.js", 3, [name], "passed", 1],
    ["sub/a_test.js", 4, ["off"], "skipped", 0],
    ["sub/a_test.js", 5, ["outer"], "failed", 1],
  ]);
  assert.deepEqual(cases[3].steps.map(({ path }) => path), [["outer", "inner"]]);
  includes(cases[3].steps[0].errors[0], "Error: broke");
  green(await project.rhum(["--list", JSON_PATH]));
  assert.deepEqual([report(project).ok, report(project).cases.length], [true, 4]);
});

projectTest("whatever stops a run, the JSON names it and is not ok", async (project) => {
  project.write({
    "types.ts": `const n: number = "";`,
    "loads.js": `throw new Error("no load");`,
    "fine.js": `Deno.test("a", () => {});`,
    "kills.js": `Deno.test("a", () => Deno.kill(Deno.pid, "SIGKILL"));`,
    "flaky.js": FLAKY,
  });
  for (
    const [cause, ...words] of [
      ["TS2322", "types.ts"],
      ["loads.js: ", "loads.js"],
      ["missing.js", "missing.js"],
      ["--slowest=x", "--slowest=x"],
      ["exit code", "kills.js", "-A"],
      ["JUnit", "fine.js", "--junit-path=fine.js/x.xml"],
      ["--fail-on-flaky", "flaky.js", "--fail-on-flaky", "--junit-path=j.xml"],
    ]
  ) {
    red(await project.write(STALE).rhum([...words, JSON_PATH]));
    assert.equal(report(project).ok, false, cause);
    includes(report(project).errors.join(), cause);
  }
  includes(read(project, "j.xml"), 'errors="1"');
});

projectTest("the JSON is not ok during a run, nor after a signal", async (project) => {
  project.write({
    ...STALE,
    "a_test.js":
      `Deno.test("a", () => { console.log("started"); return new Promise((r) => setTimeout(r, 60_000)); });`,
  });
  const { child, until } = project.start([JSON_PATH]);
  await until(/started/);
  const during = report(project);
  child.kill("SIGINT");
  await until(/never/).catch(() => {});
  assert.notEqual((await child.status).code, 0);
  assert.deepEqual([during.ok, during.errors], [false, ["The run has not finished."]]);
  assert.deepEqual([report(project).ok, report(project).cases[0].status], [false, "cancelled"]);
}, { ignoreOnWindows: "it has no SIGINT to send" });

projectTest("a JSON path that cannot be written is an error before the run", async (project) => {
  project.write({ "sub/a_test.js": `Deno.test("a", () => console.log("has run"));` });
  for (const path of ["sub", "sub/a_test.js/r.json", "-"]) {
    const run = await project.rhum([`--json-path=${path}`]);
    red(run, `Cannot write the JSON report to ${path}`);
    lacks(run.all, "has run");
  }
  red(await project.rhum([JSON_PATH, "--junit-path=./r.json"]), "Cannot write both reports");
});
