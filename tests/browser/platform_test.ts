// @ts-nocheck: these tests are untyped.
import { browserTest } from "../support/browsers.ts";
import { green } from "../support/checks.ts";

const WALK = JSON.stringify(import.meta.resolve("../support/platform_walk.ts"));

browserTest("platform objects are compared by getters or identity", async (project, run) => {
  project.specs({
    "platform_test.browser.ts":
      `import { expect } from "rhum"; import { samples, walk } from ${WALK};
    const passes = (check) => { try { check(); return true; } catch { return false; } };
    for (const matcher of ["toEqual", "toStrictEqual", "toMatchObject"]) it(matcher, () => {
      const { tried, missed } = walk(window, (a, b) => passes(() => expect([a])[matcher]([b])));
      expect(missed.join()).toBe("");
      expect(tried).toBeGreaterThan(100);
    });
    it("shows the difference", () => {
      for (const [one, other, path] of samples(window)) {
        expect(() => expect(one()).toStrictEqual(other())).toThrow("First difference at received." + path);
        expect(one()).toStrictEqual(one());
      }
      const key = new KeyboardEvent("keydown", { key: "a" });
      expect(() => expect(key).toBeNull()).toThrow('KeyboardEvent { type: "keydown"');
    });
    it("reads the custom properties of a computed style", () => {
      document.body.innerHTML = '<p hidden style="--x: 1"></p><p hidden style="--x: 2"></p>';
      const [a, b] = [...document.body.children].map((p) => getComputedStyle(p));
      expect(() => expect(a).toEqual(b)).toThrow('received["--x"]');
    });
    it("goes by identity where no getter tells", () => {
      expect(() => expect(new Path2D("M0 0")).toEqual(new Path2D("M1 1"))).toThrow("the very same");
      const context = () => new OffscreenCanvas(1, 1).getContext("2d");
      expect(context()).not.toEqual(context());
    });
    it("still finds equal things equal", () => {
      class Store extends EventTarget { id = 1; }
      const p = () => Object.assign(document.createElement("p"), { className: "a", innerHTML: "<b></b>" });
      for (const make of [
        () => new Store(), () => new DOMException("a", "AbortError"), () => new DOMRect(1, 2), () => new DOMMatrix(),
        () => p().dataset, () => p().classList, () => p().children, () => p().attributes, () => new ImageData(1, 1),
        () => new MouseEvent("click"), () => new Headers({ a: "b" }), () => new Request("/"), () => new TextEncoder(),
      ]) expect(make()).toStrictEqual(make());
      const elsewhere = new DOMException("a");
      expect(new DOMException("a")).toEqual(elsewhere);
    });
    it("stores an event as ever", async (t) => {
      await t.assertSnapshot(new KeyboardEvent("keydown", { key: "a" }));
    });`,
  }).write({
    "__snapshots__/platform_test.browser.ts.snap":
      "export const snapshot = {};\n\nsnapshot[`stores an event as ever 1`] = `KeyboardEvent { isTrusted: false }`;\n",
  });
  green(await run(), "8 passed");
});
