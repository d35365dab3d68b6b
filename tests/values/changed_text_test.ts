import assert from "node:assert/strict";
import { expect } from "rhum";
import { markChanges } from "../../src/values/changed_text.ts";
import { thrown } from "../support/checks.ts";

Deno.test("the changed part of a line is marked, and what is invisible is spelt out", () => {
  const rows = [
    [["- one two", "+ one 2"], ["- one two", "+ one 2", "      ^^^"]],
    [["- end", "+ end  "], ["- end", "+ end··", "     ^^"]],
    [["- a b", "+ a\u00a0b"], ["- a b", "+ a\\u00a0b", "   ^^^^^^"]],
    [["- ab\r", "+ a\u200bb"], ["- ab\\r", "+ a\\u200bb", "   ^^^^^^^"]],
    [["- 日本😀a", "+ 日本😁a"], ["- 日本😀a", "+ 日本😁a", "      ^^"]],
    [["-   ", "+     "], ["-   ", "+   ··"]],
    [["- a1", "- b1", "+ a2", "+ b2"], ["- a1", "+ a2", "   ^", "- b1", "+ b2", "   ^"]],
  ];
  for (const [diff, marked] of rows) assert.deepEqual(markChanges(diff), marked);
  for (
    const diff of [["-   n: 10", "+   n: 11"], ['- "a"', '+ "b"'], ["  x ", "-   ", "- a", "+ b"]]
  ) {
    assert.deepEqual(markChanges(diff), diff);
  }
  assert.deepEqual(markChanges(["- abc", "+ axc"], (x) => `[${x}]`), ["- a[b]c", "+ a[x]c"]);
});

Deno.test("a change far along a line is brought into view", () => {
  const start = "x".repeat(500);
  thrown(() => expect(`a\n${start}left`).toBe(`a\n${start}right`), "xxright\n+   …x", "xxleft\n");
});
