// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { diffLines, explain } from "../../src/values/diff.ts";
import { firstDifference } from "../../src/values/equal.ts";

const explained = (a, b, mode = "loose") => explain(firstDifference(a, b, mode), mode);
const digits = (odd) => Array.from({ length: 12 }, (_, i) => i === 5 ? odd : i);
const nest = (length, leaf) => Array.from({ length }).reduce((a) => ({ a }), leaf);
class Point {
  constructor(x) {
    this.x = x;
  }
}

Deno.test("a diff shows the changed parts, with two lines of context", () => {
  const table = [
    [1, 2, "- 2|+ 1"],
    [
      digits(0),
      digits(5),
      "  [|    … 3 equal|    3|    4|-   5|+   0|    6|    7|    … 4 equal|  ]",
    ],
    [[1, 2], [2], "  [|+   1|    2|  ]"],
    [[2], [1, 2], "  [|-   1|    2|  ]"],
    [{ a: 1, c: 3 }, { a: 1, b: 2 }, "  {|    a: 1|-   b: 2|+   c: 3|  }"],
    [{ a: 1 }, { a: 2, b: undefined }, "  {|-   a: 2|+   a: 1|  }"],
    [{}, { b: undefined }, "  {|-   b: undefined|  }", "strict"],
    [{ x: 1, y: 1 }, new Point(2), "  {|-   x: 2|+   x: 1|  }", "subset"],
    [new Point(1), new Point(2), "  Point {|-   x: 2|+   x: 1|  }"],
    [new Point(1), { x: 1 }, "- { x: 1 }|+ Point { x: 1 }", "strict"],
    [[1], { a: 1 }, "- { a: 1 }|+ [1]"],
    [Uint8Array.of(1), Uint8Array.of(2), "  Uint8Array [|-   2|+   1|  ]"],
    [new Set([{}, 1]), new Set([{}, 2]), "  Set {|    {}|-   2|+   1|  }"],
    [new Map([["k", 1]]), new Map([["k", 2]]), '  Map {|-   "k" => 2|+   "k" => 1|  }'],
    ["a\nb", "a", '  """|    a|+   b|  """'],
    ["a", "a\n\tb", '  """|    a|-   \\tb|  """'],
    ["a", "b", '- "b"|+ "a"'],
    [Object.assign([1], { a: 1 }), [1], "- [1]|+ [1, a: 1]"],
  ];
  for (const [actual, expected, lines, mode] of table) {
    assert.equal(explained(actual, expected, mode).diff.join("|"), lines);
  }
  assert.deepEqual(diffLines('"a"\n"b"', '"a"\n"c"'), ['  "a"', '- "c"', '+ "b"']);
});

Deno.test("a diff is cut short in length and in depth", () => {
  const added = (length) => diffLines("a" + "\nb".repeat(length - 1), "a");
  assert.deepEqual([added(50).length, added(50).at(-1)], [50, "+ b"]);
  assert.deepEqual([added(99).length, added(99).at(-1)], [51, "  … and more"]);
  assert.equal(explained(nest(4, 1), nest(4, 2)).diff[0], "  {");
  assert.equal(explained(nest(6, 1), nest(6, 2)).diff[0], "  received.a.a: {");
});

Deno.test("the summary gives the path to the first difference, and its kind", () => {
  const at = (key, value) => ({ [key]: value });
  const table = [
    [at("a b", 1), at("a b", 2), '["a b"]: expected 2, got 1.'],
    [at(Symbol.species, 1), {}, "[Symbol(Symbol.species)]: expected undefined, got 1."],
    [new Map([["k", 1]]), new Map([["k", 2]]), '.get("k"): expected 2, got 1.'],
    [new Set([1]), new Set([2]), ": no member equals 2."],
    [[1], [], ": expected a length of 0, got 1."],
    [new Set([1]), new Set(), ": expected a size of 0, got 1."],
    [new ArrayBuffer(1), new ArrayBuffer(2), ": expected a byteLength of 2, got 1."],
    [[[1]], [{ length: 2 }], "[0]: expected { length: 2 }, got [1]."],
    [["a"], ["b"], '[0]: expected "b", got "a".'],
    [nest(12, 1), nest(12, 2), `${".a".repeat(12)}: expected 2, got 1.`],
    [nest(13, 1), nest(13, 2), ".a.a.a.a…(5 more)….a.a.a.a: expected 2, got 1."],
  ];
  for (const [actual, expected, text] of table) {
    assert.equal(explained(actual, expected).summary, `First difference at received${text}`);
  }
  assert.equal(explained(1, 2).summary, "");
});

Deno.test("objects that differ only by a missing prototype are told apart", () => {
  const row = Object.assign(Object.create(null), { id: 1 });
  assert.match(
    explained([row], [{ id: 1 }], "strict").summary,
    /the received object has no prototype/,
  );
  assert.match(explained({ id: 1 }, row, "strict").summary, /the expected object has no prototype/);
});
