// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { printPacked } from "../../src/browser/host/unpack_value.ts";
import { pack } from "../../src/browser/page/pack_value.ts";
import { inspectWithoutFrames } from "../../src/snapshots/formats/deno_format.ts";

class Base {}
class Point extends Base {
  x = 1;
}
class Late extends Error {
  code = 7;
}
class Named extends TypeError {
  name = "Named";
}
class List extends Array {}

const cycle = { map: new Map() };
cycle.map.set(cycle, [cycle]);
const ODD = [
  ...[cycle, new Point(), Point, Base, List.of(1), Object.assign(new Array(4), { 1: 1, extra: 2 })],
  ...[new Late("late"), new Named("a\nb"), new Error("", { cause: new Point() })],
  new AggregateError([new RangeError("r")], "all"),
  ...[function named() {}, async () => {}, function* steps() {}, Object.assign(() => {}, { a: 1 })],
  ...[/a\/b/gi, new Date(NaN), new URL("http://localhost/a?b"), new URLSearchParams("a=1")],
  ...[new WeakMap(), new ArrayBuffer(2), new BigInt64Array(1), Symbol(), Object(1n)],
  {
    [Symbol("key")]: Symbol.iterator,
    get a() {
      return 1;
    },
    set b(value) {
      this.c = value;
    },
  },
];

Deno.test("a value from a page prints as Deno prints the original", async () => {
  const generated = fc.anything({
    withBigInt: true,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    maxDepth: 3,
  });
  for (
    const value of [...ODD, { ...ODD }, ...await fc.sample(generated, { seed: 5, numRuns: 1500 })]
  ) {
    assert.equal(printPacked(JSON.parse(JSON.stringify(pack(value)))), inspectWithoutFrames(value));
  }
});

Deno.test("a value whose state cannot be read is refused", () => {
  assert.throws(() => pack({ a: Promise.resolve(1) }), /Cannot snapshot a Promise/);
});
