// Checked, never run.

import { assert, assertEquals, assertExists, assertThrows, Rhum, RhumRunner } from "rhum";

export function narrowing(text: string | null, value: unknown): number {
  assertExists(text);
  assert(typeof value === "number");
  // @ts-expect-error the named export compares like with like
  assertEquals(text, 1);
  const error: RangeError = assertThrows(() => {}, RangeError);
  return text.length + value + error.message.length;
}

export async function destructured(): Promise<TypeError> {
  const { asserts } = Rhum;
  const { assert, assertEquals, assertStrictEquals, assertInstanceOf, assertFalse } = asserts;
  assert(true);
  assertFalse(0);
  assertEquals("1", 1);
  assertStrictEquals(1, 1);
  assertInstanceOf([], Array);
  asserts.assertStringContains("ab", "a");
  asserts.assertArrayContains([1], [1]);
  // @ts-expect-error no such assert
  asserts.assertEqual(1, 1);
  // @ts-expect-error the pattern must be a RegExp
  asserts.assertMatch("a", "a");
  return await asserts.assertThrowsAsync(() => Promise.reject(), TypeError);
}

Rhum.testPlan("plan", { timeout: 5, permissions: { read: true } }, async () => {
  Rhum.beforeEach(() => [].length);
  Rhum.testCase("returns a value", (t) => t.name);
  Rhum.testEach([{ n: 1 }], (row) => row.n.toFixed(), (row, t) => row.n + t.name);
  Rhum.testEach([["a", 1], ["b", 2]], "tuple", ([text, count]) => text.repeat(count));
  Rhum.testEach([1, null] as unknown[], "unknown", (row) => String(row));
  // @ts-expect-error the row has no such field
  Rhum.testEach([{ n: 1 }], "row", (row) => row.m);
  // @ts-expect-error no such option
  Rhum.testCase("case", { timout: 5 }, () => {});
  // @ts-expect-error a case needs a function
  Rhum.testCase("case");
  await Promise.resolve();
});

export class Logging extends RhumRunner {
  override testCase(name: string, fn: () => void): void {
    super.testCase(name, fn);
  }
}

// @ts-expect-error the seams are protected
Rhum.register({ name: "test", fn() {} });
