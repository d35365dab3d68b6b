// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as std from "@std/assert";
import * as rhum from "../../mod.ts";
import { projectTest, ROOT } from "../support/project.ts";

Deno.test("Rhum.asserts and mod.ts hold the very functions of @std/assert", () => {
  assert.deepEqual(rhum.Rhum.asserts, {
    ...std,
    assertThrowsAsync: std.assertRejects,
    assertStringContains: std.assertStringIncludes,
    assertArrayContains: std.assertArrayIncludes,
  });
  for (const [name, value] of Object.entries(std)) assert.equal(rhum[name], value);
});

projectTest("the declarations name each export of @std/assert, and no other", async () => {
  const text = await Deno.readTextFile(`${ROOT}/src/asserts/std_types.d.ts`);
  const names = [...text.matchAll(/^export (?:function|class) (\w+)/gm)].map((match) => match[1]);
  assert.deepEqual([...new Set(names)].sort(), Object.keys(std).sort());
});
