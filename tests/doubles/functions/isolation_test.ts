// @ts-nocheck: these tests are untyped.
// A double must neither let the real thing run, nor forget or mix up its calls.

import assert from "node:assert/strict";
import cp from "node:child_process";
import fs from "node:fs";
import { EOL } from "node:os";
import { promisify } from "node:util";
import * as fc from "fast-check";
import { ModuleMocker } from "jest-mock";
import {
  clearAllMocks,
  deepMock,
  Fake,
  fn,
  Mock,
  mockObject,
  replace,
  restoreAllMocks,
  Rhum,
  Spy,
  spyOn,
  Stub,
} from "../../../mod.ts";
import { thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const count = (mock) => mock.mock.calls.length;

projectTest(
  "promisify goes through a spy, and gives the real result if that calls through",
  async () => {
    using spy = spyOn(cp, "exec");
    const real = promisify(cp.exec)("echo real");
    assert.equal(typeof real.child.pid, "number");
    assert.deepEqual(await real, { stdout: `real${EOL}`, stderr: "" });
    spy.mockCallbackOnce(null, "fake").mockCallbackOnce(new Error("no"));
    assert.equal(await promisify(cp.exec)("echo one"), "fake");
    await assert.rejects(promisify(cp.exec)("echo two"), /no/);
    await assert.rejects(promisify(spy.mockStrict())("echo three"), /strict/);
    assert.deepEqual(spy.mock.calls.map(([line]) => line.slice(5)), [
      "real",
      "one",
      "two",
      "three",
    ]);

    const copy = mockObject(cp);
    assert.equal(await promisify(copy.execFile.mockCallback(null, "copy"))("x"), "copy");
  },
);

Deno.test("no other static leads round the mock", () => {
  using spy = spyOn(fs, "realpathSync").mockReturnValue("/fake");
  assert.deepEqual([fs.realpathSync.native("/absent"), count(spy)], ["/fake", 1]);

  const real = () => "real";
  const host = { load: Object.assign(real, { default: real, other: () => "other" }) };
  using _ = Stub(host, "load", "stub");
  assert.deepEqual([host.load.default(), host.load.other()], ["stub", "other"]);
});

Deno.test("a spied class keeps its private statics, and its factories use the spy", () => {
  class Ids {
    static #last = 0;
    static next() {
      return ++this.#last;
    }
    static get last() {
      return this.#last;
    }
    static set last(value) {
      this.#last = value;
    }
    static create() {
      return [new this(), this.next()];
    }
    static restore() {
      return "its own";
    }
  }
  const host = { Ids };
  using spy = spyOn(host, "Ids");
  using next = spyOn(Ids, "next");
  host.Ids.last = 4;
  assert.deepEqual([host.Ids.next(), host.Ids.create()[1], host.Ids.last, Ids.last], [5, 6, 6, 6]);
  assert.deepEqual([count(spy), count(next), host.Ids.restore()], [1, 2, "its own"]);
});

Deno.test("disposal and restore() keep the calls, and mockRestore() does not", () => {
  for (const make of [spyOn, Spy, (...args) => spyOn(...args).whenCalledWith().mockReturnThis()]) {
    for (const [way, left] of [[Symbol.dispose, 1], ["restore", 1], ["mockRestore", 0]]) {
      const host = { save: () => "real" };
      const spy = make(host, "save");
      host.save();
      spy[way]();
      assert.deepEqual([host.save(), count(spy)], ["real", left]);
    }
  }
  assert.equal(deepMock().backup.restore.mockReturnValue(1)(), 1);
});

class Player {
  play() {
    return "real";
  }
}

Deno.test("each instance of a mocked class has its own record, as in Jest", () => {
  const jest = new ModuleMocker(globalThis);
  const [ours, theirs] = [mockObject(Player), jest.generateFromMetadata(jest.getMetadata(Player))]
    .map((Mocked) => {
      const [a, b, c] = [new Mocked(), new Mocked(), new (class extends Mocked {})()];
      Mocked.prototype.play.mockReturnValue("all");
      b.play.mockReturnValueOnce("b");
      const results = [a.play(), a.play(), b.play(), b.play()];
      return [results, [a, b, c, Mocked.prototype].map(({ play }) => count(play))];
    });
  assert.deepEqual(ours, theirs);
  assert.deepEqual(ours[1], [2, 2, 0, 3]);

  const copy = mockObject({ Player, a: new Player(), b: new Player() });
  copy.a.play();
  assert.deepEqual([copy.a, copy.b, copy.Player.prototype].map(({ play }) => count(play)), [
    1,
    0,
    1,
  ]);
});

Deno.test("a branch records the calls that it serves or gets, and resets alone", () => {
  const can = fn(() => false);
  const [admin, owner] = ["admin", "owner"].map((x) => can.whenCalledWith(x).mockReturnValue(true));
  can("guest");
  can("admin");
  assert.deepEqual([owner("owner"), owner("admin"), owner("guest")], [true, true, false]);
  assert.deepEqual([can, admin, owner].map(count), [5, 2, 3]);
  admin.mockReset();
  assert.deepEqual([can("admin"), can("owner"), count(admin), count(can)], [false, true, 0, 7]);
  clearAllMocks();
  assert.equal(count(owner), 0);
});

Deno.test("a method that a Proxy serves is spied on, or refused", () => {
  const served = (name) => typeof name === "string" ? () => `real ${name}` : undefined;
  const overrides = new Map();
  const proxies = [
    new Proxy({}, { get: (target, key) => target[key] ?? served(key) }),
    new Proxy({}, {
      get: (_, key) => overrides.get(key) ?? served(key),
      set: (_, key, value) => !!overrides.set(key, value),
    }),
  ];
  for (const proxy of proxies) {
    const spy = spyOn(proxy, "find").mockReturnValueOnce("fake");
    assert.deepEqual([proxy.find(), proxy.find()], ["fake", "real find"]);
    spy.restore();
    assert.deepEqual([proxy.find(), count(spy), Object.keys(proxy)], ["real find", 2, []]);
  }
  for (const has of [() => true, () => false]) {
    const deaf = new Proxy({}, { get: (_, key) => served(key), has });
    for (const patch of [spyOn, Stub, replace]) thrown(() => patch(deaf, "find"), "a Proxy serves");
    assert.deepEqual(Object.keys(deaf), []);
  }
});

Deno.test("mockCopyArguments records the arguments as they were", async () => {
  const settings = { withMap: true, withSet: true, withDate: true, withTypedArray: true };
  const wreck = (value) => {
    if (typeof value !== "object" || value === null) return;
    if (value instanceof Date) return value.setTime(7);
    if (ArrayBuffer.isView(value)) return value.fill("7");
    [...Object.values(value), ...value.size ? [...value] : []].forEach(wreck);
    value.clear?.();
    value.wrecked = true;
  };
  const property = fc.property(fc.anything(settings), (value) => {
    const before = Deno.inspect(value, { depth: 99 });
    const mock = fn((given) => given).mockCopyArguments();
    assert.ok(Object.is(mock(value), value));
    wreck(value);
    assert.equal(Deno.inspect(mock.mock.calls[0][0], { depth: 99 }), before);
  });
  await fc.assert(property, { seed: 10, numRuns: 300 });
});

Deno.test("a copied argument keeps its class, its cycles and what its getters said", () => {
  class Cart {
    #items = [];
    owner = { cart: this };
    get items() {
      return this.#items;
    }
    get twin() {
      return new Cart(this.#items);
    }
    *[Symbol.iterator]() {
      yield* this.#items;
    }
  }
  const [cart, url, error] = [new Cart(), new URL("http://localhost/a"), new TypeError("a")];
  let chain = {};
  for (let i = 0; i < 20_000; i++) chain = { chain };
  const mock = fn().mockCopyArguments().mockReset();
  mock(cart, url, error, chain);
  cart.items.push(1);
  url.pathname = error.message = "b";
  const [copy, place, fault, links] = mock.mock.lastCall;
  assert.ok(copy instanceof Cart && copy.owner.cart === copy && fault instanceof TypeError);
  assert.deepEqual([copy.items, [...copy], place.pathname, fault.message], [[], [], "/a", "a"]);
  assert.notEqual(links.chain, chain.chain);
});

Deno.test("replace adds an absent property only when told to", () => {
  const host = {};
  thrown(() => replace(host, "flag", 1), "has none", "{ create: true }");
  const handle = replace(host, "flag", 1, { create: true });
  assert.deepEqual(host, { flag: 1 });
  handle.restore();
  assert.deepEqual(Reflect.ownKeys(host), []);
});

Deno.test("a deep clear reaches every mock beneath, and keeps their answers", () => {
  const db = deepMock();
  db.config = { load: fn() };
  const mocks = [db.open, db.open().table("x").insert, db.a.b.c, db.config.load];
  for (const mock of mocks) mock.mockReturnValue(1)();
  db.mockClear();
  db.a.mockClear({ deep: true });
  assert.deepEqual(mocks.map(count), [2, 1, 0, 1]);
  db.mockClear({ deep: true });
  assert.deepEqual([mocks.map(count), db.a.b.c()], [[0, 0, 0, 0], 1]);
});

Deno.test("a class double's method keeps its instance, and its count can be assigned", () => {
  class Oven {
    #heat = 200;
    bake() {
      return this.#heat;
    }
  }
  for (const oven of [Mock(Oven).create(), Fake(Oven).create()]) {
    assert.deepEqual([[0].map(oven.bake), { run: oven.bake }.run()], [[200], 200]);
  }
  for (const oven of [Mock(Oven).create(), Rhum.stubbed(new Oven()).stub("bake", () => 1)]) {
    oven.bake();
    oven.calls.bake = 0;
    oven.bake();
    assert.equal(oven.calls.bake, 1);
    oven.calls.bake += 4;
    oven.bake();
    assert.equal(oven.calls.bake, 6);
  }
  restoreAllMocks();
});
