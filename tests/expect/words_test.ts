// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect, fn } from "../../mod.ts";
import { green, red, thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

Deno.test("an unknown word throws as it is read, and not a TypeError", () => {
  for (const word of ["toBeTrue", "calledOnce", "to", "ok", "foo"]) {
    for (const assertion of [expect(fn()), expect(1).not, expect(1).resolves]) {
      assert.equal(thrown(() => assertion[word], `.${word} after expect()`).name, "Error");
      assert.equal(word in assertion, false);
    }
  }
  thrown(() => expect(1).toBe.true, "toBe is a function");
});

Deno.test("an assertion can be awaited, printed and compared", async () => {
  const assertion = expect(1);
  assert.equal(await assertion, assertion);
  for (const print of [Deno.inspect, JSON.stringify]) assert.match(print(assertion), /received/);
  expect(assertion).toEqual(expect(1));
  thrown(() => expect(assertion).toBe(2), "received: 1");
});

Deno.test("expect.fail and expect.unreachable throw an AssertionError", () => {
  assert.equal(thrown(() => expect.fail("why"), "why").name, "AssertionError");
  thrown(() => expect.fail(1, 2, "third"), "third");
  thrown(() => expect.fail(), "expect.fail()");
  thrown(() => expect.unreachable("here"), '"here" not to be reached');
});

projectTest("a matcher that is never called fails its case", async (project) => {
  const run = await project.runSpec(`import { expect } from "rhum";
    if (typeof expect(1).toBeOdd !== "function") {
      expect.extend({ toBeOdd: (n) => ({ pass: n % 2 === 1 }) });
    }
    it("own", () => { expect(0).toBeTruthy; expect(1).toBeTruthy(); });
    it("added", () => { expect(2).not.toBeOdd; });
    it("probed", () => {
      expect(typeof expect(1).toBeOdd).toBe("function");
      expect(expect(1).toBeNull).toBeDefined();
    });
    it("argument throws", () => { try { expect(1).toBe(JSON.parse("{")); } catch {} });
    it("nested", () => expect(() => expect(1).toBeNull()).toThrow());`);
  red(run, "3 passed | 2 failed", "expect(0).toBeTruthy was never", "expect(2).toBeOdd was never");
  red(
    await project.runSpec(`import { expect } from "rhum"; expect(1).toBeTrue;`),
    "no such matcher",
  );
});

projectTest("under Vitest, sinon-chai's words check a mock", async (project) => {
  project.link({ rhum: { compat: "vitest", globals: true } }).write({
    "a.test.js": `it("a", () => {
      const mock = vi.fn(() => 2);
      for (const word of ["called", "calledOnce", "calledTwice", "calledThrice"]) {
        expect(() => expect(mock)[word]).toThrow("toHaveBeenCalled");
        expect(mock).not[word];
      }
      mock(1);
      expect(mock).calledOnce.calledWith(1).returned(2).callCount(1);
      expect(() => expect(mock).calledWith(3)).toThrow("toHaveBeenCalledWith");
      expect(() => expect.element(1)).toThrow("does not support");
    });`,
  });
  green(await project.rhum([]), "1 passed");
});
