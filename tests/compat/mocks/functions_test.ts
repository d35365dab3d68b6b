// @ts-nocheck: these tests are untyped.

import assert from "node:assert/strict";
import * as vitestSpy from "@vitest/spy";
import * as fc from "fast-check";
import { ModuleMocker } from "jest-mock";
import { jestMembers as jest, viMembers as vi } from "../../../src/compat/mocks/members.ts";
import { thrown } from "../../support/checks.ts";
import { quickTest } from "../../support/in_process.ts";

const implementation = fc.constantFrom(function (x) {
  return x + 1;
}, function () {
  throw "thrown";
}, function () {
  return { made: true };
}, function (x) {
  if (this) this.x = x;
});
const step = fc.tuple(
  fc.constantFrom("bare", "given", "spy"),
  fc.oneof(
    { weight: 5, arbitrary: fc.tuple(fc.constantFrom("call", "call", "new", "method"), fc.nat(3)) },
    {
      weight: 2,
      arbitrary: fc.tuple(
        fc.constantFrom("mockImplementation", "mockImplementationOnce"),
        implementation,
      ),
    },
    fc.tuple(
      fc.constantFrom("mockReturnValue", "mockReturnValueOnce", "mockName"),
      fc.constantFrom("a", "b"),
    ),
    fc.tuple(fc.constantFrom("mockClear", "mockReset", "mockRestore", "mockImplementation")),
    fc.tuple(fc.constantFrom("clearAllMocks", "resetAllMocks", "restoreAllMocks", "spyOn")),
  ),
);

function play(api, steps) {
  const original = function original(x) {
    return x * 2;
  };
  const object = { method: original };
  const mocks = {
    bare: api.fn(),
    given: api.fn(function (x) {
      return -x;
    }),
    spy: api.spyOn(object, "method"),
  };
  // Vitest refuses `new` on a mock that was given a value.
  const mayConstruct = !steps.some(([, [name]]) => name.startsWith("mockReturn"));
  const seen = steps.map(([which, [name, ...args]]) => {
    const mock = mocks[which];
    let outcome;
    try {
      if (name === "call") outcome = mock(...args);
      else if (name === "method") outcome = object.method(...args);
      else if (name === "new") {
        const made = mayConstruct && which !== "spy" && new mock(...args);
        outcome = [made, made instanceof mock];
      } else if (name === "spyOn") {
        outcome = mocks.spy === (mocks.spy = api.spyOn(object, "method"));
      } else (name.endsWith("AllMocks") ? api : mock)[name](...args);
    } catch (error) {
      outcome = { error: String(error) };
    }
    const states = Object.values(mocks).map((
      m,
    ) => [m.getMockName(), m.mock.calls, m.mock.results, !m.getMockImplementation()]);
    return JSON.stringify([name, outcome, object.method === original, states]);
  });
  api.restoreAllMocks();
  return seen;
}

for (
  const [name, ours, real] of [["Vitest", vi, vitestSpy], [
    "Jest",
    jest,
    new ModuleMocker(globalThis),
  ]]
) {
  quickTest(`random steps on mocks and spies look as they do in ${name}`, () => {
    const steps = fc.array(step, { maxLength: 25, size: "max" });
    return fc.assert(
      fc.property(steps, (list) => assert.deepEqual(play(ours, list), play(real, list))),
      { seed: 21, numRuns: 400 },
    );
  });
}

Deno.test("an instance inherits from Vitest's mock and from its class", () => {
  class Dog {
    bark() {
      return "woof";
    }
  }
  const Mock = vi.fn().mockImplementation(Dog);
  Mock.prototype.feed = vi.fn(() => "fed");
  const dog = new Mock();
  assert.deepEqual([dog.bark(), dog.feed(), dog instanceof Mock], ["woof", "fed", true]);
  assert.equal(Mock.mock.instances[0], dog);
  assert.equal("feed" in Dog.prototype, false);
});

Deno.test("mockObject empties a value, or with spy keeps it working", () => {
  class Counter {
    #count = 1;
    next() {
      return ++this.#count;
    }
  }
  const source = { list: [1], deep: { get: () => 1 }, Counter };
  for (const spy of [false, true]) {
    const copy = vi.mockObject(source, { spy });
    const [a, b] = [new copy.Counter(), new copy.Counter()];
    assert.deepEqual(
      [copy.list, copy.deep.get(), a.next()],
      spy ? [[1], 1, 2] : [[], undefined, undefined],
    );
    const counts = [a.next, b.next, copy.Counter.prototype.next].map((m) => m.mock.calls.length);
    assert.deepEqual(counts, [1, 0, 1]);
    assert.equal(copy.Counter.mock.instances[1], b);
  }
});

Deno.test("a spy keeps its function's members, and needs an object to be put on", () => {
  for (const api of [vi, jest]) {
    const object = { get: Object.assign(() => {}, { cache: 1 }) };
    assert.equal(api.spyOn(object, "get").cache, 1);
    api.restoreAllMocks();
    assert.throws(() => api.spyOn(undefined, "get", "get"), /Cannot spy on/);
  }
});

Deno.test("Vitest puts a getter on a plain property, and Jest refuses to", () => {
  const object = { width: 1 };
  vi.spyOn(object, "width", "get").mockReturnValue(2);
  assert.equal(object.width, 2);
  vi.restoreAllMocks();
  assert.deepEqual(object, { width: 1 });
  thrown(() => jest.spyOn(object, "width", "get"), "no getter");
});

Deno.test("replaceProperty is undone whole, however often the value was changed", () => {
  const object = {
    a: 1,
    b: 1,
    f() {},
    get g() {
      return 1;
    },
  };
  const first = jest.replaceProperty(object, "a", 2).replaceValue(3);
  jest.replaceProperty(object, "b", 4);
  jest.replaceProperty(object, "a", 5);
  first.restore();
  assert.deepEqual([object.a, object.b], [1, 4]);
  jest.restoreAllMocks();
  assert.equal(object.b, 1);
  thrown(() => jest.replaceProperty(object, "f", 1), "it is a function");
  thrown(() => jest.replaceProperty(object, "g", 1), "it is an accessor");
  thrown(() => jest.replaceProperty(object, "c", 1), "no such property");
});

Deno.test("vi.when uses the newest answer that is left, and then the mock's own", () => {
  const mock = vi.fn(() => "own");
  {
    using chain = vi.when(mock).calledWith(1).thenReturn("a").thenReturn("b", { times: 2 })
      .calledWith({ x: 2 }).thenThrowOnce(new Error("once"));
    assert.deepEqual([mock(1), mock(1), mock(1), mock(3)], ["b", "b", "a", "own"]);
    thrown(() => mock({ x: 2 }), "once");
    assert.deepEqual([mock({ x: 2 }), vi.isWhenChain(chain), vi.isWhenChain(mock)], [
      "own",
      true,
      false,
    ]);
  }
  assert.equal(mock(1), "own");
  vi.when(mock, { onUnmatched: "throw" });
  thrown(() => mock(7), "no behavior", "7");
});

Deno.test("the members that clear a mock work apart from it", () => {
  for (const api of [vi, jest]) {
    const object = { get: () => 1 };
    const { mockClear, mockRestore } = api.spyOn(object, "get").mockReturnValue(2);
    object.get();
    mockClear();
    assert.deepEqual(object.get.mock.calls, []);
    mockRestore();
    assert.equal(object.get(), 1);
  }
});
