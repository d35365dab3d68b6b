// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { stripVTControlCharacters as strip } from "node:util";
import * as fc from "fast-check";
import { Rewriter } from "../../../src/cli/output/rewriter.ts";
import { FILE_END } from "../../../src/runtime/protocol.ts";
import { includes } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const rewriter = (options = {}) =>
  new Rewriter({ tree: true, color: false, parallel: false, watch: false, ...options });
const recorded = (name) => Deno.readTextFile(`${import.meta.dirname}/recorded/${name}.txt`);

for (const name of ["serial", "parallel"]) {
  projectTest(`a ${name} run gives the same tree wherever it is cut`, async () => {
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

projectTest("flat output is Deno's own", async () => {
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

projectTest("under --parallel, a waiting file shows as soon as the live one ends", () => {
  const subject = rewriter({ parallel: true });
  assert.equal(subject.push("../a => A › 1 ... ok (1ms)\n"), "A\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 1 ... ok (1ms)\n"), "");
  const url = JSON.stringify({ url: new URL("../a", `file://${Deno.cwd()}/`), snapshots: [] });
  const end =
    `------- post-test output -------\n${FILE_END}${url}\n----- post-test output end -----\n`;
  assert.equal(subject.push(end), "B\n    1 ... ok (1ms)\n");
  assert.equal(subject.push("./b => B › 2 ... ok (1ms)\n"), "    2 ... ok (1ms)\n");
});
