// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect } from "rhum";
import { equals } from "../../src/values/equal.ts";
import { thrown } from "../support/checks.ts";
import { samples, walk } from "../support/platform_walk.ts";
import { mayRun } from "../support/project.ts";

const WINDOWS = {
  Deno: () => globalThis,
  jsdom: async () => new (await import("jsdom")).JSDOM("", { url: "http://localhost/" }).window,
  "happy-dom": async () => new (await import("happy-dom")).Window(),
};

for (const [name, open] of Object.entries(WINDOWS)) {
  Deno.test(`${name}'s objects differ where their getters do`, { ignore: !mayRun }, async () => {
    const window = await open();
    for (const mode of ["loose", "strict", "subset"]) {
      const { tried, missed } = walk(window, (a, b) => equals(a, b, mode));
      assert.deepEqual(missed, [], mode);
      assert.ok(tried > 15, `only ${tried} pairs`);
    }
    for (const [one, other, path] of samples(window)) {
      assert.ok(!equals(one(), other(), "strict"));
      // happy-dom's are ordinary classes, which keep an event's time among their fields.
      if (name === "happy-dom") continue;
      thrown(() => expect(one()).toStrictEqual(other()), path && `received.${path}`);
      expect(one()).toStrictEqual(one());
    }
    if (window !== globalThis) await (window.happyDOM ?? window).close();
  });
}

Deno.test("a class that only has a tag, or extends a platform class, goes by its fields", () => {
  class Tagged {
    id = 1;
  }
  Object.defineProperty(Tagged.prototype, Symbol.toStringTag, { value: "Tagged" });
  class Store extends EventTarget {
    constructor(id) {
      super();
      this.id = id;
    }
  }
  assert.ok(equals(new Tagged(), new Tagged(), "strict"));
  assert.ok(equals(new Store(1), new Store(1), "strict"));
  assert.ok(!equals(new Store(1), new Store(2), "strict"));
  assert.ok(equals(new TextEncoder(), new TextEncoder(), "strict"));
});
