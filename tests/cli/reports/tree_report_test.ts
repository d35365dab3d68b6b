// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters as strip } from "node:util";
import * as fc from "fast-check";
import { TreeReport } from "../../../src/cli/reports/tree_report.ts";
import { Recorder } from "../../../src/cli/results/recorder.ts";
import { includes } from "../../support/checks.ts";
import { READS } from "../support.ts";

const token = "rhum:token:";
const message = (fields) => `${token}00000000.${JSON.stringify(fields)}\n`;
const section = (text) => `------- output -------\n${text}----- output end -----\n`;
const recorded = (name) => Deno.readTextFile(`${import.meta.dirname}/recorded/${name}.txt`);

/** Each method gives what is shown for it. */
function drawing({ isFlat = false, color = false, parallel = false, ...options } = {}) {
  const recorder = new Recorder({ token, parallel, isPretty: true, entries: [], ...options });
  const report = new TreeReport({ color, parallel }, isFlat);
  let shown = "";
  recorder.onEvent = (event) => shown += report.take(event);
  const after = (work) => (...args) => {
    shown = "";
    work(...args);
    return shown;
  };
  const end = () => {
    const { record, ending } = recorder.end(1, undefined, "");
    shown += report.end(record, recorder.reader.ending, ending);
  };
  const { reader } = recorder;
  return {
    push: after(reader.push.bind(reader)),
    idle: after(() => reader.idle()),
    end: after(end),
  };
}

for (const name of ["serial", "parallel"]) {
  Deno.test(`a ${name} run gives the same tree wherever it is cut or paused`, READS, async () => {
    const [input, tree] = await Promise.all([recorded(`${name}.deno`), recorded(`${name}.tree`)]);
    const cuts = fc.array(fc.nat(input.length), { maxLength: 200, size: "max" });
    const property = fc.property(cuts, fc.boolean(), (points, color) => {
      const subject = drawing({ parallel: name === "parallel", color });
      const edges = [0, ...points.sort((a, b) => a - b), input.length];
      const text = edges.slice(1).map((end, i) => subject.push(input.slice(edges[i], end)));
      const shown = text.join("") + subject.end();
      assert.equal(strip(shown), tree);
      assert.equal(shown.includes("\x1b[32mok"), color);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
}

Deno.test("flat output is Deno's own", READS, async () => {
  const input = await recorded("serial.deno");
  const subject = drawing({ isFlat: true, color: true });
  assert.equal(subject.push(input) + subject.end(), input);
});

const START = "running 2 tests from ./a\n";

Deno.test("the name of a running test, and its unfinished line, show during a pause", READS, () => {
  const subject = drawing();
  assert.equal(subject.push(`${START}P › a ...`), START);
  assert.equal(subject.idle() + subject.idle(), "P\n    a ...");
  assert.equal(subject.push(" ok (1ms)\nP › b ...\n"), " ok (1ms)\n    b ...");
  subject.push("------- output -------\n50%rhum:to");
  assert.equal(subject.idle(), "\n------- output -------\n50%");
  assert.equal(
    subject.push("ken:00000000.{}\n----- output end -----\nP › b ... ok (1ms)\n"),
    "----- output end -----\n    b ... ok (1ms)\n",
  );
});

Deno.test("a test that prints Deno's own markers is still left alone", READS, () => {
  const printed = "----- output end -----\nQ › fake ... ok (1ms)\n ERRORS \n";
  const shown = drawing().push(`${START}P › a ...\n${section(printed)}P › a ... ok (1ms)\n`);
  includes(shown, printed, "\n    a ... ok (1ms)\n");
});

Deno.test("under --parallel, a waiting file shows as soon as the live one ends", READS, () => {
  const subject = drawing({ parallel: true });
  assert.equal(subject.push("../a => A › 1 ... ok (1ms)\n"), "A\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 1 ... ok (1ms)\n"), "");
  const end = message({ kind: "end", isolate: pathToFileURL(resolve("../a")), snapshots: [] });
  assert.equal(subject.push(section(end)), "B\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 2 ... ok (1ms)\n"), "    2 ... ok (1ms)\n");
});

Deno.test("a message is never shown, nor is the section that held it", READS, () => {
  const given = [];
  const subject = drawing({ onSnapshots: (snapshots) => given.push(snapshots) });
  const end = message({ kind: "end", isolate: "data:,", snapshots: [1] });
  assert.equal(
    subject.push(`${START}a ...\n${section(end)}a ... ok (1ms)\n`),
    `${START}a ... ok (1ms)\n`,
  );
  assert.equal(subject.push(section(`mi${end}ne\n`)), section("mine\n"));
  assert.equal(subject.push(section(`${token}00000000.{"cut\n`)), "");
  assert.deepEqual(given, [[1], [1]]);
});

Deno.test("what is unfinished when Deno ends is still shown", READS, () => {
  const ended = (text, options) => {
    const subject = drawing(options);
    return subject.push(text) + subject.end();
  };
  assert.equal(ended(`${START}P › a ...`), `${START}P\n    a ...\n`);
  assert.equal(ended(" ERRORS \nboom\nhalf"), " ERRORS \nboom\nhalf\n");
  const lines = "./a => 1 ... ok (1ms)\n./b => 2 ... ok (1ms)\n./c => 3 ... ok (1ms)\n";
  assert.equal(ended(lines, { parallel: true }), lines);
  const uncaught = `${START}------- output -------\nopen\nUncaught error from ./a FAILED\n`;
  assert.equal(ended(`${uncaught}P › b ... ok (1ms)\n`), `${uncaught}P\n    b ... ok (1ms)\n`);
});
