// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import {
  AssertionError,
  deepMock,
  expect,
  Fake,
  fn,
  Mock,
  mockObject,
  restoreAllMocks,
  Rhum,
  Spy,
  spyOn,
  Stub,
} from "../../mod.ts";
import { lacks, thrown } from "../support/checks.ts";

Deno.test("a failure is an AssertionError whose stack starts at the user's line", async () => {
  const errors = [
    thrown(() => expect(1).not.toBe(1), "expect(received).not.toBe()"),
    await expect(Promise.resolve(1)).resolves.toBe(2).catch((error) => error),
  ];
  for (const error of errors) {
    assert.ok(error instanceof AssertionError && error.stack.includes(error.message));
    assert.match(error.stack.split("\n    at ")[1], /messages_test/);
  }
});

Deno.test("a diff shows what differs, and not the matchers that matched", () => {
  const received = { id: 7, tags: ["a", "b", "c"], at: new Map([["x", 1]]), extra: true };
  const expected = {
    id: expect.any(Number),
    tags: ["a", "new", "b", "c"],
    at: new Map([["x", 2]]),
  };
  thrown(
    () => expect(received).toEqual(expected),
    `- Expected
+ Received

  {
    id: 7
    tags: [
      "a"
-     "new"
      "b"
      "c"
    ]
    at: Map {
-     "x" => 2
+     "x" => 1
    }
+   extra: true
  }

First difference at received.tags: expected a length of 4, got 3.`,
  );
  lacks(thrown(() => expect(received).toMatchObject({ id: 8 })).message, "extra");
  thrown(() => expect("a\nb\nc").toBe("a\nB\nc"), "    a\n-   B\n+   b\n    c");
  thrown(
    () => expect(new Set([{ a: 1 }])).toEqual(new Set([{ a: 2 }])),
    "no member equals { a: 2 }",
  );
});

Deno.test("a big value gives a short message with the path to the first difference", () => {
  const rows = (odd) =>
    Array.from({ length: 20_000 }, (_, id) => ({ id, tags: [id === 12_456 ? odd : 0] }));
  const numbers = (shift) => Array.from({ length: 20_000 }, (_, i) => i * 2 + shift);
  const long = "x".repeat(100_000);
  const errors = [
    thrown(
      () => expect(rows(1)).toEqual(rows(2)),
      "received[12456].tags[0]: expected 2, got 1",
      "… 12454 equal",
    ),
    thrown(() => expect(numbers(0)).toStrictEqual(numbers(1)), "received[0]: expected 1, got 0"),
    thrown(() => expect(new Set(numbers(0))).toEqual(new Set(numbers(1))), "no member equals 1"),
    thrown(
      () =>
        expect(new Set(rows(1).slice(12_000, 13_000))).toEqual(
          new Set(rows(2).slice(12_000, 13_000)),
        ),
      "no member equals { id: 12456",
    ),
    thrown(() => expect(`${long}a`).toEqual(`${long}b`), "character 100000", 'xxb"'),
  ];
  for (const { message } of errors) assert.ok(message.length < 2000, message);
});

Deno.test("values that print alike say why they differ", () => {
  const make = () => new class Twin {}();
  thrown(() => expect(() => {}).toEqual(() => {}), "both print as", "only the very same one");
  thrown(
    () => expect([Symbol("a")]).toEqual([Symbol("a")]),
    "received[0]: both print as Symbol(a)",
  );
  thrown(() => expect(make()).toStrictEqual(make()), "their classes");
  thrown(() => expect({}).toStrictEqual({ a: undefined }), "expected undefined, got nothing");
  thrown(() => expect({}).toBe({}), "not the same object");
  thrown(() => expect([{}]).toContain({}), "toContainEqual()");
});

Deno.test("other failures say what was wanted and what came", async () => {
  thrown(() => expect({ a: {} }).toHaveProperty("a.b.c"), 'no "b" at ["a"]');
  thrown(() => expect([1]).toHaveLength(2), "Expected: length 2\nReceived: length 1, [1]");
  thrown(() => expect(new Date(0)).toBeInstanceOf(Map), "an instance of Map", "Its class: Date");
  thrown(() => expect(() => Promise.resolve()).toThrow(), ".rejects.toThrow()");
  thrown(() => expect(() => JSON.parse("{")).not.toThrow(), "it threw SyntaxError", "It came from");
  expect(() => JSON.parse("{")).toThrowError(SyntaxError);
  thrown(() => expect(() => 1).toThrowError(), "it returned 1");
  thrown(() => expect(1).toEqual(expect.not.closeTo(1)), "- expect.not.closeTo(1)");
  thrown(() => expect(1).resolves.toBe(1), "must be a promise");
  thrown(() => expect(1, 1), "two values");
  thrown(() => expect.any(), "pass a class");
  await assert.rejects(
    expect(Promise.resolve(1)).rejects.toBe(1),
    /to reject, but it resolved to 1/,
  );
});

Deno.test("a passing assertion prints nothing", () => {
  const trap = { asymmetricMatch: () => true, toAsymmetricMatcher: fn() };
  expect({ a: 1 }).toEqual({ a: trap });
  expect([trap]).not.toBe(1);
  expect([1]).toContainEqual(trap);
  assert.equal(trap.toAsymmetricMatcher.mock.calls.length, 0);
});

class Service {
  save() {}
}
const on = (patch) => {
  const service = new Service();
  patch(service);
  return service.save;
};

Deno.test("every mock matcher works on every kind of double", () => {
  const doubles = [
    fn(),
    deepMock().a.save,
    mockObject(new Service()).save,
    Mock(Service).create().save,
    Fake(Service).create().save,
    Spy(Service).save,
    Spy(() => {}),
    Stub(),
    on((service) => spyOn(service, "save")),
    on((service) => Spy(service, "save")),
    on((service) => Stub(service, "save")),
    on((service) => Rhum.stub(service, "save", () => {})),
    Rhum.mocks.ServerRequest().respond,
  ];
  for (const double of doubles) {
    const [earlier, later] = [fn(), fn()];
    earlier();
    double.mockReturnValueOnce(2);
    expect(double).not.toBeExhausted();
    expect(double).not.toHaveAlwaysBeenCalledWith(undefined);
    double(undefined);
    later();
    const rows = [
      ["toHaveBeenCalled toBeCalled toHaveReturned toReturn toBeExhausted", []],
      ["toHaveBeenCalledTimes toBeCalledTimes toHaveReturnedTimes toReturnTimes", [1], [2]],
      ["toHaveBeenCalledWith toBeCalledWith toHaveAlwaysBeenCalledWith", [undefined], []],
      ["toHaveBeenLastCalledWith lastCalledWith", [undefined], []],
      ["toHaveBeenNthCalledWith nthCalledWith", [1, undefined], [1]],
      ["toHaveReturnedWith toReturnWith toHaveLastReturnedWith lastReturnedWith", [2], [3]],
      ["toHaveNthReturnedWith nthReturnedWith", [1, 2], [2, 2]],
      ["toHaveBeenCalledBefore", [later], [earlier]],
    ];
    for (const [names, right, wrong] of rows) {
      for (const name of names.split(" ")) {
        expect(double)[name](...right);
        thrown(() => expect(double).not[name](...right), double.getMockName());
        if (wrong) thrown(() => expect(double)[name](...wrong), double.getMockName());
        thrown(() => expect(() => {})[name](...right), "must be a mock function");
        thrown(() => expect(() => {}).not[name](...right), "must be a mock function");
      }
    }
  }
  restoreAllMocks();
});

Deno.test("a mock's message lists its calls", () => {
  const save = fn().mockName("save");
  save({ id: 1 });
  thrown(
    () => expect(save).toBeCalledWith({ id: 2 }),
    "1: ({ id: 1 })",
    "received[0].id: expected 2",
  );
  for (let i = 0; i < 99; i++) save(i);
  thrown(
    () => expect(save).toBeCalledTimes(1),
    "save was called 100 times",
    "10: (8)\n  … and 90 more",
  );
  thrown(() => expect(save).toHaveAlwaysBeenCalledWith({ id: 1 }), "always with");
  thrown(() => expect(save).toHaveBeenCalledBefore(fn()), "fn() was never called");
});

Deno.test("custom matchers work plain, negated, async and inside values", async () => {
  expect.extend({
    toBeWithin(received, low, high) {
      const hint = this.utils.matcherHint("toBeWithin", "n", "range", this);
      return {
        pass: received >= low && received <= high,
        message: () => `${hint} ${this.utils.printReceived(received)}`,
      };
    },
    async toLoad(received, value) {
      return {
        pass: this.equals(await received(), value),
        message: () => this.utils.diff(value, 0),
      };
    },
    toBeBroken: () => true,
  });
  expect([2, 5]).toEqual([expect.toBeWithin(1, 3), expect.not.toBeWithin(1, 3)]);
  thrown(() => expect(2).not.toBeWithin(1, 3), "expect(n).not.toBeWithin(range) 2");
  await expect(Promise.resolve(2)).resolves.toBeWithin(1, 3);
  await expect(() => [1]).toLoad([1]);
  await assert.rejects(expect(() => 0).toLoad(1), /- 1/);
  thrown(() => expect(1).not.toBeBroken(), "result of a custom matcher");
  thrown(() => expect(() => 1).toEqual(expect.toLoad(1)), "it is async");
  thrown(() => expect.extend({ not() {} }), "a name of its own");
});
