// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { align } from "../../src/values/alignment.ts";

function rows(a, b) {
  const same = (i, j) => {
    assert.ok(i in [...a] && j in [...b], `Read past the end: ${i}, ${j}`);
    return a[i] === b[j];
  };
  return [...align(a.length, b.length, same)];
}

const longest = (a, b) =>
  !a || !b
    ? 0
    : a[0] === b[0]
    ? 1 + longest(a.slice(1), b.slice(1))
    : Math.max(longest(a.slice(1), b), longest(a, b.slice(1)));

Deno.test("rows hold each item once, in order, and a longest common subsequence", () => {
  const words = [""];
  for (const word of words) if (word.length < 3) words.push(...[..."abc"].map((c) => word + c));
  words.push("abcab", "cabba", "bbacc", "acbcba");
  for (const a of words) {
    for (const b of words) {
      const found = rows(a, b);
      assert.deepEqual(found.flatMap((row) => row.a ?? []), [...[...a].keys()]);
      assert.deepEqual(found.flatMap((row) => row.b ?? []), [...[...b].keys()]);
      for (const row of found) assert.equal(row.isSame, a[row.a] === b[row.b]);
      assert.equal(found.filter((row) => row.isSame).length, longest(a, b), `${a} and ${b}`);
    }
  }
});

Deno.test("a replaced item shares its row, and an expected item comes before a received one", () => {
  const show = (a, b) => rows(a, b).map((row) => (a[row.a] ?? "_") + (b[row.b] ?? "_")).join(" ");
  assert.equal(show("axc", "ayc"), "aa xy cc");
  assert.equal(show("ab", "ba"), "_b aa b_");
  assert.equal(show("xab", "aby"), "x_ aa bb _y");
});

Deno.test("long lists are matched by position, apart from their common ends", () => {
  const list = (length, from) => Array.from({ length }, (_, i) => from + i);
  const shared = (a, b) => [...align(a.length, b.length, (i, j) => a[i] === b[j])];
  const count = (a, b) => shared(a, b).filter((row) => row.isSame).length;
  assert.equal(count(list(200, 0), list(200, 1)), 199);
  assert.equal(count(list(201, 0), list(201, 1)), 0);
  assert.equal(count(list(900, 0), list(899, 1)), 899);
});
