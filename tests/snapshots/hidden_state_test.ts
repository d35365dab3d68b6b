// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect } from "../../mod.ts";
import { entryOf, inlineTexts } from "../../src/snapshots/formats/texts.ts";
import { green, includes, red, thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

class Box {
  #n;
  constructor(n) {
    this.#n = n;
  }
  get n() {
    return this.#n;
  }
  get negated() {
    return [new Box(-this.#n)];
  }
}

Deno.test("state behind getters is stored, and an older text without it still matches", () => {
  const values = [
    (n) => new Box(n),
    (n) => new Headers({ n }),
    (n) => ({
      get n() {
        return n;
      },
    }),
    (n) => new WeakRef([n]),
    (n) => new Intl.NumberFormat("en", { maximumFractionDigits: n }),
  ];
  for (const make of values) {
    assert.equal(entryOf([make(1)]).matches(entryOf([make(2)]).text), false, String(make));
    assert.equal(inlineTexts([make(1)]).includes(inlineTexts([make(2)])[0]), false, String(make));
  }
  assert.ok(entryOf(new Box(1)).matches("Box {}"));
  assert.ok(inlineTexts(new Box(1)).includes("Box {}"));
  assert.ok(!entryOf(new WeakRef(Box)).matches("WeakRef {}"));
});

Deno.test("a getter that leads to something unprintable is left out", () => {
  const broken = {
    toJSON() {
      throw new Error("no");
    },
  };
  assert.equal(inlineTexts(new Box(broken))[0], "Box {}");
});

Deno.test("a class that only shares a name with the DOM's is printed as any other", () => {
  class NodeList {
    items = [1];
    *[Symbol.iterator]() {}
  }
  includes(entryOf(new NodeList()).text, "items");
  assert.equal(entryOf(new Set([1]).keys()).text, "[Set Iterator] {\n  1,\n}");
});

Deno.test("a value whose contents cannot be read is refused", () => {
  for (const value of [[1].values(), (function* () {})(), new WeakMap()]) {
    thrown(() => expect(value).toMatchInlineSnapshot("x"), "the same whatever it held");
  }
});

for (const dom of ["jsdom", "happy-dom"]) {
  projectTest(`under ${dom}, a snapshot shows what the DOM's objects hold`, async (project) => {
    const source = Deno.readTextFileSync(`${import.meta.dirname}/dom_values.js`);
    project.link({ rhum: { dom } }).write({ "a_test.js": source });
    const run = (...words) => project.rhum(["-A", "--no-check", ...words]);
    green(await run("-u", "--", "first"), "40 passed");
    green(await run("--", "first"), "40 passed");
    red(await run("--", "other"), "1 passed | 39 failed");
    project.write({
      "__snapshots__/a_test.js.snap":
        "export const snapshot = {};\n\nsnapshot[`element 1`] = `HTMLDivElement {}`;\n",
    });
    red(await run("--filter=/^element$/", "--", "first"), "<div", "run the tests with -u");
  });
}
