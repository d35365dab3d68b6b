// @ts-nocheck: these tests are untyped.
// What cannot be compared with the real runners: refusals, and a shared isolate.

import assert from "node:assert/strict";
import { green, includes, logged, red } from "../../support/checks.ts";
import { isWindows, projectTest } from "../../support/project.ts";

const LOG = `const log = (text) => console.log("@" + text);`;
const under = (project, compat, files, settings) =>
  project.write(files).link({
    nodeModulesDir: "none",
    rhum: { compat, globals: true, ...settings },
  });

projectTest("a bare deno test refuses both entry points", async (project) => {
  const files = { "a_test.ts": `import "rhum/vitest";`, "b_test.ts": `import "rhum/jest";` };
  const run = await under(project, "vitest", files).test();
  red(run, "Cannot import rhum/vitest: it needs the rhum command");
  includes(run.all, "Cannot import rhum/jest: it needs the rhum command");
});

projectTest("what is not built is an error that names it", async (project) => {
  const run = await under(project, "vitest", {
    "a.test.js": `import { bench } from "rhum/vitest"; it("refuses", () => {
      expect(() => vi.nonesuch).toThrow("Cannot use vi.nonesuch");
      expect(() => it.nonesuch).toThrow("Cannot use test.nonesuch");
      expect(() => bench("b", () => {})).toThrow("Cannot use bench");
      expect(() => vi.setConfig({ maxConcurrency: 1 })).toThrow('cannot set "maxConcurrency"');
      expect(() => it("t", { odd: 1 }, () => {})).toThrow('no "odd" option');
      expect(() => expect(1).to.equal(1)).toThrow("npm install --save-dev chai");
      expect(process.env.VITEST).toBe("true");
    });`,
  }).rhum(["-A"]);
  green(run, "1 passed");
});

projectTest("chai is found where only Vitest depends on it", async (project) => {
  const run = await under(project, "vitest", {
    "node_modules/vitest/package.json": `{ "name": "vitest" }`,
    "node_modules/vitest/node_modules/chai/package.json": `{ "main": "main.cjs" }`,
    "node_modules/vitest/node_modules/chai/main.cjs": `exports.assert = { own: () => "found" };`,
    "a.test.js": `it("a", () => { expect(assert.own()).toBe("found"); });`,
  }).rhum(["-A"]);
  green(run, "1 passed");
});

projectTest("skip() ends a case, and Vitest's only is refused in CI", async (project) => {
  under(project, "vitest", {
    "a.test.js": `${LOG} afterEach(() => log("after")); it("not run", () => log("other"));
      it.only("a", ({ skip }) => { expect.assertions(1); skip(false); log("in"); skip("why"); log("late"); });`,
  });
  const run = await project.rhum(["-A"]);
  green(run, "skipped: why");
  logged(run, "in after");
  red(await project.rhum(["-A"], { CI: "true" }), "Cannot use .only in CI");
});

projectTest("files that share an isolate keep their own suites and config", async (project) => {
  under(project, "vitest", {
    "setup.js": `${LOG} beforeEach(() => () => log("undo"));`,
    "a.test.js": `${LOG} vi.setConfig({ testTimeout: 1 }); describe("a", async () => {
      await new Promise((resolve) => setTimeout(resolve, 5)); it("late", () => log(word), 5000); });
      const word = "a";`,
    "b.test.js":
      `${LOG} it("b", async () => { await new Promise((go) => setTimeout(go, 30)); log("b"); });`,
    "c.test.js": ``,
    "d.test.js": `describe("d", async () => { await 0; throw new Error("d broke"); });`,
  }, { setup: ["./setup.js"] });
  for (const flags of [[], ["--no-isolate"]]) {
    const run = await project.rhum(["-A", ...flags]);
    red(run, "2 passed | 2 failed");
    includes(run.all, "it has no test");
    includes(run.all, "d broke");
    assert.deepEqual(run.log.toSorted(), ["a", "b", "undo", "undo"]);
  }
});

projectTest(
  "calling Jest's done twice fails, and its timeout is the setting's",
  async (project) => {
    const run = await under(project, "jest", {
      "a.test.js": `it("twice", (done) => { done(); try { done(); } catch {} });
      it("slow", () => new Promise(() => {}));
      it("worker", () => { expect(process.env.JEST_WORKER_ID).toBe("1"); });`,
    }, { timeout: 200 }).rhum(["-A"]);
    red(run, "1 passed | 2 failed");
    includes(run.all, "Cannot call done() twice");
    includes(run.all, "timed out after 200 ms");
  },
);

projectTest("a table's titles are printed as the installed Vitest prints them", async (project) => {
  const utils = "node_modules/@vitest/utils";
  const printer = (name) =>
    `exports.objDisplay = () => "${name} field"; exports.format = (text) => "${name} " + text;`;
  under(project, "vitest", {
    [`${utils}/package.json`]: "{}",
    [`${utils}/index.js`]: printer("index"),
    [`${utils}/display.js`]: printer("display"),
    "a.test.js": `${LOG} afterEach(({ task }) => log(task.name));
      it.each([{ a: "x", b: 1, c: "it's" }])("$a, $b, $c, %o", () => {});`,
  });
  const titles = {
    3: "'x', 1, index field, index %o",
    4: "'x', 1, display field, display %o",
    5: "x, 1, it's, { a: 'x', b: 1, c: 'it's' }",
  };
  for (const [version, title] of Object.entries(titles)) {
    project.write({ "node_modules/vitest/package.json": `{ "version": "${version}.0.0" }` });
    assert.deepEqual((await project.rhum(["-A"])).log, [title]);
  }
});

projectTest("a file that fails to load shows its error, not that it is empty", async (project) => {
  const run = await under(project, "vitest", {
    "a.test.js": `import { nonesuch } from "node:os"; it("a", () => nonesuch());`,
    "b.test.js": `throw new Error("at the" + " top"); describe("b", async () => {});`,
  }).rhum(["-A"]);
  red(run, "does not provide an export named 'nonesuch'");
  includes(run.all, "at the top");
  assert.doesNotMatch(run.all, /it has no test/);
});

projectTest("an async suite may be declared in another module", async (project) => {
  const run = await under(project, "vitest", {
    "shared.js": `export const check = () => describe("s", async () => {
      await new Promise((resolve) => setTimeout(resolve)); it("a", () => {});
    });`,
    "a.test.js": `import { check } from "./shared.js"; check();`,
  }).rhum([]);
  green(run, "1 passed");
});

projectTest("a matcher may follow chai's words", async (project) => {
  const run = await under(project, "vitest", {
    "node_modules/chai/index.js": `exports.expect = (object) => new Chain(object);
      class Chain {
        constructor(object) { this.__flags = { object }; }
        get to() { return this; }
        get not() { this.__flags.negate = true; return this; }
      }`,
    "a.test.js": `it("a", () => {
      expect.assertions(5);
      expect(1).to.toBe(1);
      expect.extend({ isOne: (value) => ({ pass: value === 1, message: () => "wrong: " + value }) });
      expect(2).not.to.isOne();
      expect(2).to.not.isOne();
      expect(() => expect(2).to.isOne()).toThrow("wrong: 2");
    });`,
  }).rhum(["-A"]);
  green(run, "1 passed");
});

projectTest("Vitest gets the VITE_ variables of .env files, as in a page", async (project) => {
  under(project, "vitest", {
    ".env":
      "HOST=h\nSECRET=s\nVITE_A=first\nVITE_B=${HOST}/$VITE_A\\$\nVITE_C=file\nVITE_D=$VITE_D",
    ".env.test": '\ufeffVITE_A="second" # note\r\nVITE_E=${UNSET:-spare}\r\n',
    "a.test.js": `it("reads them", () => {
      const { VITE_A, VITE_B, VITE_C, VITE_D, VITE_E, SECRET } = import.meta.env;
      expect([VITE_A, VITE_B, VITE_C, VITE_D, VITE_E, SECRET])
        .toEqual(["second", "h/second$", "shell", "", "spare", undefined]);
    });`,
  });
  for (const flags of isWindows ? [[]] : [[], ["--browser"]]) {
    green(await project.rhum(["-A", "--no-check", ...flags], { VITE_C: "shell" }), "1 passed");
  }
});

projectTest("before Vitest 4, a case's options may follow its function", async (project) => {
  const files = { "a.test.js": `it("slow", () => new Promise(() => {}), { timeout: 10 });` };
  for (const [version, text] of [["2.1.0", "after 10 ms"], ["4.0.0", "follow its function"]]) {
    project.write({ "node_modules/vitest/package.json": JSON.stringify({ version }) });
    red(await under(project, "vitest", files).rhum(["-A", "--no-check"]), text);
  }
});

projectTest("under Jest, a load error is the file's only one", async (project) => {
  const run = await under(project, "jest", {
    "boom.js": `throw new Error("went" + " boom");`,
    "dep.js": "export const a = 1;",
    "a.test.js": `import "./boom.js"; jest.mock("./dep.js"); it("a", () => {});`,
    "b.test.js": `import { a } from "./dep.js"; jest.mock("./dep.js");
      describe("b", () => { beforeEach(() => {}); throw new Error("in the" + " body"); });`,
    "c.test.js": `import { nonesuch } from "node:os"; it("c", () => nonesuch());`,
  }).rhum(["-A"]);
  red(run, "went boom", "in the body", "export named 'nonesuch'", "0 passed | 3 failed");
  assert.doesNotMatch(run.all, /no test/);
});

projectTest("a file has tests if it registers some, whatever its text says", async (project) => {
  under(project, "vitest", {
    "comment.test.js": `// Deno.test("a", () => {}), from "node:test"`,
    "hook.test.js": `Deno.test.afterAll(() => {});`,
    "rows.test.js": `Deno.test.each([])("none", () => {});`,
    "helper.js": `export const check = (name) => Deno["te" + "st"](name, () => {});`,
    "helped.test.js": `import { check } from "./helper.js"; check("helped");`,
    "each.test.js": `Deno.test.each([1])("each", () => {});`,
    "ignored.test.js": `Deno.test.ignore("ignored", () => {});`,
    "node.test.js": `import { test } from "node:test"; test("node", () => {});`,
    "placed.test.js": `\n\nDeno.test("placed", () => { throw 1; });`,
  });
  for (const flags of [[], ["--no-isolate"]]) {
    const run = await project.rhum(["-A", ...flags]);
    red(run, "3 passed | 4 failed | 1 ignored", "placed => ./placed.test.js:3:6");
    assert.equal(run.all.split("it has no test").length - 1, 3, run.all);
  }
});
