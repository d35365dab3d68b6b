// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters as strip } from "node:util";
import * as fc from "fast-check";
import { Rewriter } from "../../../src/cli/output/rewriter.ts";
import { FILE_END } from "../../../src/runtime/protocol.ts";
import { includes } from "../../support/checks.ts";
import { READS } from "../support.ts";

const rewriter = (options = {}) =>
  new Rewriter({ tree: true, color: false, parallel: false, watch: false, ...options });
const recorded = (name) => Deno.readTextFile(`${import.meta.dirname}/recorded/${name}.txt`);

for (const name of ["serial", "parallel"]) {
  Deno.test(`a ${name} run gives the same tree wherever it is cut`, READS, async () => {
    const [input, tree] = await Promise.all([recorded(`${name}.deno`), recorded(`${name}.tree`)]);
    const cuts = fc.array(fc.nat(input.length), { maxLength: 200, size: "max" });
    const property = fc.property(cuts, fc.boolean(), (points, color) => {
      const subject = rewriter({ parallel: name === "parallel", color });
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
  const subject = rewriter({ tree: false, color: true });
  assert.equal(subject.push(input) + subject.end(), input);
});

Deno.test("the name of a running test, and its unfinished line, show during a pause", () => {
  const subject = rewriter();
  assert.equal(subject.push("P › a ..."), "");
  assert.equal(subject.idle() + subject.idle(), "P\n    a ...");
  assert.equal(subject.push(" ok (1ms)\nP › b ...\n"), " ok (1ms)\n    b ...\n");
  subject.push("------- output -------\n50%");
  assert.equal(subject.idle(), "50%");
  assert.equal(
    subject.push("----- output end -----\nP › b ... ok (1ms)\n"),
    "----- output end -----\n    b ... ok (1ms)\n",
  );
});

Deno.test("a test that prints Deno's own markers is still left alone", () => {
  const printed = "----- output end -----\nQ › fake ... ok (1ms)\n ERRORS \n";
  const shown = rewriter().push(
    `P › a ...\n------- output -------\n${printed}----- output end -----\nP › a ... ok (1ms)\n`,
  );
  includes(shown, printed, "\n    a ... ok (1ms)\n");
});

Deno.test("under --parallel, a waiting file shows as soon as the live one ends", READS, () => {
  const subject = rewriter({ parallel: true });
  assert.equal(subject.push("../a => A › 1 ... ok (1ms)\n"), "A\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 1 ... ok (1ms)\n"), "");
  const url = JSON.stringify({ url: pathToFileURL("../a"), snapshots: [] });
  const end =
    `------- post-test output -------\n${FILE_END}${url}\n----- post-test output end -----\n`;
  assert.equal(subject.push(end), "B\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 2 ... ok (1ms)\n"), "    2 ... ok (1ms)\n");
});

Deno.test("the files and the first failure are read from Deno's lines", READS, () => {
  const read = (text) => {
    const subject = rewriter();
    subject.push(text);
    return [[...subject.files], subject.firstFailure];
  };
  const summary = " ERRORS \n FAILURES \n";
  assert.deepEqual(read(`running 1 test from ./a\n${summary}x => y => ./h:1:2\nz => ./a:3:4\n`), [
    [resolve("a")],
    { name: "x => y", path: "./h" },
  ]);
  assert.deepEqual(read(`${summary}./b (uncaught error)\n`), [
    [resolve("b")],
    { name: undefined, path: "./b" },
  ]);
  const parallel = rewriter({ parallel: true });
  parallel.push("./c => a ... ok (1ms)\n");
  assert.deepEqual([...parallel.files], [resolve("c")]);
});

Deno.test("under --watch, each run and each restart draws its headings again", READS, () => {
  const run = "running 1 test from ./a\nP › a ...";
  const subject = rewriter({ watch: true });
  subject.push(`${run} FAILED (1ms)\n ERRORS \n FAILURES \nFAILED | 0 passed\n`);
  assert.equal(subject.push(`${run}\n`), "running 1 test from ./a\nP\n    a ...\n");
  includes(subject.push("running 1 test from ./a\nQ › b ... ok (1ms)\n"), "Q\n    b ... ok");
});

Deno.test("the end of a file gives its snapshots, and is never shown", () => {
  const given = [];
  const subject = rewriter({ onSnapshots: (snapshots) => given.push(snapshots) });
  const block = (text) =>
    `------- post-test output -------\n${text}----- post-test output end -----\n`;
  const end = `${FILE_END}{"url":"data:,","snapshots":[1]}\n`;
  assert.equal(subject.push(block(end)), "");
  assert.equal(subject.push(block(`mine${end}`)), block("mine\n"));
  assert.equal(subject.push(block(`${FILE_END}{"cut\n`)), "");
  assert.deepEqual(given, [[1], [1], []]);
  assert.equal(subject.push("------- output -------\n"), "------- output -------\n");
  subject.push(`${FILE_END}{`);
  assert.equal(subject.idle(), "");
});

Deno.test("what is unfinished when Deno ends is still shown", READS, () => {
  const ended = (text, options) => {
    const subject = rewriter(options);
    return subject.push(text) + subject.end();
  };
  assert.equal(ended("P › a ..."), "P\n    a ...");
  assert.equal(ended(" ERRORS \nboom\nhalf"), " ERRORS \nboom\nhalf");
  const lines = "./a => 1 ... ok (1ms)\n./b => 2 ... ok (1ms)\n./c => 3 ... ok (1ms)\n";
  assert.equal(ended(lines, { parallel: true }), lines);
  const uncaught = "------- output -------\nUncaught error from ./a FAILED\n";
  assert.equal(ended(`${uncaught}P › b ... ok (1ms)\n`), `${uncaught}P\n    b ... ok (1ms)\n`);
});
