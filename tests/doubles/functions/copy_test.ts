// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect } from "../../../mod.ts";
import { deepCopy } from "../../../src/doubles/functions/copy.ts";

Deno.test("a copy of a built-in has its state, and misses later changes", () => {
  const form = new FormData();
  form.append("a", "1");
  const append = (value) => value.append("b", "2");
  const table = [
    [new URLSearchParams("a=1"), String, append],
    [new Headers({ a: "1" }), Array.from, append],
    [form, Array.from, append],
    [new URL("http://localhost/a"), String, (url) => url.pathname = "b"],
    [new Date(1), Number, (date) => date.setTime(2)],
    [Uint8Array.of(1), Array.from, (bytes) => bytes.fill(2)],
    [new Set([[1]]), (set) => String([...set]), (set) => [...set][0].push(2)],
    [new Map([[[1], [2]]]), (map) => String([...map]), (map) => [...map][0].map((x) => x.pop())],
    [new Error("a"), (error) => error.message, (error) => error.message = "b"],
    [[1, , ,], (array) => [array.length, Object.keys(array)], (array) => array.push(1)],
  ];
  for (const [value, read, change] of table) {
    const [before, copy] = [read(value), deepCopy(value)];
    change(value);
    assert.notDeepEqual(read(value), before);
    assert.deepEqual(read(copy), before);
  }
});

Deno.test("what cannot be copied is shared", () => {
  const values = [
    Promise.resolve(),
    new DOMException("a"),
    new EventTarget(),
    new Event("a"),
    [1].values(),
    expect.anything(),
    { "@@__IMMUTABLE_RECORD__@@": true },
    new Response(),
  ];
  for (const value of values) assert.equal(deepCopy([value])[0], value);
  const linked = { next() {} };
  assert.notEqual(deepCopy(linked), linked);
});

Deno.test("a copy stores the values of getters as writable data, and skips one that throws", () => {
  const copy = deepCopy({
    get one() {
      return 1;
    },
    get broken() {
      throw new Error("no");
    },
  });
  assert.deepEqual(Object.getOwnPropertyDescriptors(copy), {
    one: { value: 1, enumerable: true, writable: true, configurable: true },
  });
});

Deno.test("a copy of an iterable with private state keeps its items and getters", () => {
  class Bag {
    label = "bag";
    #items = [1];
    get size() {
      return this.#items.length;
    }
    add = (item) => this.#items.push(item);
    [Symbol.iterator]() {
      return this.#items.values();
    }
  }
  const bag = new Bag();
  const copy = deepCopy(bag);
  bag.add(2);
  assert.deepEqual([[...copy], copy.size, Object.keys(copy)], [[1], 1, ["label", "add"]]);
});

Deno.test("a copy of a map or set has a live size", () => {
  for (const collection of [new Map([[1, 1]]), new Set([1])]) {
    const copy = deepCopy(collection);
    copy.clear();
    assert.deepEqual([copy.size, collection.size], [0, 1]);
  }
});
