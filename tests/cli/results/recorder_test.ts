// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { Recorder } from "../../../src/cli/results/recorder.ts";
import { includes } from "../../support/checks.ts";
import { READS } from "../support.ts";

const entry = (name, inner = "") =>
  `<testcase name="${name}" classname="./a" time="0.002" line="3" col="1">${inner}</testcase>`;

function recordOf(stdout, code, junit, stderr = "") {
  const recorder = new Recorder({ token: "rhum:token:", isPretty: true, entries: [], repeats: 0 });
  recorder.reader.push(stdout);
  return recorder.end(code, junit, stderr).record;
}

const RUN = "running 2 tests from ./a\nP › a ... ok (1ms)\nb ... ignored (0ms)\n\n";
const REPORT = entry("P › a") + entry("b", "<skipped/>");

Deno.test("counts that differ from Deno's summary fail the run", READS, () => {
  const sound = recordOf(`${RUN}ok | 1 passed | 0 failed | 1 ignored (1ms)\n`, 0, REPORT);
  assert.deepEqual([sound.code, sound.errors], [0, []]);
  assert.deepEqual(sound.cases.map(({ path, status, location }) => [path, status, location.line]), [
    [["P", "a"], "passed", 3],
    [["b"], "skipped", 3],
  ]);
  for (
    const counts of [
      "2 passed | 0 failed | 1 ignored",
      "1 passed | 1 failed | 1 ignored",
      "1 passed | 0 failed",
    ]
  ) {
    const { code, errors } = recordOf(`${RUN}ok | ${counts} (1ms)\n`, 0, REPORT);
    assert.equal(code, 1);
    includes(errors[0].text, "Cannot trust the results");
  }
});

Deno.test("with no JUnit report, the errors are read from the end of the output", READS, () => {
  const errors = "a => ./a:1:1\nerror: first\n\n FAILURES \n\n./b (uncaught error)\n\n" +
    "./c (uncaught error)\nerror: second\n\n";
  const record = recordOf(
    `running 1 test from ./a\na ... FAILED (1ms)\n\n ERRORS \n\n${errors} FAILURES \n\n` +
      "a => ./a:1:1\n./c (uncaught error)\n\nFAILED | 0 passed | 2 failed (1ms)\n",
    1,
  );
  assert.deepEqual(record.errors, [{ file: resolve("c"), text: "second" }]);
  assert.match(record.cases[0].errors[0], /^first\n[^]*\(uncaught error\)$/);
});

Deno.test("a run that fails with no test is explained by what Deno said", READS, () => {
  assert.deepEqual(recordOf("", 1, undefined, "TS2322 bad\n").errors, [{ text: "TS2322 bad" }]);
  includes(recordOf("", 137).errors[0].text, "exit code 137");
});
