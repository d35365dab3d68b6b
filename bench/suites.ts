// The same tests, written for each framework: suites of 20 cases, each with two hooks and an assert.

/** A framework that the tests are written for. */
export type Style =
  | "rhum"
  | "withFakes"
  | "bdd"
  | "bare"
  | "nodeTest"
  | "mocha";

const STD = 'import { assertEquals } from "deno-std/assert/mod.js";';
const BDD = `describe("plan", () => {
  for (let s = 0; s < SUITES; s++) describe("suite " + s, () => {
    beforeEach(before);
    afterEach(after);
    for (let c = 0; c < 20; c++) it("case " + c, () => assertEquals(state, 1));
  });
});`;

const PLAN = `import { assertEquals, Rhum } from "rhum";
const { testPlan, testSuite, testCase, beforeEach, afterEach } = Rhum;
${
  BDD.replace("describe", "testPlan").replace("describe", "testSuite").replace(
    " it(",
    " testCase(",
  )
}
Rhum.run();`;

const SOURCES: Record<Style, string> = {
  rhum: PLAN,
  withFakes: `import "rhum/fakes";\n${PLAN}`,
  bdd: `import { assertEquals } from "rhum";
import { afterEach, beforeEach, describe, it } from "rhum/bdd";\n${BDD}`,
  bare: `${STD}
for (let s = 0; s < SUITES; s++) for (let c = 0; c < 20; c++) {
  Deno.test("plan › suite " + s + " › case " + c, () => {
    before();
    try { assertEquals(state, 1); } finally { after(); }
  });
}`,
  nodeTest: `${STD}\nimport { afterEach, beforeEach, describe, it } from "node:test";\n${BDD}`,
  mocha: `${STD}\n${BDD}`,
};

/** Writes `files` files of `cases` cases each into a new folder, and returns its path. */
export function writeSuite(style: Style, files: number, cases: number): string {
  const folder = `${style}_${files}_${cases}`;
  // deno-std has no types.
  const source = `// @ts-nocheck
const SUITES = ${cases / 20};
let state = 0;
const before = () => { state = 1; }, after = () => { state = 0; };
${SOURCES[style]}\n`;
  Deno.mkdirSync(folder, { recursive: true });
  for (let i = 0; i < files; i++) {
    Deno.writeTextFileSync(
      `${folder}/f${i}_test.${style === "mocha" ? "js" : "ts"}`,
      source,
    );
  }
  return folder;
}
