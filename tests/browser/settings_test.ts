// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { pageFormat } from "../../src/compat/jest/page_format.ts";
import { anyBrowserTest, browserTest, partOf } from "../support/browsers.ts";

const json = JSON.stringify;
const HEADER = "// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n";

/** Maps both runners' specifiers, as `--init` does. */
function link(project, settings) {
  const { imports } = JSON.parse(readFileSync(join(project.link().dir, "deno.json"), "utf8"));
  Object.assign(imports, { vitest: imports["rhum/vitest"], "@jest/globals": imports["rhum/jest"] });
  imports["vitest/browser"] = imports["rhum/browser"];
  return project.link({ ...settings, imports });
}

const MEMBERS = {
  "mocked/deno.json": json({ rhum: { compat: "jest", globals: true } }),
  "mocked/__mocks__/left.js": "",
  "mocked/node_modules/left/index.js": "",
  "mocked/a.test.js": `test("a", () => {});`,

  "own/deno.json": json({
    rhum: {
      setup: ["./one.js", "./two.js"],
      globals: true,
      clearMocks: true,
      timeout: 300,
      dom: "jsdom",
    },
  }),
  "own/one.js": `import { fn } from "rhum";
    globalThis.shared = fn();
    beforeEach(() => console.log("@set-up hook"));
    console.log("@one");`,
  "own/two.js": `await 0; console.log("@two");`,
  "own/a_test.browser.js": `console.log("@file");
    it("calls", () => void shared());
    it("is cleared", () => expect(shared).not.toHaveBeenCalled());
    it("hangs", () => new Promise(() => {}));`,

  "declares/deno.json": json({ rhum: { setup: "./setup.js", globals: true } }),
  "declares/setup.js": `it("misplaced", () => {});`,
  "declares/a_test.browser.js": `it("passes", () => {});`,

  "vi/deno.json": json({ rhum: { compat: "vitest", setup: "./setup.js", resetMocks: true } }),
  "vi/setup.js": `import { expect } from "vitest";
    expect.extend({ toBeWide: (it) => ({ pass: it.offsetWidth > 0, message: () => "narrow" }) });`,
  "vi/a.spec.js": `import { describe, expect, it as check, vi } from "vitest";
    import * as all from "vitest";
    const mock = vi.fn().mockReturnValue(1);
    describe("group", async () => {
      await new Promise((resolve) => setTimeout(resolve));
      check("has layout", () => expect(document.body).toBeWide());
    });
    check("has the API", async () => {
      expect([all.vi === vi, (await import("vitest")).vi === vi]).toEqual([true, true]);
      expect([typeof it, mock(), import.meta.env.MODE]).toEqual(["undefined", undefined, "test"]);
      expect(expect.getState().testPath).toMatch(/a\\.spec\\.js$/);
      vi.useFakeTimers();
      setTimeout(mock, 1000);
      vi.advanceTimersByTime(1000);
      expect(mock).toHaveBeenCalledTimes(2);
    });
    check("matches", () => expect({ a: 1 }).toMatchSnapshot());
    check("differs", () => expect(2).toMatchSnapshot());
    check("stubs", () => vi.stubEnv("A", "b"));
    check("is slow", () => new Promise(() => {}), 20);`,
  "vi/__snapshots__/a.spec.js.snap": HEADER +
    '\nexports[`differs 1`] = `1`;\n\nexports[`matches 1`] = `\n{\n  "a": 1,\n}\n`;\n',
  "vi/mocks.test.js": `import { it, vi } from "vitest"; vi.mock("./setup.js"); it("a", () => {});`,
  "vi/driver.test.js": `import { page } from "vitest/browser"; console.log(page);`,
  "vi/loop.test.js": `import { it } from "vitest";
    it("spins", () => { while (true); }, 100);
    it("goes on", () => {});`,
  "vi/empty.test.js": `import "vitest";`,
  "vi/only.test.js": `import { it } from "vitest"; it.only("a", () => {});`,

  "jest/deno.json": json({ rhum: { compat: "jest", globals: true } }),
  "jest/b.test.js": `test("matches", () => expect({ a: "b" }).toMatchSnapshot());
    test("differs", () => expect(2).toMatchSnapshot());`,
  "jest/__snapshots__/b.test.js.snap":
    "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n" +
    '\nexports[`differs 1`] = `1`;\n\nexports[`matches 1`] = `\n{\n  "a": "b",\n}\n`;\n',
  "jest/helper.cjs": `exports.jest = require("@jest/globals").jest;`,
  "jest/a.test.js": `import helper from "./helper.cjs";
    test.each([[1, "a"]])("row %d %s", (n, _, done) => {
      jest.useFakeTimers();
      expect(helper.jest).toBe(jest);
      setTimeout(done, n);
      jest.runAllTimers();
    });
    test("mocks", () => void jest.doMock("./helper.cjs"));`,
};

browserTest("each folder's settings apply in a page", async (project, _, kind) => {
  const workspace = ["own", "declares", "vi", "jest", "mocked"];
  link(project.write(MEMBERS), { workspace });
  const run = await project.rhum([`--browser=${kind}`, "--no-check", "--flat", ...workspace], {
    CI: "1",
  });
  assert.equal(run.code, 1);

  const own = partOf(run, "own/a_test.browser.js");
  assert.deepEqual(run.log.slice(0, 4), ["one", "two", "file", "set-up hook"]);
  assert.deepEqual(own.results, ["calls: ok", "is cleared: ok", "hangs: FAILED"]);
  assert.match(own.all, /timed out after 300ms/);
  assert.match(partOf(run, "declares/a_test.browser.js").all, /Cannot declare a case in a set-up/);

  const vi = partOf(run, "vi/a.spec.js");
  assert.deepEqual(vi.results, [
    "group | has layout: ok",
    "has the API: ok",
    "matches: ok",
    "differs: FAILED",
    "stubs: FAILED",
    "is slow: FAILED",
  ], run.all);
  assert.match(vi.all, /Snapshot does not match: differs 1[^]*vi\/a\.spec\.js:\d+:/);
  assert.match(vi.all, /Cannot use vi\.stubEnv\(\) in a browser[^]*timed out after 20 ms/);
  assert.match(partOf(run, "vi/mocks.test.js").all, /Cannot use vi\.mock\(\) in a browser/);
  assert.match(
    partOf(run, "vi/driver.test.js").all,
    /Cannot import vitest\/browser.*rhum\/browser/,
  );
  const loop = partOf(run, "vi/loop.test.js");
  assert.deepEqual(loop.results, ["spins: FAILED", "goes on: ok"]);
  assert.match(loop.all, /timed out after 100ms.* endless loop/);
  assert.match(partOf(run, "vi/empty.test.js").all, /it has no test/);
  assert.match(partOf(run, "vi/only.test.js").all, /Cannot use \.only in CI/);

  const jest = partOf(run, "jest/a.test.js");
  assert.deepEqual(jest.results, ["row 1 a: ok", "mocks: FAILED"], run.all);
  assert.match(jest.all, /Cannot use jest\.doMock\(\) in a browser/);
  assert.deepEqual(partOf(run, "jest/b.test.js").results, ["matches: ok", "differs: FAILED"]);
  assert.match(partOf(run, "mocked/a.test.js").all, /Cannot use __mocks__\/left\.js in a browser/);
});

anyBrowserTest(
  "-u writes Vitest's snapshots from a page, and packages get its API",
  async (project) => {
    link(project, { rhum: { compat: "vitest" } }).write({
      "node_modules/plugin/index.js": `export { expect } from "vitest";`,
      "node_modules/chai/index.js": `exports.assert = (value) => console.log("@chai " + value);`,
      "a.test.js": `import { assert, it } from "vitest";
      import { expect } from "./node_modules/plugin/index.js";
      it("a", () => (assert(1), expect([1]).toMatchSnapshot()));`,
      "__snapshots__/a.test.js.snap": `${HEADER}\nexports[\`gone 1\`] = \`1\`;\n`,
    });
    const run = await project.rhum(["--browser", "--no-check", "-u"]);
    assert.deepEqual([run.code, run.log], [0, ["chai 1"]], run.all);
    assert.equal(
      readFileSync(join(project.dir, "__snapshots__/a.test.js.snap"), "utf8"),
      `${HEADER}\nexports[\`a 1\`] = \`\n[\n  1,\n]\n\`;\n`,
    );
  },
);

anyBrowserTest("members' compiler options are not lost under another config", async (project) => {
  const source = `const inner = () => "inner", outer = () => "outer";
    Deno.test("a", () => console.log("@" + <p />));`;
  project.write({
    "other.json": json({ workspace: ["a", "b"], compilerOptions: { jsxFactory: "outer" } }),
    "a/deno.json": json({ compilerOptions: { jsxFactory: "inner" } }),
    "b/deno.json": "{}",
    "a/a_test.browser.jsx": source,
    "b/b_test.browser.jsx": source,
  });
  const run = await project.rhum(["--browser", "--no-check", "--config=other.json"]);
  assert.deepEqual([run.code, run.log], [0, ["inner", "outer"]], run.all);
});

Deno.test("a page fills a title's placeholder with a primitive as Node does", () => {
  const values = [0, -0, 1.5, NaN, "", "2.5px", "a b", true, null, undefined, Symbol("s"), 7n];
  for (const placeholder of ["%s", "%d", "%i", "%f", "%j", "%o", "%O"]) {
    for (const value of placeholder === "%j" ? values.slice(0, -1) : values) {
      assert.equal(pageFormat(placeholder, value), format(placeholder, value), placeholder);
    }
  }
});

anyBrowserTest("a file of a CommonJS package runs only in the page", async (project) => {
  const body = `console.log("@" + typeof document); it("a", () => {});`;
  project.link({ rhum: { globals: true }, unstable: ["detect-cjs"] }).write({
    "package.json": "{}",
    "module_test.browser.js": `${body} export {};`,
    "typed_test.browser.tsx": `import "rhum"; ${body}`,
    "types.d.ts": "export type Name = string;",
    "script_test.browser.js": `/** @type {import("./types.d.ts").Name} */ let name; ${body}`,
    "named_test.browser.cjs": body,
  });
  const run = await project.rhum(["--browser", "--no-check", "--node-modules-dir=none"]);
  assert.deepEqual([run.code, run.log], [0, Array(4).fill("object")], run.all);
});
