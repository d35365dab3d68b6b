import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { green, includes, logged, red } from "../../support/checks.ts";
import { type Project, projectTest } from "../../support/project.ts";

const HELPER = `import { it } from "rhum/bdd";
export const say = (text: string) => () => console.log("@" + text);
export const far = (name: string) => it(name, say(name));`;
const HEAD = `import { describe, it, beforeAll } from "rhum/bdd"; import { Rhum } from "rhum"; ` +
  `import { far, say } from "./helper.ts"; import { test } from "node:test";\n`;

/** In each source, `/*>*\/` marks the line to run. The words are what must then be logged. */
const CHOICES: Record<string, [source: string, words: string]> = {
  "case": [`it("a", say("no"));\nit("a", () => {\n/*>*/ say("case")();\n});`, "case"],
  "group": [
    `describe("g", () => {\nit("a", say("g1"));\n/*>*/\nit("b", say("g2"));\n});\nit("c", say("no"));`,
    "g1 g2",
  ],
  "rows": [
    `it.each([\n"r1", /*>*/\n"r2",\n])("%s", (r) => say(r)());\nit("c", say("no"));`,
    "r1 r2",
  ],
  "template": [
    'it.each`\nword | x\n${"t1"} | ${1 /*>*/}\n`("$word", ({ word }) => say(word)());\nit("c", say("no"));',
    "t1",
  ],
  "groups": [
    `describe.each(["d1", "d2"])("%s", (d) => {\nit("a", say("no"));\nit("b", say(d)); /*>*/\n});`,
    "d1 d2",
  ],
  "plan": [
    `Rhum.testPlan("p", () => Rhum.testSuite("s", () => {\nRhum.testCase("a", say("no"));\nRhum.testEach([\n"p1", /*>*/\n], "%s", (p) => say(p)());\n}));\nRhum.run();`,
    "p1",
  ],
  "deno_rows": [
    `Deno.test("c", say("no"));\nDeno.test.each([\n"e1", /*>*/\n])("%s", (e) => say(e)());`,
    "e1",
  ],
  "near": [`const near = (n) => it(n, say(n));\nnear("no");\nnear("near"); /*>*/`, "near"],
  "far": [`far("no");\nfar("far"); /*>*/`, "far"],
  "step": [
    `Deno.test("c", say("no"));\nDeno.test("a", async (t) => {\nawait t.step("s", say("step")); /*>*/\n});`,
    "step",
  ],
  "node": [`test("a", say("no"));\ntest("b", () => {\nsay("node")(); /*>*/\n});`, "node"],
  "only": [`it.only("a", say("no"));\nit("b", say("only")); /*>*/`, "only"],
  "deno_only": [`Deno.test.only("a", say("no"));\nDeno.test("b", say("donly")); /*>*/`, "donly"],
  "crlf": [`it("a", say("no"));\r\n\r\nit("b", say("crlf")); /*>*/\r\nit("c", say("no"));`, "crlf"],
  "wide é #%": [
    `const s = "${"é😀".repeat(40)}"; it("a", say("wide")); /*>*/\nit("😀", say("no"));`,
    "wide",
  ],
  "mocks": [
    `import { mockModule } from "rhum/fakes"; import "./empty.ts";\ninterface A {\na: 1 }\n` +
    `it("a", say("no"));\nit("b", say("mocks")); /*>*/\nmockModule("./empty.ts", () => ({}));`,
    "mocks",
  ],
  "jsx": [
    `const React = { createElement() {} };\nit("a", say("no"));\nit("b", () => {\n<p>\n{say("jsx")()}/*>*/\n</p>;\n});`,
    "jsx",
  ],
};

function writeChoices(project: Project): string[] {
  project.link().write({ "helper.ts": HELPER, "empty.ts": "export {};" });
  return Object.entries(CHOICES).map(([name, [source]]) => {
    const path = `${name}_test.${name === "jsx" ? "tsx" : "ts"}`;
    project.write({ [path]: (name === "crlf" ? "\uFEFF" : "") + HEAD + source });
    return `${path}:${source.split("/*>*/")[0].split("\n").length + 1}`;
  });
}

for (const flags of [[], ["--no-isolate"]]) {
  projectTest(`PATH:LINE runs just what holds the line ${flags}`.trim(), async (project) => {
    const run = await project.rhum(["--no-check", ...flags, ...writeChoices(project)]);
    green(run);
    const words = Object.values(CHOICES).flatMap(([, words]) => words.split(" "));
    assert.deepEqual(run.log.toSorted(), words.toSorted(), run.all);
  });
}

projectTest("each line that --list prints works as PATH:LINE", async (project) => {
  writeChoices(project);
  const listed = await project.rhum(["--list"]);
  green(listed, "far_test.ts:3  far", "rows_test.ts:5  r2", "node_test.ts:3  b");
  logged(listed, "");
  const places = listed.stdout.trimEnd().split("\n").map((line) => line.split("  ")[0]);
  assert.equal((await project.rhum(["--list", ...places])).stdout, listed.stdout);
});

projectTest("a column tells apart the cases of one line", async (project) => {
  const second = `it("a", say("a")); it("b", say("b"));`;
  project.specs({
    "a_test.ts":
      `\n${second}\ndescribe("g", () => {\n  it("c", say("c"));\n  it("d", say("d"));\n});`,
  });
  logged(await project.rhum(["--no-check", "a_test.ts:2:22", "a_test.ts:4:1"]), "b c");
});

projectTest("a line in no case is an error, as is a missing file", async (project) => {
  project.specs({ "a_test.ts": `\nit("a", say("a"));\n\n` });
  const run = await project.rhum(["--no-check", "a_test.ts:2", "a_test.ts:3"]);
  red(run, "Cannot run a_test.ts:3: no case or group holds that line");
  logged(run, "");
  red(await project.rhum(["b_test.ts:2"]), "there is no file b_test.ts");
});

projectTest("PATH:LINE works under compat, and through a symlink", async (project) => {
  project.link({ rhum: { compat: "vitest" } }).write({
    "real/empty.ts": "export {};",
    "real/a.test.ts": `import { it, vi } from "rhum/vitest"; import "./empty.ts";
      it("a", () => console.log("@a"));
      it.each([
        1,
      ])("b", () => console.log("@b"));
      vi.mock("./empty.ts", () => ({}));`,
  });
  symlinkSync("real", join(project.dir, "link"));
  logged(await project.rhum(["--no-check", "-A", "link/a.test.ts:4"]), "b");
}, { ignoreOnWindows: "a symlink needs a privilege" });

projectTest("PATH:LINE with -u keeps the other snapshots", async (project) => {
  const source = (word: string) =>
    ["a", "b"].map((name) => `Deno.test("${name}", (t) => t.assertSnapshot("${name} ${word}"));`)
      .join("\n");
  green(await project.write({ "a_test.ts": source("old") }).rhum(["--no-check", "-u"]));
  green(
    await project.write({ "a_test.ts": source("new") }).rhum(["--no-check", "-u", "a_test.ts:2"]),
  );
  includes(
    readFileSync(join(project.dir, "__snapshots__/a_test.ts.snap"), "utf8"),
    "a old",
    "b new",
  );
});

projectTest(
  "PATH:LINE takes an absolute path, with a drive letter in either case",
  async (project) => {
    project.specs({ "a_test.ts": `\nit("a", say("a"));\nit("b", say("b"));\nit("c", say("c"));` });
    const path = join(project.dir, "a_test.ts");
    const [small, capital] = [path[0].toLowerCase(), path[0].toUpperCase()].map((first) =>
      first + path.slice(1)
    );
    logged(await project.rhum(["--no-check", `${small}:2`, `${capital}:4:1`]), "a c");
  },
);
