// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect as stdExpect } from "std-expect";
import {
  clearAllMocks,
  deepMock,
  fn,
  isMock,
  Mock,
  mocked,
  MockError,
  mockObject,
  resetAllMocks,
  spyOn,
} from "../../../mod.ts";
import { green, red, thrown } from "../../support/checks.ts";
import { quickTest } from "../../support/in_process.ts";
import { projectTest } from "../../support/project.ts";

Deno.test("a mock is transparent", () => {
  const promise = Promise.resolve();
  const mock = fn(function add(_a, _b) {
    return promise;
  });
  assert.equal(mock(), promise);
  assert.deepEqual([mock.name, mock.length, Object.keys(mock)], ["add", 2, []]);
  assert.ok(isMock(mock) && !isMock(() => {}) && !isMock(null));

  const factorial = fn((n) => n ? n * factorial(n - 1) : 1);
  factorial(3);
  assert.deepEqual(factorial.mock.results.map(({ value }) => value), [6, 2, 1, 1]);
});

Deno.test("the record is whole however late it is read, and live from then on", () => {
  const mock = fn((depth) => depth ? mock(depth - 1) : mock.mock.results.at(-2).type);
  mock.mockReturnValueOnce("wide")(...Array(5000).keys());
  mock(1000);
  const { calls, results } = mock.mock;
  assert.deepEqual([calls.length, calls[0].length, calls[1001]], [1002, 5000, [0]]);
  assert.deepEqual(results[1], { type: "return", value: "incomplete" });
  calls.length = 0;
  mock(0);
  assert.deepEqual(calls, [[0]]);
  const models = [() => {}, (_a) => {}, (_a, _b, _c) => {}];
  assert.deepEqual(models.map((model) => fn(model).length), [0, 1, 3]);
});

Deno.test("mocks work while built-ins are spied on", () => {
  const mock = fn().mockReturnValueOnce(1);
  const spies = [
    spyOn(Array.prototype, "push"),
    spyOn(Reflect, "apply"),
    spyOn(Function.prototype, "call"),
  ];
  for (let i = 0; i < spies.length; i++) spies[i].mockClear();
  const results = [mock(), mock(), [].push(7)];
  const counts = spies.map((spy) => spy.mock.calls.length);
  for (const spy of spies) spy.mockRestore();
  assert.deepEqual([results, counts], [[1, undefined, 1], [1, 0, 0]]);
});

Deno.test("mockThrow and mockCallback answer, once or always", async () => {
  const mock = fn().mockThrowOnce(new Error("once")).mockCallbackOnce(null, 1).mockCallback("e");
  thrown(mock, "once");
  const seen = [];
  mock("x", (...args) => seen.push(args));
  mock((...args) => seen.push(args));
  assert.deepEqual(seen, []);
  await Promise.resolve();
  assert.deepEqual(seen, [[null, 1], ["e"]]);
  thrown(() => mock(1), "the last argument is 1");
  thrown(fn().mockThrow(new Error("always")), "always");
});

Deno.test("whenCalledWith answers matching calls only", () => {
  const even = { asymmetricMatch: (n) => n % 2 === 0 };
  const mock = fn(() => "default").mockReturnValueOnce("once");
  mock.whenCalledWith({ n: even }).mockReturnValue("even").whenCalledWith().mockReturnValue("none");
  mock.whenCalledWith(1).mockReturnValueOnce("a").mockReturnValueOnce("b");
  mock.whenCalledWith(1).mockReturnValueOnce("c");
  mock.whenCalledWith({ n: 4 }).mockReturnValue("four");
  assert.deepEqual(
    [mock({ n: 2 }), mock(1), mock(undefined), mock(), mock(1), mock(1), mock(1), mock({ n: 4 })],
    ["even", "a", "once", "none", "b", "c", "default", "four"],
  );
  const chained = fn().whenCalledWith(1).mockReturnValue(2);
  assert.deepEqual([chained(1), chained(2), chained.mock.calls], [2, undefined, [[1], [2]]]);
});

Deno.test("a strict mock refuses a call that has no answer", () => {
  const mock = fn().mockName("save").mockStrict();
  mock.whenCalledWith("a", 1).mockReturnValue(true);
  assert.equal(mock("a", 1), true);
  const error = thrown(() => mock("b"), "save", 'call ("b")', '1: ("a", 1)');
  assert.ok(error instanceof MockError);
  assert.match(error.stack.split("\n    at ")[1], /mock_function_test/);
  using spy = spyOn(Math, "abs").mockStrict();
  thrown(() => spy(1), "no more calls");
});

Deno.test("settledResults looks into promises", async () => {
  const mock = fn().mockResolvedValueOnce(1).mockRejectedValueOnce(2).mockThrowOnce(3)
    .mockReturnValueOnce(4).mockReturnValueOnce(new Promise(() => {}));
  await mock();
  await assert.rejects(mock());
  assert.throws(mock);
  mock();
  mock();
  assert.deepEqual(mock.mock.settledResults.map(({ type, value }) => `${type} ${value}`), [
    "fulfilled 1",
    "rejected 2",
    "rejected 3",
    "fulfilled 4",
    "incomplete undefined",
  ]);
});

projectTest("a rejection that nobody handles is not hidden by the mock", async (project) => {
  const run = await project.runPlan(`import { fn } from "rhum";
    Deno.test("a", async () => { fn(async () => { throw new Error("stray"); })(); await sleep(5); });`);
  red(run, "stray");
});

Deno.test("withImplementation ends with its callback, even one that fails", async () => {
  const mock = fn(() => "outer");
  await mock.withImplementation(() => "inner", async () => {
    await null;
    assert.equal(mock(), "inner");
  });
  assert.throws(() => mock.withImplementation(() => "inner", fn().mockThrow(new Error())));
  await assert.rejects(mock.withImplementation(() => "inner", () => Promise.reject()));
  assert.equal(mock(), "outer");
});

Deno.test("a class can be an implementation", () => {
  class Point {
    static origin = 0;
    #x;
    constructor(x) {
      this.#x = x;
    }
    get x() {
      return this.#x;
    }
  }
  const Mocked = fn(Point);
  const point = new Mocked(2);
  assert.ok(point instanceof Point && point instanceof Mocked);
  assert.deepEqual([point.x, Mocked.origin, Mocked.mock.instances[0] === point], [2, 0, true]);
  class Child extends Mocked {}
  assert.ok(new Child(1) instanceof Child);
});

Deno.test("misuse of a mock is a clear error", () => {
  thrown(() => fn(1), "not a function", "mockReturnValue");
  thrown(() => fn().mockImplementation("x"), "not a function");
  const { mockClear } = fn();
  thrown(mockClear, "mock.method()");
  thrown(() => mockObject(1), "pass an object");
});

Deno.test("a deep mock is stable at any depth, and keeps what is assigned", async () => {
  const db = deepMock();
  db.open().table("x").insert.mockResolvedValue(7);
  assert.equal(await db.open().table("y").insert({ a: 1 }), 7);
  assert.deepEqual(db.open().table().insert.mock.calls, [[{ a: 1 }]]);
  assert.equal(db.open().table.getMockName(), "deepMock().open().table");
  assert.equal(await db, db);
  assert.ok(isMock(db.prepare().bind) && isMock(db.name) && "anything" in db);
  db.rpc.call.mockReturnValue(1);
  assert.ok(db.rpc.call("x") === 1 && isMock(db.user.name));
  db.close.call(db, 1);
  assert.deepEqual(db.close.mock.calls, [[1]]);
  assert.equal(spyOn(db, "fresh"), db.fresh);
  db.name = "main";
  db.config.size = 0;
  assert.deepEqual([db.name, db.config.size], ["main", 0]);
  const handle = db.open();
  resetAllMocks();
  assert.equal(db.open(), handle);
  assert.ok(isMock(handle.table().insert()));
});

Deno.test("mockObject copies objects, classes and modules", async () => {
  class Store {
    static open() {
      return "real";
    }
    #size = 3;
    get size() {
      return this.#size;
    }
    save() {
      return "real";
    }
  }
  const source = Object.freeze({
    Store,
    store: new Store(),
    list: [() => 1, 2],
    at: new Date(0),
    inner: {},
  });
  source.inner.back = source;
  const copy = mockObject(source);
  assert.equal(copy.inner.back, copy);
  assert.deepEqual([copy.list[0](), copy.list[1], copy.at], [undefined, 2, source.at]);
  assert.ok(copy.store instanceof Store && new copy.Store() instanceof Store);
  assert.deepEqual([copy.store.save(), copy.store.size, copy.Store.open()], [
    undefined,
    3,
    undefined,
  ]);
  copy.Store.prototype.save.mockReturnValue("mocked");
  assert.deepEqual([new copy.Store().save(), new Store().save()], ["mocked", "real"]);
  copy.store.size = 4;
  assert.deepEqual([copy.store.size, source.store.size, copy.Store.name], [4, 3, "Store"]);

  const again = mockObject(copy.store);
  assert.ok(isMock(again.save) && again.save !== copy.store.save && mocked(again) === again);

  const path = mockObject(await import("node:path"));
  assert.ok(isMock(path.join) && isMock(path.posix.join));
  let chain = { end() {} };
  for (let i = 0; i < 20_000; i++) chain = { chain };
  assert.notEqual(mockObject(chain).chain, chain.chain);
});

class Greeter {
  greet() {}
}
const kinds =
  () => [fn(), deepMock().a.b, mockObject(new Greeter()).greet, Mock(Greeter).create().greet];

Deno.test("@std/expect accepts our mocks", () => {
  for (const mock of kinds()) {
    mock.mockReturnValue(2)(1);
    stdExpect(mock).toHaveBeenCalledWith(1);
    stdExpect(mock).toHaveReturnedWith(2);
    assert.throws(() => stdExpect(mock).toHaveBeenCalledTimes(2));
  }
});

quickTest("Jest's expect accepts our mocks", async () => {
  const { expect } = await import("jest-expect");
  for (const mock of kinds()) {
    mock.mockReturnValue(2)(1);
    expect(mock).toHaveBeenCalledWith(1);
    expect(mock).toHaveReturnedWith(2);
    assert.throws(() => expect(mock).toHaveBeenCalledTimes(2), /Received number of calls/);
    clearAllMocks();
    expect(mock).not.toHaveBeenCalled();
  }
});

projectTest("mocks that nothing refers to are collected", async (project) => {
  const run = await project.runPlan(
    `import { clearAllMocks, fn, spyOn } from "rhum";
    Deno.test("a", async () => {
      const refs = [() => fn(), () => spyOn({ m() {} }, "m")].map((make) => new WeakRef(make()));
      clearAllMocks();
      for (let i = 0; i < 3; i++) { await sleep(1); gc(); }
      Rhum.asserts.assertEquals(refs.map((ref) => ref.deref()), [undefined, undefined]);
    });`,
    "--v8-flags=--expose-gc",
  );
  green(run);
});
