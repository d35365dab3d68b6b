// @ts-nocheck: these tests are untyped.
// The snapshot files beside this one were written by the releases that name their folders, and must
// never be updated. With the argument "changed", every value differs, and so every case must fail.
import { deepMock, expect, fn, mockObject, Rhum, spyOn } from "rhum";

export const n = Deno.args[0] === "changed" ? 2 : 1;

class Failure extends Error {
  name = "Failure";
  code = n;
}
class Store {
  id = n;
  save() {}
}
const called = (mock) => (mock("a"), mock);
const caught = (run) => {
  try {
    run();
  } catch (error) {
    return error;
  }
};

const values = {
  "mock": () => n === 1 ? fn() : function other() {},
  "called mock": () => ({ n, save: called(fn().mockName("save")) }),
  "mock of a function": () => [n, fn(function load() {}), fn(async () => {})],
  "branch": () => [n, fn().whenCalledWith(1).mockReturnValue(2)],
  "spy": () => [n, called(spyOn({ save() {} }, "save"))],
  "spy on a class": () => [n, spyOn({ Store }, "Store")],
  "spied object": () => {
    const store = new Store();
    spyOn(store, "save");
    return store;
  },
  "mocked object": () => [n, mockObject({ save() {}, inner: { load() {} }, store: new Store() })],
  "deep mock": () => [n, deepMock()],
  "class mock": () => [n, Rhum.mock(Store).create()],
  "mocks in collections": () => new Map([[fn(), new Set([n, fn()])]]),
  "mock with a property": () => n === 1 ? Object.assign(fn(), { extra: 1 }) : {},
  "any": () => ({ id: expect.any(n === 1 ? Number : String), at: expect.anything() }),
  "containing": () => [expect.objectContaining({ n }), expect.not.arrayContaining([fn()])],
  "patterns": () => [expect.stringMatching(/a+/), expect.closeTo(n), expect.arrayOf(1)],
  "error": () => new Error(`error ${n}`),
  "error's class": () => n === 1 ? new TypeError("a") : new RangeError("a"),
  "error's property": () => new Failure("failed"),
  "error's cause": () => new Error("outer", { cause: new Error(`inner ${n}`) }),
  "error of several lines": () => new Error(`first\nsecond ${n}`),
  "errors in collections": () => ({
    list: [new Error("a"), n],
    map: new Map([[new Error("k"), 1]]),
  }),
  "aggregate": () => new AggregateError([new Error("a"), new Failure("b")], "all"),
  "native error": () => [n, caught(() => JSON.parse("{")), caught(() => [1].map((x) => x.a.b))],
  "DOM exception": () => new DOMException(`stopped ${n}`, "AbortError"),
  "error from a mock": () => [n, caught(fn(() => [].reduce(() => {})))],
  "error in a promise": () => Promise.resolve(new Error(`late ${n}`)),
  "error with a mock": () => Object.assign(new Error("a"), { retry: fn(), n }),
  "frames in a string": () => [new Error("a"), n === 1 ? "b\n    at c.ts:1:2\nd" : "b\nd"],
};

/** Declares a case for each value, and those that `more` declares. */
export function declare(more = () => {}) {
  Rhum.testPlan("plan", () => {
    Rhum.testSuite("values", () => {
      for (const [name, make] of Object.entries(values)) {
        Rhum.testCase(name, () => expect(make()).toMatchSnapshot());
      }
      more();
    });
  });
  Rhum.run();
}
