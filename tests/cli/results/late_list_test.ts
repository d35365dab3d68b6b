// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { Recorder } from "../../../src/cli/results/recorder.ts";
import { READS } from "../support.ts";

Deno.test(
  "a list that follows its first test's line still counts that test's retries",
  READS,
  () => {
    const url = "https://example.com/a_test.js";
    const output = (message) =>
      `------- output -------\nT:00000000.${JSON.stringify(message)}\n----- output end -----\n`;
    const tests = ["a", "b"].map((name, index) => ({ name, index, ordinal: 0, file: 0, place: 1 }));
    const recorder = new Recorder({ token: "T:", isPretty: true, entries: [], repeats: 0 });
    recorder.reader.push(
      `running 2 tests from ${url}\na ...\n` +
        output({ kind: "tests", isolate: url, tests, values: [url, `${url}:1:1`], tags: [] }) +
        `a ... retrying (attempt 1 failed) (Error)\n${output({ kind: "retry", test: 0 })}` +
        "a ... ok (1ms)\nb ... ok (1ms)\n\nok | 2 passed | 0 failed | 1 flaky (9ms)\n",
    );
    const { cases } = recorder.end(0, undefined, "").record;
    assert.deepEqual(
      cases.map(({ name, index, status }) => [name, index, status]),
      [["a", 0, "flaky"], ["b", 1, "passed"]],
    );
  },
);
