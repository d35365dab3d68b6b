// Run by Node, from a project that has the package installed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertEquals, AssertionError, deepMock, expect, fn, Mock, Rhum, spyOn } from "rhum";

test("the asserts work", () => {
  assertEquals({ a: [1] }, { a: [1] });
  assert.throws(() => Rhum.asserts.assertEquals(1, 2), AssertionError);
});

test("expect works", async () => {
  expect({ a: new Set([1]) }).toEqual({ a: expect.any(Set) });
  for (
    const make of [
      (n) => new URL(`http://localhost/${n}`),
      (n) => new Headers({ n }),
      (n) => new Request("http://localhost", { headers: { n } }),
    ]
  ) {
    expect(make(1)).toStrictEqual(make(1));
    assert.throws(() => expect(make(1)).toEqual(make(2)), AssertionError);
  }
  assert.throws(() => expect([1]).toEqual([2]), {
    stack: /received\[0\]: expected 2, got 1\.\n +at .*on_node\.mjs/,
  });
  await expect(Promise.reject(new Error("no"))).rejects.toThrow("no");
  await assert.rejects(expect(Promise.resolve(1)).resolves.toBe(2), AssertionError);
});

test("the doubles work", async () => {
  const load = fn().mockResolvedValue(1);
  await load("a");
  expect(load).toHaveBeenCalledWith("a");
  assert.deepEqual(load.mock.settledResults, [{ type: "fulfilled", value: 1 }]);

  const spy = spyOn(Math, "abs").mockReturnValue(-1);
  assert.equal(Math.abs(5), -1);
  spy.mockRestore();
  assert.equal(Math.abs(-5), 5);

  const map = Mock(Map).create();
  map.expects("set").toBeCalled(2);
  map.set(1, deepMock().a.b());
  assert.throws(() => map.verifyExpectations(), /Map.set was called 1 time/);
  assert.deepEqual(await Rhum.mocks.Request("/", "POST", { body: [1] }).json(), [1]);
});

test("Rhum.run() says that it needs Deno", () => {
  Rhum.testSuite("suite", () => Rhum.testCase("case", () => {}));
  assert.throws(() => Rhum.run(), /Rhum.run\(\) needs Deno/);
});
