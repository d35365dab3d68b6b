// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { format } from "../../src/values/format.ts";

class Money {
  #cents = 5;
  get cents() {
    return this.#cents;
  }
}

Deno.test("values print as they always have, since snapshot keys hold this text", () => {
  const loop = { a: 1 };
  loop.self = loop;
  const rows = [
    [[1, -0, NaN, 2n, null, undefined, true], "[1, -0, NaN, 2n, null, undefined, true]"],
    ['a"\n', '"a\\"\\n"'],
    [
      { a: {}, "b c": [], [Symbol("s")]: Symbol("t") },
      '{ a: {}, "b c": [], [Symbol(s)]: Symbol(t) }',
    ],
    [Object.assign(new Array(1), { x: 1 }), "[<empty>, x: 1]"],
    [new Map([[1, new Set([2])]]), "Map { 1 => Set { 2 } }"],
    [[new Date(0), new Date(NaN), /a/g], "[Date(1970-01-01T00:00:00.000Z), Date(invalid), /a/g]"],
    [new URL("http://localhost/a"), 'URL("http://localhost/a")'],
    [Temporal.PlainDate.from("2020-01-02"), 'Temporal.PlainDate("2020-01-02")'],
    [new Headers({ a: "1" }), 'Headers { ["a", "1"] }'],
    [[new Uint8Array([1]), new ArrayBuffer(1)], "[Uint8Array [1], ArrayBuffer [0]]"],
    [new TypeError("no"), 'TypeError("no")'],
    [
      Object.assign(new Error("no", { cause: 1 }), { code: 2 }),
      'Error("no") { code: 2, cause: 1 }',
    ],
    [
      [Money, () => {}, new Money()],
      "[[Function Money], [Function anonymous], Money { cents: 5 }]",
    ],
    [[Promise.resolve(), Object(1)], "[[Promise], Number(1)]"],
    [loop, "{ a: 1, self: [Circular] }"],
    [[[[[[[[[1]]]]]]]], "[[[[[[[…]]]]]]]"],
  ];
  for (const [value, text] of rows) assert.equal(format(value), text);
  assert.equal(format("x".repeat(99), 20), `"${"x".repeat(20)}…"`);
  assert.equal(format(Array(99).fill(10), 12), "[10, 10, 10, …]");
});

Deno.test("printing never throws, and leaves an iterator unused", () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const trap = {
    get a() {
      throw new Error("no");
    },
    b: proxy,
  };
  assert.equal(format(trap), "{ a: [unreadable], b: [unreadable] }");
  const iterator = [1].values();
  format(iterator);
  assert.equal(iterator.next().value, 1);
});

Deno.test("printing is bounded", () => {
  let wide = "x".repeat(1e6);
  for (let i = 0; i < 50; i++) wide = { a: wide, b: [wide, wide], c: new Map([[wide, wide]]) };
  const endless = {
    *[Symbol.iterator]() {
      for (;;) yield 1;
    },
  };
  for (const value of [wide, endless, new Array(1e9), new Error("x".repeat(1e6))]) {
    assert.ok(format(value).length < 600);
  }
});

Deno.test("an instance shows its public getters only if it has no keys", () => {
  class Clock {
    get hour() {
      return 1;
    }
  }
  assert.equal(format(new Clock()), "Clock { hour: 1 }");
  assert.equal(format(Object.assign(new Clock(), { a: 2 })), "Clock { a: 2 }");
});
