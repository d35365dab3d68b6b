// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { browserTest, partOf } from "../support/browsers.ts";
import { green, lacks, red } from "../support/checks.ts";

const TABLES = `const log = (...args) => console.log("@" + JSON.stringify(args));
  const loop = {}; loop.loop = loop;
  Deno.test.each([[1.5, "a", { b: 1 }], [-0.2, null, loop], []])("%# %d %s %j %% %f", (...args) =>
    log(args.length, args.at(-1).name));
  Deno.test.each([{ a: { b: "x" } }, { a: null }, 7n, "s"])("$a.b $a $length %o %i", { retry: 0 }, () => {});
  Deno.test.ignore.each([1])("skips %O", () => { throw new Error("ran"); });
  Deno.test.each([1, 2])("fails on %d", (n) => { if (n === 2) throw new Error("two"); });`;

browserTest("a page has Deno.test, yet does not pass for a server", async (project, run) => {
  project.write({
    "each_test.browser.ts": TABLES,
    "each_test.ts": TABLES,
    "guard_test.browser.ts": `import "./more.js";
      if (typeof Deno !== "undefined") Deno.test("a", () => {});
      if ("Deno" in globalThis) globalThis.Deno.test("b", () => { throw new Error("seen"); });`,
    "more.js": 'if (self.Deno) { const { test } = Deno; test("c", () => {}); }',
    "app.js": 'export const seen = [typeof Deno, "Deno" in window, globalThis.Deno, !Deno];',
  }).specs({
    "none_test.browser.ts": 'if (typeof Deno !== "undefined") it("a", () => {});',
    "sniff_test.browser.ts": `import { expect } from "rhum";
      import { seen } from "./app.js";
      it("finds none", () => {
        expect(seen).toStrictEqual(["undefined", false, undefined, true]);
        expect(document.scripts.length).toBe(1);
      });
      Deno.test("reads members", () => {
        const { args, version } = Deno;
        expect([args, Deno.noColor, typeof version.deno]).toEqual([[], true, "string"]);
        try { expect({ a: 1 }).toEqual({ a: 2 }); } catch (error) { console.log(error.message); }
      });`,
  });
  const whole = await run();
  green(partOf(whole, "sniff_test.browser.ts"), "finds none ... ok", "reads members ... ok");
  const guarded = partOf(whole, "guard_test.browser.ts");
  red(guarded, "seen", "guard_test.browser.ts:3:");
  assert.deepEqual(guarded.results, ["c: ok", "a: ok", "b: FAILED"]);
  red(partOf(whole, "none_test.browser.ts"), "without the check");
  lacks(whole.stdout, "\x1b[");
  const inPage = partOf(whole, "each_test.browser.ts");
  const inDeno = partOf(await project.test(["each_test.ts"]), "each_test.ts");
  red(inPage, "two", "fails on 2 => ./each_test.browser.ts:7");
  assert.equal(inPage.results.length, 10);
  assert.deepEqual([inPage.results, inPage.log], [inDeno.results, inDeno.log]);
});
