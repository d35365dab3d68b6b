// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import {
  deepMock,
  Dummy,
  Fake,
  isMock,
  Mock,
  MockBuilder,
  MockError,
  restoreAllMocks,
  Rhum,
  Spy,
  Stub,
  VerificationError,
} from "../../../mod.ts";
import { includes, red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const Named = (Base) =>
  class extends Base {
    get title() {
      return `[${this.items}]`;
    }
  };

class Cart extends Named(Object) {
  static made = 0;
  #total = 0;
  clear = () => this.items.length = 0;
  constructor(items = [], onChange = () => {}) {
    super();
    Cart.made++;
    this.items = items;
    this.onChange = onChange;
  }
  add(price) {
    this.#total += this.tax(price);
    return this;
  }
  tax(price) {
    return price * 2;
  }
  total() {
    return this.#total;
  }
  async send(request) {
    return await request.text();
  }
}

Deno.test("a mock is a real instance, constructed once, that counts every call", async () => {
  const [items, onChange, made] = [["a", "b"], () => {}, Cart.made];
  const cart = Mock(Cart).withConstructorArgs(items, onChange).create();
  assert.ok(cart instanceof Cart && cart.is_mock && Cart.made === made + 1);
  assert.ok(cart.items === items && cart.onChange === onChange);
  assert.deepEqual(Object.keys(cart), Object.keys(new Cart()));
  assert.equal(cart.title, "[a,b]");
  assert.equal(cart.add(1).add(2), cart);
  assert.equal(cart.total(), 6);
  assert.deepEqual({ ...cart.calls }, { clear: 0, add: 2, tax: 2, total: 1, send: 0 });

  const request = new Request("http://localhost/", { method: "POST", body: "whole" });
  assert.equal(await cart.send(request), "whole");
  assert.equal(cart.send.mock.calls[0][0], request);
  cart.tax = () => 0;
  assert.equal(cart.add(5).total(), 6);
  assert.ok(Rhum.mock(Cart) instanceof MockBuilder && !isMock(new Cart().add));
});

Deno.test("method() gives answers, and the last set-up wins", () => {
  for (const cart of [Mock(Cart).create(), Fake(Cart).create()]) {
    cart.method("tax").withArgs(1).willReturn(10);
    cart.method("tax").withArgs(2).willThrow(new Error("two"));
    cart.method("tax").withArgs(3);
    assert.deepEqual([cart.tax(1), cart.tax(4)], [10, 8]);
    thrown(() => cart.tax(2), "two");
    thrown(() => cart.tax(3), "Cart.tax", "no answer");
    cart.method("tax").willReturn((price) => -price);
    cart.method("tax").withArgs(4).willReturn(undefined);
    assert.deepEqual([cart.tax(1), cart.tax(4)], [-1, undefined]);
    cart.method("tax");
    assert.ok(thrown(() => cart.tax(4), "Chain willReturn()") instanceof MockError);
  }
  const fake = Fake(Cart).create();
  assert.deepEqual([fake.is_fake, fake.calls, fake.expects], [true, undefined, undefined]);
});

Deno.test("expectations hold before or after the calls, and count afresh once verified", () => {
  const cart = Mock(Cart).create();
  cart.add(1);
  cart.expects("tax").toBeCalled(2).toBeCalledWithArgs(1).toBeCalledWith(2);
  cart.expects("total").toBeCalled().toBeCalledWithoutArgs();
  cart.add(2).total();
  cart.verifyExpectations();

  cart.expects("tax").toBeCalled(3).toBeCalledWithoutArgs();
  cart.expects("total");
  cart.add(7);
  const error = thrown(
    () => cart.verifyExpectations(),
    "Expected Cart.tax to be called 3 times, but Cart.tax was called 1 time:\n  1: (7)",
    "without arguments",
    "Cart.total to be called at least once, but Cart.total was never called",
  );
  assert.ok(error instanceof VerificationError);
  assert.match(error.stack.split("\n    at ")[1], /class_mock_test/);
  cart.verifyExpectations();
  assert.equal(cart.calls.tax, 3);
});

projectTest("what a case leaves unverified is verified when it ends", async (project) => {
  const run = await project.runPlan(`
    import { fn, Mock, resetAllMocks } from "rhum";
    class Db { save() {} }
    const db = Mock(Db).create();
    const shared = fn();
    testSuite("A", () => {
      testCase("unmet", () => { db.save(1);
        db.expects("save").toBeCalledWithArgs(2); });
      testCase("fresh count", () => { db.expects("save").toBeCalled(1); db.save(); });
      testCase("throws", () => { db.expects("save").toBeCalled(9); db.save(); throw new Error("own"); });
      testCase("fresh again", () => { db.expects("save").toBeCalled(0); });
      testCase("unused once", () => {
        shared.mockReturnValueOnce(1).mockStrict().mockReturnValueOnce(2); });
      testCase("not inherited", () => { Rhum.asserts.assertEquals(shared.mockReturnValueOnce(3)(), 3); });
      testCase("swallowed", () => { try { shared("odd"); } catch {} });
      testCase("not swallowed", () => shared("odd"));
    });
    testSuite("B", () => {
      afterEach(resetAllMocks);
      testCase("met", () => { db.expects("save").toBeCalled(1); db.save(); });
      testCase("unused", () => { fn().mockStrict().mockReturnValueOnce(1); });
    });
    testSuite("C", () => {
      beforeAll(() => { db.expects("save").toBeCalled(3); });
      testCase("one", () => db.save());
      testCase("two", () => db.save());
    });
    Rhum.run();`);
  red(run, "2 unused Once answers", "3 times, but Db.save was called 2 times");
  assert.match(
    run.all,
    /to be called with \(2\), but.*\n {2}1: \(1\)\n.*\n.*\n +at \S+a_test.ts:8:12/,
  );
  assert.ok(!run.all.includes("AggregateError"), run.all);
  assert.deepEqual(run.results.filter((line) => line.endsWith(": ok")), [
    "A › fresh count: ok",
    "A › fresh again: ok",
    "A › not inherited: ok",
    "B › met: ok",
    "C › one: ok",
  ]);
});

Deno.test("a class's own calls, method and expects win", () => {
  class Route {
    calls = [];
    method = "GET";
    expects(type) {
      return this.calls.push(type);
    }
  }
  const route = Mock(Route).create();
  route.expects("json");
  assert.deepEqual([route.calls, route.method, route.expects.mock.calls], [["json"], "GET", [[
    "json",
  ]]]);
  Rhum.stub(route, "expects", () => 0);
  assert.deepEqual([route.expects(), route.calls], [0, ["json"]]);
  restoreAllMocks();
});

Deno.test("a misspelt name or a non-class is an error at once", () => {
  const cart = Mock(Cart).create();
  for (const use of [cart.method, cart.expects, Spy(Cart).verify]) {
    thrown(() => use("ad"), '"ad": Cart has no such method', '"add"');
  }
  for (const make of [Mock, Fake, Dummy, Rhum.mock]) {
    for (const value of [cart, () => {}, null]) thrown(() => make(value), "it is not a class");
  }
  thrown(() => cart.expects("add").toBeCalled(-1), "whole number");
  thrown(() => Stub(null, "a"), "the target is null");
  thrown(() => Stub(cart, "ad"), "no such property");
  thrown(() => Spy(cart, "ad"), "no such property");
  thrown(() => Spy(URL), "its constructor threw", "withConstructorArgs");
  class Frozen {
    constructor() {
      Object.freeze(this);
    }
  }
  thrown(() => Mock(Frozen).create(), "locks the instance");
  thrown(() =>
    Spy(
      class extends Frozen {
        save() {}
      },
    ), "locks the instance");
});

Deno.test("a dummy is an instance whose constructor has not run", () => {
  const made = Cart.made;
  assert.ok(Dummy(Cart) instanceof Cart && Cart.made === made);
  assert.deepEqual(Dummy(), {});
});

Deno.test("Stub makes a method return a value, and a property become one", () => {
  assert.equal(Stub()(), "stubbed");
  const cart = new Cart();
  const seen = [[], [5], [undefined]].map((value) => {
    Stub(cart, "tax", ...value);
    Stub(cart, "title", ...value);
    return [cart.tax(1), cart.title];
  });
  assert.deepEqual(seen, [["stubbed", null], [5, 5], [undefined, undefined]]);
  assert.ok(cart.is_stubbed && isMock(cart.tax));
  restoreAllMocks();
  assert.deepEqual(Reflect.ownKeys(cart), Reflect.ownKeys(new Cart()));
  {
    using _ = Stub(globalThis, "atob", "lazy");
    assert.equal(atob("YQ=="), "lazy");
  }
  assert.ok(atob("YQ==") === "a" && !("is_stubbed" in globalThis));
});

Deno.test("Spy takes a class, a method or a function, and verifies at once", () => {
  const cart = Spy(Cart);
  assert.ok(cart instanceof Cart && cart.is_spy);
  assert.deepEqual([cart.add(1), cart.add()], ["spy-stubbed", "spy-stubbed"]);
  cart.verify("add").toBeCalled().toBeCalled(2).toBeCalledWithArgs(1).toBeCalledWithoutArgs();
  const error = thrown(
    () => cart.verify("add").toBeCalledWithArgs(undefined),
    "with (undefined)",
    "2: ()",
  );
  includes(error.stack.split("\n    at ")[1], "class_mock_test");

  const real = new Cart();
  using tax = Spy(real, "tax", 3);
  using now = Spy(Date, "now");
  assert.deepEqual([real.add(1).total(), Date.now()], [3, "spy-stubbed"]);
  tax.verify().toBeCalled(1);
  now.verify().toBeCalledWithoutArgs();

  function greet() {}
  assert.deepEqual([Spy(greet)(), Spy(greet, "name")(), Spy(() => 1, 2)()], [
    "spy-stubbed",
    "name",
    2,
  ]);
  thrown(() => Spy(greet).verify().toBeCalled(), "greet was never called");
});

Deno.test("Rhum.stub and Rhum.stubbed make a member become a value", () => {
  const cart = new Cart();
  const { stub } = Rhum;
  assert.equal(stub(cart, "tax", () => 7).stub(cart, "items", ["x"]), Rhum);
  assert.deepEqual([cart.add(1).total(), cart.items, cart.calls.tax], [7, ["x"], 1]);
  assert.equal(Rhum.stubbed(cart), cart);
  cart.stub("total", () => 0);
  assert.deepEqual([cart.is_stubbed, cart.calls.total, cart.total(), cart.calls.total], [
    true,
    0,
    0,
    1,
  ]);
  restoreAllMocks();
  assert.deepEqual(Reflect.ownKeys(cart), Reflect.ownKeys(new Cart()));
});

projectTest(
  "what a group's body expects is verified once every case has passed",
  async (project) => {
    const run = await project.runPlan(`import { fn, Mock } from "rhum";
    testSuite("A", () => {
      const map = Mock(Map).create();
      map.expects("get").toBeCalled(3);
      fn().mockStrict().mockReturnValueOnce(1);
      Rhum.testEach([1, 2], "gets", (key) => map.get(key));
    }); Rhum.run();`);
    red(run, "2 passed", "Map.get was called 2 times", "1 unused Once answer");
    assert.equal((await project.test(["--filter=gets 1"])).code, 0);
  },
);

Deno.test("what a constructor binds is mocked, and what it is handed is left alone", () => {
  const http = Object.assign(() => 1, { get: () => 2 });
  class Router {
    http = http;
    constructor({ onMiss, db }) {
      Object.assign(this, { onMiss, db, routes: { a: this.a.bind(this) } });
      this.names = [new.target.name, this.constructor === Router, this.a()];
    }
    a() {
      return this.http.get();
    }
  }
  const options = { onMiss() {}, db: deepMock() };
  const router = Mock(Router).withConstructorArgs(options).create();
  assert.ok(router.onMiss === options.onMiss && router.db === options.db);
  assert.deepEqual([router.names, router.calls.a], [["Router", true, 2], 0]);
  assert.equal(Object.getPrototypeOf(router), Router.prototype);
  router.method("a").willReturn(3);
  assert.deepEqual([router.routes.a(), router.calls.a], [3, 1]);
  using save = Spy(options.db, "save", 7);
  assert.ok(options.db.save === save && save() === 7);
});

projectTest(
  "a shared double carries no spy's answer and no call into a later case",
  async (project) => {
    const run = await project.runPlan(`import { fn, Mock, spyOn } from "rhum";
    testSuite("A", () => {
      const map = Mock(Map).create();
      beforeAll(() => map.has(1));
      afterAll(() => { map.expects("clear").toBeCalled(0); });
      testCase("spies", () => spyOn(map, "get").mockReturnValue("fake")(1));
      testCase("counts its own", () => {
        Rhum.asserts.assertEquals(map.get(1), undefined);
        map.expects("get").toBeCalled(1);
        map.expects("has").toBeCalled(1);
      });
      testCase("bad: disposes", () => { using _ = fn().mockStrict().mockReturnValueOnce(1); });
      for (const name of ["push", "pop"]) testCase("bad: mocks " + name, () => {
        spyOn(Array.prototype, name).mockReturnValue(0);
        Rhum.defer(() => { throw 1; });
      });
      testCase("mocks delete", () => { spyOn(Set.prototype, "delete").mockReturnValue(false); });
      testCase("has it back", () => Rhum.asserts.assert(new Set([1]).delete(1)));
    }); Rhum.run();`);
    assert.equal(run.results.length, 7, run.all);
    for (const line of run.results) {
      assert.equal(
        line.includes("bad:"),
        line.endsWith("FAILED"),
        run.all,
      );
    }
  },
);
