import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { includes, lacks, red } from "../../support/checks.ts";
import { type Project, projectTest } from "../../support/project.ts";

async function totalsOf(project: Project, ...args: string[]): Promise<string> {
  const { code } = await project.rhum(["--junit-path=out/report.xml", ...args]);
  const xml = readFileSync(`${project.dir}/out/report.xml`, "utf8");
  const cases = xml.match(/<testcase /g)?.length;
  return `${code} ${cases} ${/<testsuites name="deno test" (.*?) time/.exec(xml)![1]}`;
}

projectTest("a JUnit file is red exactly when the run is", async (project) => {
  project.write({
    "good_test.ts": `Deno.test("a", () => {});`,
    "fails_test.ts": `Deno.test("b", () => { throw new Error("b"); });`,
    "throws_test.ts": `throw new Error("c");`,
    "mistyped_test.ts": `const text: string = 1; Deno.test(text, () => {});`,
  });
  const rows = [
    [["mistyped_test.ts"], '1 1 tests="1" failures="0" errors="1"'],
    [["good_test.ts", "fails_test.ts"], '1 2 tests="2" failures="1" errors="0"'],
    [["good_test.ts", "throws_test.ts"], '1 2 tests="2" failures="0" errors="1"'],
    [["good_test.ts"], '0 1 tests="1" failures="0" errors="0"'],
    // The last run's cases must not stand for this one's.
    [["mistyped_test.ts"], '1 1 tests="1" failures="0" errors="1"'],
  ] as const;
  for (const [files, totals] of rows) assert.equal(await totalsOf(project, ...files), totals);
});

projectTest(
  "a JUnit file names each broken file, in characters that XML allows",
  async (project) => {
    project.write({
      "a_test.js": `Deno.test("odd \\uffff", () => { throw new Error("in a case \\ufffe"); });`,
      "b_test.js": `throw new Error('<b> & "\\0" broke');`,
      "c_test.js": `throw new Error("c broke");`,
    });
    red(await project.rhum(["--junit-path=report.xml"]));
    const xml = readFileSync(`${project.dir}/report.xml`, "utf8");
    includes(xml, 'tests="3" failures="1" errors="2"', 'name="odd \\uffff"', "in a case \\ufffe");
    assert.match(
      xml,
      /classname="b_test.js">\s*<error message=".*&lt;b&gt; &amp; &quot;.*&quot; broke"/,
    );
    assert.match(xml, /classname="c_test.js">\s*<error message=".*c broke"/);
    lacks(xml, "\0", "\ufffe", "\uffff");
  },
);
