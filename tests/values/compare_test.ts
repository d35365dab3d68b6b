// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { equals } from "../../src/values/equal.ts";
import { isSamePlainData } from "../../src/values/plain_data.ts";

const MODES = ["loose", "keyed", "strict", "subset"];
const plus = (value, fields = { extra: 1 }) => Object.assign(value, fields);
const key = Symbol("key");
class Point {}
class List extends Array {}
class Secret {
  #value;
  constructor(value) {
    this.#value = value;
  }
  get value() {
    return this.#value();
  }
}
const node = (id) => ({ nodeType: 1, id, isEqualNode: (other) => other.id === id });
const bytes = (...items) => new Uint8Array(items);
const view = (offset) => new DataView(bytes(1, 2, 1).buffer, offset, 1);
const ALL = MODES.join(" ");

// The actual value, the expected one, and the modes in which they are equal.
const TABLE = () => [
  [{ a: undefined }, {}, "loose subset"],
  [{}, { a: undefined }, "loose"],
  [{ a: 1, b: 2 }, { b: 2, a: 1 }, ALL],
  [{ a: 1, b: 2 }, { a: 1 }, "subset"],
  [{ a: 1 }, { a: 1, b: 2 }, ""],
  [{ a: 1 }, { b: 1 }, ""],
  [{ [key]: 1 }, { [key]: 2 }, ""],
  [{}, { [key]: 1 }, ""],
  [{ [key]: 1 }, {}, "subset"],
  [Object.defineProperty({}, key, { value: 1 }), {}, ALL],
  [{}, { toString: Object.prototype.toString }, ""],
  [plus(new Point()), { extra: 1 }, "loose keyed subset"],
  [1, {}, "subset"],
  [1, { a: 1 }, ""],
  [1, [], ""],
  [null, new Secret(() => 1), ""],
  [[, 1], [undefined, 1], "loose subset"],
  [[1], [1, undefined], ""],
  [plus([1]), [1], ""],
  [[1], plus([1]), ""],
  [plus([, 1], { a: 1 }), plus([, 1], { a: 2 }), ""],
  [List.of(1), List.of(2), ""],
  [List.of(1), List.of(1), ALL],
  [Object.create(Array.prototype), [], ""],
  [new Date(1), new Date(1), ALL],
  [new Date(1), new Date(2), ""],
  [new Date(NaN), new Date(NaN), ""],
  [plus(new Date(1)), new Date(1), ""],
  [new (class extends Date {})(1), new Date(1), ALL],
  [Object(NaN), Object(NaN), ALL],
  [Object(0), Object(-0), ""],
  [Object(1), Object("1"), ""],
  [Object(Symbol("a")), Object(Symbol("a")), ""],
  [/a/g, /a/i, ""],
  [new Intl.NumberFormat("en"), new Intl.NumberFormat("de"), ""],
  [new WeakSet(), new WeakSet(), ""],
  [bytes(1), bytes(1), ALL],
  [bytes(1), bytes(2), ""],
  [bytes(1), bytes(1, 2), ""],
  [bytes(1).buffer, bytes(1, 2).buffer, ""],
  [bytes(1).buffer, bytes(2).buffer, ""],
  [bytes(1), new Int8Array([1]), ""],
  [plus(bytes(1)), bytes(1), ""],
  [view(0), view(2), ALL],
  [view(0), view(1), ""],
  [new Set([1]), new Set([1, 2]), ""],
  [new Set([1, 2]), new Set([2, 1]), ALL],
  [new Set([1]), new Set([2]), ""],
  [new Set([{}]), new (class extends Set {})([{}]), ""],
  [new Set(), new Map(), ""],
  [new Map([[1, 1]]), new Map([[1, 1], [2, 2]]), ""],
  [new Map([[1, 1]]), new Map([[1, 2]]), ""],
  [new Map([[1, undefined]]), new Map([[2, undefined]]), ""],
  [new Error("a"), new Error("a"), ALL],
  [new Error("a"), new Error("b"), ""],
  [new Error("a"), new TypeError("a"), ""],
  [new Error("a", { cause: 1 }), new Error("a"), ""],
  [new Error("a"), new Error("a", { cause: 1 }), ""],
  [new DOMException("a"), new DOMException("a"), ALL],
  [new Headers({ a: "1" }), new Headers({ A: "1" }), ALL],
  [new Headers({ a: "1" }), new Headers({ a: "2" }), ""],
  [node(1), node(1), ALL],
  [node(1), node(2), ""],
  [new Secret(() => 1), new Secret(() => 2), ""],
  [plus(new Secret(() => 1)), plus(new Secret(() => 2)), ""],
  [new Secret(() => new Date(1)), new Secret(() => new Date(2)), ""],
  [new Secret(() => new Set([1])), new Secret(() => new Set([2])), ""],
  [new Secret(Math.random), new Secret(Math.random), ALL],
  [new Secret(() => Object(Math.random())), new Secret(() => Object(Math.random())), ALL],
];

Deno.test("each mode of equality gives its verdict on each kind of value", () => {
  for (const [actual, expected, modes] of TABLE()) {
    const found = MODES.filter((mode) => equals(actual, expected, mode)).join(" ");
    assert.equal(found, modes, Deno.inspect([actual, expected]));
  }
});

Deno.test("the fast path accepts plain data, within its limits", () => {
  const data = () => [1, null, { a: new Date(1) }, new Set([[1]]), new Map([[{}, new Point()]])];
  assert.ok(isSamePlainData(data(), data()));
  const nest = (length) => Array.from({ length }).reduce((inner) => [inner], 1);
  assert.ok(isSamePlainData(nest(24), nest(24)) && !isSamePlainData(nest(25), nest(25)));
  assert.ok(isSamePlainData(nest(3), nest(3), 3) && !isSamePlainData(nest(3), nest(3), 2));
  const opaque = new WeakSet();
  assert.ok(isSamePlainData([opaque], [opaque]));
});
