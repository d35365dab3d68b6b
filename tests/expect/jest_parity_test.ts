// @ts-nocheck: these tests are untyped.
// Each matcher, plain and negated, must pass just when Jest's does. The values generated here steer
// clear of the deliberate differences, which false_passes_test.ts lists.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { expect as ours, fn } from "../../mod.ts";
import { quickTest } from "../support/in_process.ts";

class Point {}
class Other {}
const shared = { symbol: Symbol("s"), fn: () => {} };

// A value is generated as a function of `expect`, so that each library gets its own copy and matchers.
const primitive = fc.constantFrom(
  0,
  -0,
  1,
  2,
  1.004,
  NaN,
  Infinity,
  1n,
  "",
  "a",
  "ab",
  "a.b",
  true,
  false,
  null,
  undefined,
  shared.symbol,
  shared.fn,
);
const constant = (arbitrary) => arbitrary.map((value) => () => value);
const key = fc.constantFrom("a", "b", "0", shared.symbol);
const builtIn = fc.constantFrom(
  () => new Date(0),
  () => new Date(1),
  () => new Date(NaN),
  () => /a/,
  () => /a/g,
  () => new Error("a"),
  () => new Error("ab"),
  () => new TypeError("a"),
  () => new URL("http://localhost/a"),
  () => new URL("http://localhost/b"),
  () => new Uint8Array([1]),
  () => new Uint8Array([2]),
  () => new Int8Array([1]),
  () => Object(1),
  () => new Array(1),
);
const { plain } = fc.letrec((tie) => {
  const list = fc.array(tie("plain"), { maxLength: 2 });
  const entries = fc.array(fc.tuple(key, tie("plain")), { maxLength: 2 });
  const fields = (pairs, expect) => Object.fromEntries(pairs.map(([k, make]) => [k, make(expect)]));
  return {
    plain: fc.oneof(
      { maxDepth: 3 },
      { weight: 4, arbitrary: constant(primitive) },
      builtIn,
      { weight: 2, arbitrary: list.map((items) => (e) => items.map((make) => make(e))) },
      { weight: 2, arbitrary: entries.map((pairs) => (e) => fields(pairs, e)) },
      fc.tuple(fc.constantFrom(Point, Other), entries).map(([Type, pairs]) => (e) =>
        Object.assign(new Type(), fields(pairs, e))
      ),
      entries.map((pairs) => (e) => new Map(pairs.map(([k, make]) => [k, make(e)]))),
      fc.uniqueArray(fc.nat(3), { maxLength: 3 }).map((ns) => () =>
        new Set(ns.map((n) => n % 2 ? n : [n]))
      ),
    ),
  };
});
const flat = fc.array(fc.tuple(key, primitive), { maxLength: 2 }).map(Object.fromEntries);
const negatable = (name, ...args) =>
  fc.tuple(fc.boolean(), ...args).map(([isNot, ...given]) => (e) =>
    (isNot ? e.not : e)[name](...given)
  );
const pattern = fc.oneof(
  fc.constant((e) => e.anything()),
  fc.constantFrom(Number, String, Object, Array, Function, BigInt, Symbol, Boolean, Date, Point)
    .map((type) => (e) => e.any(type)),
  negatable("objectContaining", flat),
  negatable("arrayContaining", fc.array(primitive, { maxLength: 2 })),
  negatable("arrayOf", primitive),
  negatable("stringContaining", fc.constantFrom("", "a", "b")),
  negatable("stringMatching", fc.constantFrom("a.", /b$/)),
  negatable("closeTo", fc.constantFrom(0, 1, Infinity), fc.nat(3)),
);
const wrap = fc.constantFrom(
  (x) => x,
  (x) => x,
  (x) => [x],
  (x) => ({ a: x }),
  (x) => ({ a: x, b: undefined }),
  (x) => ({ a: x, b: 1 }),
);
/** Two values that are often equal or nearly so. */
const pair = fc.tuple(
  plain,
  fc.option(fc.oneof(plain, pattern), { freq: 3 }),
  wrap,
  fc.option(wrap, { freq: 2 }),
)
  .map(([a, b, wrapA, wrapB]) => [(e) => wrapA(a(e)), (e) => (wrapB ?? wrapA)((b ?? a)(e))]);

const number = constant(
  fc.constantFrom(0, 1, 2, -1, 1.004, 1.006, NaN, Infinity, -Infinity, 1n, "1"),
);
const text = constant(fc.constantFrom("", "a", "ab", "b", /^a/, /b/i, 1));
const path = constant(
  fc.constantFrom("a", "a.b", "a[0]", "[0].a", "0", "a.", "", ["a", "b"], [0], [], 1),
);
const list = pair.map(([a, b]) => [(e) => [1, a(e)], b]);
const thrower = fc.constantFrom(
  () => new Error("ab"),
  () => new TypeError("a"),
  () => new Error("a", { cause: 1 }),
  () => "a",
  () => Object.assign(new Error("a", { cause: 1 }), { code: 1 }),
  null,
)
  .map((make) => () => () => {
    if (make) throw make();
  });
const wish = fc.oneof(
  text,
  fc.constantFrom(
    () => Error,
    () => TypeError,
    () => undefined,
    () => new Error("a"),
    () => new TypeError("a"),
    () => new Error("a", { cause: 1 }),
    () => ({ message: "ab" }),
    (e) => e.objectContaining({ message: "a" }),
  ),
);

const small = fc.oneof(constant(fc.constantFrom(1, undefined)), fc.constant(() => ({ a: 1 })));
const wanted = fc.oneof({ weight: 3, arbitrary: small }, pattern);
const args = fc.array(wanted, { maxLength: 2 });
const count = constant(fc.constantFrom(0, 1, 2, 3, -1, 1.5));
const mock = fc.oneof({
  weight: 9,
  arbitrary: fc.array(fc.array(small, { maxLength: 2 }), { maxLength: 3 }).map((calls) => (e) => {
    const subject = fn((...given) => given.length === 2 ? assert.fail() : given[0]);
    for (const call of calls) passes(() => subject(...call.map((make) => make(e))));
    return subject;
  }),
}, plain);
const spread = (...parts) => fc.tuple(...parts).map((all) => all.flat());

const INPUTS = {
  "toBe toEqual toStrictEqual toMatchObject": pair,
  "toBeDefined toBeUndefined toBeNull toBeNaN toBeTruthy toBeFalsy": spread(
    constant(primitive),
    fc.array(number, { maxLength: 1 }),
  ),
  "toBeGreaterThan toBeGreaterThanOrEqual toBeLessThan toBeLessThanOrEqual": spread(number, number),
  toBeCloseTo: spread(number, number, fc.array(constant(fc.nat(3)), { maxLength: 1 })),
  toBeInstanceOf: spread(plain, constant(fc.constantFrom(Object, Array, Point, Error, 1))),
  "toContain toContainEqual": fc.oneof(list, pair, spread(text, text)),
  toHaveLength: spread(plain, count),
  toHaveProperty: fc.tuple(pair, path, fc.boolean()).map(([[a, b], p, has]) =>
    has ? [(e) => ({ a: a(e) }), p, b] : [a, p]
  ),
  toMatch: spread(text, text),
  toThrow: spread(fc.oneof({ weight: 9, arbitrary: thrower }, number), wish),
  "toHaveBeenCalled toHaveReturned": spread(mock),
  "toHaveBeenCalledTimes toHaveReturnedTimes": spread(mock, count),
  "toHaveBeenCalledWith toHaveBeenLastCalledWith": spread(mock, args),
  toHaveBeenNthCalledWith: spread(mock, count, args),
  "toHaveReturnedWith toHaveLastReturnedWith": spread(mock, wanted),
  toHaveNthReturnedWith: spread(mock, count, wanted),
};

function passes(work) {
  try {
    work();
    return true;
  } catch (error) {
    return error.name === "AssertionError" ? false : undefined;
  }
}

for (const [names, inputs] of Object.entries(INPUTS)) {
  for (const name of names.split(" ")) {
    quickTest(`${name} agrees with Jest`, async () => {
      const { expect: jest } = await import("jest-expect");
      const seen = new Set();
      const property = fc.property(inputs, fc.boolean(), ([received, ...rest], isNot) => {
        const run = (e) =>
          (isNot ? e(received(e)).not : e(received(e)))[name](...rest.map((make) => make(e)));
        // Jest's toMatchObject looks only at the keys of these, and so matches them with anything.
        fc.pre(
          name !== "toMatchObject" ||
            !/\/a\/|URL|8Array|Number:/.test(Deno.inspect(rest[0](ours), { depth: 9 })),
        );
        const verdict = passes(() => run(ours));
        if (verdict !== (passes(() => run(jest)) === true)) {
          const shown = Deno.inspect([received, ...rest].map((make) => make(ours)), { depth: 9 });
          assert.fail(
            `${verdict === undefined ? "Not an AssertionError" : "Unlike Jest"}: ${shown}`,
          );
        }
        seen.add(`${isNot} ${verdict}`);
      });
      await fc.assert(property, { seed: 6, numRuns: inputs === pair ? 3000 : 500 });
      assert.equal(seen.size, 4);
    });
  }
}

quickTest("resolves and rejects agree with Jest", async () => {
  const { expect: jest } = await import("jest-expect");
  const subjects = [1, new Error("a")].flatMap((value) => [
    () => value,
    () => Promise.resolve(value),
    () => Promise.reject(value),
    () => () => Promise.reject(value),
  ]);
  for (const subject of subjects) {
    for (const chain of ["resolves", "rejects", "resolves.not", "rejects.not"]) {
      for (const [name, argument] of [["toBe", 1], ["toThrow", "a"]]) {
        const verdicts = [ours, jest].map(async (e) => {
          await chain.split(".").reduce((x, step) => x[step], e(subject()))[name](argument);
        }).map((promise) => promise.then(() => true, () => false));
        assert.equal(await verdicts[0], await verdicts[1], `${subject} ${chain}.${name}`);
      }
    }
  }
});
