// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { promisify } from "node:util";
import { deepMock, fn, Mock, mockObject, spyOn } from "../../../mod.ts";
import { thrown } from "../../support/checks.ts";

Deno.test("getMockImplementation gives a branch's newest answer, and its mock's default", () => {
  const [base, older, newer, other] = [1, 2, 3, 4].map((n) => () => n);
  const mock = fn(base);
  const branch = mock.whenCalledWith(1);
  assert.equal(branch.getMockImplementation(), undefined);
  branch.mockImplementation(older).mockImplementation(newer);
  mock.whenCalledWith(2).mockImplementation(other);
  assert.deepEqual([mock.getMockImplementation(), branch.getMockImplementation()], [base, newer]);
});

Deno.test("withImplementation hides every answer, and then restores them", () => {
  const mock = fn().mockReturnValueOnce("used").mockReturnValueOnce("once");
  mock();
  mock.whenCalledWith(1).mockReturnValue("rule");
  mock.withImplementation(() => "inner", () => {
    assert.deepEqual([mock(), mock(1)], ["inner", "inner"]);
    mock.mockReturnValueOnce("a").mockReturnValueOnce("b").mockReturnValueOnce("c");
    assert.deepEqual([mock(), mock(), mock()], ["a", "b", "c"]);
  });
  assert.deepEqual([mock(1), mock(), mock()], ["rule", "once", undefined]);
});

Deno.test("calls of any length survive page boundaries, whenever the record is first read", () => {
  const calls = Array.from({ length: 90 }, (_, i) => Array(i % 2 ? i * 3 : i % 5).fill(i));
  for (const readAt of [0, 7, 89]) {
    const mock = fn((...args) => args.length);
    for (const [i, args] of calls.entries()) {
      if (i === readAt) assert.equal(mock.mock.calls.length, i);
      mock(...args);
    }
    assert.deepEqual(mock.mock.calls, calls);
    assert.deepEqual(mock.mock.results.map((r) => r.value), calls.map((args) => args.length));
  }
});

Deno.test("a spy stands in for its original under promisify and in its statics", async () => {
  const read = Object.assign(() => "plain", { [promisify.custom]: () => Promise.resolve("real") });
  read.self = read;
  using spy = spyOn({ read }, "read");
  assert.equal(spy.self, spy);
  assert.equal(await promisify(spy)(), "real");
  spy.mockCallbackOnce(null, "fake").mockCallbackOnce(new Error("no"));
  assert.equal(await promisify(spy)(), "fake");
  await assert.rejects(promisify(spy)(), /no/);
  assert.equal(spy.mock.calls.length, 3);
  assert.equal(await promisify(mockObject({ read }).read.mockCallback(null, "copy"))(), "copy");
});

Deno.test("a spy on an accessor keeps its other half, and a wrong accessor is refused", () => {
  let stored;
  const object = {
    get value() {
      return stored;
    },
    set value(given) {
      stored = given;
    },
    method() {},
  };
  using getter = spyOn(object, "value", "get");
  object.value = 1;
  assert.deepEqual([object.value, getter.mock.calls], [1, [[]]]);
  assert.deepEqual(Object.keys(object), ["value", "method"]);
  thrown(() => spyOn(object, "method", "got"), '"got" is no accessor');
  thrown(() => spyOn(object, "method", "set"), "it has no setter");
});

Deno.test("a deep mock reports its calls as a Jasmine spy does, and is no promise", () => {
  const { save } = deepMock();
  save(1);
  assert.deepEqual([save.calls.count(), save.calls.all()], [1, [{ args: [1] }]]);
  assert.deepEqual(["any", "then", Symbol.iterator].map((k) => k in save), [true, false, false]);
  save.field = 1;
  assert.deepEqual(Object.entries(save), [["field", 1]]);
});

Deno.test("mockObject keeps the length of arrays, and lets a getter be assigned", () => {
  const copy = mockObject({
    list: [1, , ,],
    get lazy() {
      return { run: () => 1 };
    },
  });
  assert.deepEqual([copy.list.length, copy.lazy.run()], [3, undefined]);
  copy.lazy = 2;
  assert.deepEqual([copy.lazy, Object.keys(copy)], [2, ["list", "lazy"]]);
});

Deno.test("a method that the constructor replaces by data is no longer mocked", () => {
  class Store {
    constructor() {
      this.load = 1;
    }
    load() {}
    save() {}
  }
  thrown(() => Mock(Store).create().method("load"), 'Use one of ["save"]');
});

Deno.test("a verifier takes only a whole number of calls", () => {
  for (const count of [-1, 0.5, "1"]) {
    thrown(() => Mock(Map).create().expects("get").toBeCalled(count), "pass a whole number");
  }
});

Deno.test("a proxy that reads its members from a mock programs that mock", () => {
  const mock = fn();
  const proxy = new Proxy(mock, { get: (target, key) => target[key] });
  assert.equal(proxy.mockReturnValue(1).mockReturnValueOnce(2), proxy);
  assert.deepEqual([mock(), proxy(), proxy.mock.calls.length], [2, 1, 2]);
  assert.throws(() => mock.mockReturnValue.call(() => {}, 3), /apart from its mock/);
});
