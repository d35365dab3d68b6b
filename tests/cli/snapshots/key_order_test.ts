import assert from "node:assert/strict";
import { compareKeys } from "../../../src/cli/snapshots/key_order.ts";

Deno.test("keys sort as in Vitest and Jest: marks, digits, capitals, and numbers by value", () => {
  const keys = ["a > b 1", "a 2", "a 10", "a B 1", "a b 1", "a: b 1", "a_ 1", "a- 1", "a0 1", "aé"];
  assert.deepEqual(keys.toReversed().sort(compareKeys), keys);
});
