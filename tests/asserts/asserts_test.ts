// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as std from "@std/assert";
import * as rhum from "../../mod.ts";
import { quickTest } from "../support/in_process.ts";
import { ROOT } from "../support/project.ts";

const { assertThrows, assertRejects, assertThrowsAsync } = rhum.Rhum.asserts;

Deno.test("mod.ts holds the very functions of @std/assert, and Rhum.asserts all but two", () => {
  assert.deepEqual(rhum.Rhum.asserts, {
    ...std,
    assertThrows,
    assertRejects,
    assertThrowsAsync: assertRejects,
    assertStringContains: std.assertStringIncludes,
    assertArrayContains: std.assertArrayIncludes,
  });
  for (const [name, value] of Object.entries(std)) assert.equal(rhum[name], value);
});

quickTest("the declarations name each export of @std/assert, and no other", async () => {
  const text = await Deno.readTextFile(`${ROOT}/src/asserts/std_types.d.ts`);
  const names = [...text.matchAll(/^export (?:function|class) (\w+)/gm)].map((match) => match[1]);
  assert.deepEqual([...new Set(names)].sort(), Object.keys(std).sort());
});

Deno.test("the older forms of assertThrows and assertRejects check what they are given", async () => {
  const error = new TypeError("boom");
  const boom = () => {
    throw error;
  };
  function OldError() {}
  OldError.prototype = Object.create(Error.prototype);
  const right = [[], ["note"], [TypeError, "oo"], [undefined, "oo"], [null, "", "note"]];
  right.push([(given) => assert.equal(given, error)], [function () {}, "note"]);
  const wrong = [[RangeError], [OldError], [TypeError, "x"], [undefined, "x"], [null, "x", "note"]];
  wrong.push([() => assert.fail()], [function (given) {
    assert.equal(given, 1);
  }, "note"]);
  const ways = [[assertThrows, boom], [assertRejects, boom]];
  ways.push([assertThrowsAsync, () => Promise.reject(error)]);
  for (const [check, subject] of ways) {
    for (const args of right) {
      assert.equal(await check(subject, ...args), error);
      await assert.rejects(async () => await check(() => {}, ...args), std.AssertionError);
    }
    for (const args of wrong) await assert.rejects(async () => await check(subject, ...args));
  }
  await assert.rejects(assertRejects(boom, () => Promise.reject(new Error("late"))), /late/);
  await assert.rejects(assertRejects(Promise.resolve()));
});
