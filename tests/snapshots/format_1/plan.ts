// @ts-nocheck: these tests are untyped.
// Its snapshot file was written by Rhum at 775d101, and must never be updated.
import { expect, Rhum } from "rhum";

class Cart {
  items = new Map([["tea", new Set([1, 2])]]);
  #total = 3;
  get total() {
    return this.#total;
  }
}
const loop = { name: "loop" };
loop.self = loop;

Rhum.testPlan("plan", () => {
  Rhum.testSuite("values", () => {
    Rhum.testCase("of each kind", async () => {
      const values = [
        [undefined, null, -0, 1n, Symbol("s"), , NaN],
        "two\nlines, with `ticks`, ${x}, \\ and \r é😀",
        new Cart(),
        loop,
        { at: new Date(0), pattern: /a+/gi, url: new URL("http://localhost/a?b"), run() {} },
        [new Uint8Array([1, 2]), new Headers({ a: "b" }), Promise.resolve(1), Object.create(null)],
      ];
      for (const value of values) await expect(value).toMatchSnapshot();
    });
    Rhum.testCase("with hints", async () => {
      await expect(1).toMatchSnapshot("first");
      await expect(2).toMatchSnapshot();
      await expect(3).toMatchSnapshot("first");
      await expect(Promise.resolve(4)).resolves.toMatchSnapshot();
    });
    Rhum.testSuite("a `nested` | ${suite}", () => {
      Rhum.testCase("with\ta tab", () => expect([]).toMatchSnapshot());
      const rows = [["a", 1], { id: 1, tags: new Set(["x"]) }, new Cart(), new Map([[1, 2]])];
      Rhum.testEach(rows, "row", (row) => expect(row).toMatchSnapshot());
    });
  });
});

Rhum.run();
