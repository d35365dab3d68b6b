// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as path from "node:path";
import * as fc from "fast-check";
import { isMock, replace, restoreAllMocks, spyOn } from "../../mod.ts";
import { green, logged, red, thrown } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

const descriptorsOf = Object.getOwnPropertyDescriptors;

Deno.test("patches undone in any order put back the exact descriptors, and run no getter", async () => {
  const patches = [
    (object, n) => replace(object, "own", n),
    (object, n) => replace(object, "inherited", n),
    (object, n) => replace(object, "readOnly", n),
    (object, n) => replace(object, "pinned", n),
    (object, n) => replace(object, "accessor", n),
    (object) => spyOn(object, "watched", "get"),
    (object) => spyOn(object, "watched", "set"),
    (object) => spyOn(object, Symbol.iterator),
  ];
  const property = fc.property(fc.array(fc.constantFrom(...patches)), fc.gen(), (chosen, gen) => {
    const accessor = { get: () => assert.fail("a getter ran"), set() {}, configurable: true };
    const object = Object.create({ inherited: "a", [Symbol.iterator]() {} }, {
      own: { value: "a", enumerable: true, writable: true, configurable: true },
      readOnly: { value: "a", configurable: true },
      pinned: { value: "a", writable: true },
      accessor,
      watched: accessor,
    });
    const before = descriptorsOf(object);
    const live = new Map(chosen.map((make, i) => [i, make(object, i)]));
    for (const i of gen(fc.shuffledSubarray, [...live.keys()], { minLength: live.size })) {
      live.get(i)[Symbol.dispose]();
      live.delete(i);
      assert.equal(object.own, [...live.keys()].findLast((j) => chosen[j] === patches[0]) ?? "a");
    }
    assert.deepEqual(descriptorsOf(object), before);
  });
  await fc.assert(property, { seed: 5, numRuns: 300 });
});

Deno.test("spyOn calls through to methods, statics, prototypes, accessors and classes", () => {
  class Counter {
    static zero = () => 0;
    #n = 1;
    get n() {
      return this.#n;
    }
    set n(n) {
      this.#n = n;
    }
    next() {
      return ++this.#n;
    }
  }
  const module = { Counter };
  const spies = [
    spyOn(module, "Counter"),
    spyOn(Counter, "zero"),
    spyOn(Counter.prototype, "next"),
    spyOn(Counter.prototype, "n", "get"),
    spyOn(Counter.prototype, "n", "set"),
    spyOn(globalThis, "Date"),
  ];
  const counter = new module.Counter();
  counter.n = module.Counter.zero();
  assert.deepEqual([counter.next(), counter.n, counter instanceof module.Counter], [1, 1, true]);
  assert.ok(new Date(5).getTime() === 5 && Date.now() > 0);
  assert.deepEqual(spies.map((spy) => spy.mock.calls.length), [1, 1, 1, 1, 1, 1]);
  assert.equal(spyOn(Counter, "zero"), spies[1]);
  restoreAllMocks();
  assert.ok(module.Counter === Counter && !isMock(Date) && !isMock(counter.next));
});

Deno.test("what cannot be patched says what to do instead", () => {
  thrown(
    () => spyOn(Object.freeze({ save() {} }), "save"),
    '"save": the object is frozen',
    "mockObject()",
  );
  thrown(() => spyOn(path, "join"), "ES module", "importWith()");
  thrown(() => replace(Math, "PI", 3), "locked");
  thrown(() => spyOn({ save() {} }, "sve"), "no such property", '["save"]');
  thrown(() => replace({ a: 1 }, "b", 1), "no such property");
  thrown(() => spyOn({ a: 1 }, "a"), "not a function", "replace()");
  thrown(() => spyOn({ a: 1 }, "a", "get"), "no getter");
  thrown(() => spyOn({ a: 1 }, "a", "got"), "no accessor");
  thrown(() => spyOn(null, "a"), "the target is null");

  const [first, second] = [{ a: 1 }, { a: 1 }];
  replace(first, "a", 2);
  replace(second, "a", 2);
  Object.freeze(second);
  thrown(restoreAllMocks, 'Cannot restore "a"');
  assert.equal(first.a, 1);
});

projectTest("no patch outlives its case or group, however that ends", async (project) => {
  const run = await project.runPlan(`
    import { replace, Spy, spyOn, Stub } from "rhum";
    const make = () => ({ a() {}, b: 1, c() {}, d() {}, e() {}, get f() { return 1; } });
    const object = make();
    const describe = () => Object.getOwnPropertyDescriptors(object);
    const first = describe();
    const patchAll = () => {
      spyOn(object, "a"); replace(object, "b", 2); Stub(object, "c"); Spy(object, "d");
      Rhum.stub(object, "e", () => {}); Rhum.stubbed(object).stub("f", 2);
    };
    const isClean = () => log(Rhum.asserts.equal(describe(), first) ? "clean" : "patched");
    Rhum.skip("skipped", patchAll);
    testSuite("cases", () => {
      beforeEach(isClean);
      afterEach(isClean);
      testCase("passes", patchAll);
      testCase("throws", () => { patchAll(); throw 1; });
      testCase("spins", { timeout: 200 }, () => { patchAll(); for (;;); });
      testCase("hangs", { timeout: 200 }, () => { patchAll(); return sleep(400); });
      testCase("mocks push", () => { spyOn(Array.prototype, "push").mockReturnValue(0); throw 1; });
    });
    testSuite("group", () => {
      beforeAll(() => { isClean(); spyOn(object, "a").mockReturnValue("group's"); });
      afterAll(() => log(object.a()));
      testCase("over", () => log(spyOn(object, "a").mockReturnValue("case's")()));
      testCase("after", () => log(object.a()));
    });
    testSuite("next", () => testCase("after", isClean));
    Rhum.run();`);
  red(run, "4 passed | 4 failed");
  logged(run, `${"clean patched ".repeat(4)} clean clean clean case's group's group's clean`);
});

projectTest("a variable of process.env is put back", async (project) => {
  project.plans({
    "a_test.ts": `import { replace } from "rhum";
    testSuite("A", () => {
      testCase("patches", () => { replace(process.env, "PORT", "fake"); log(process.env.PORT); });
      testCase("reads", () => log(Deno.env.get("PORT")));
    }); Rhum.run();`,
  });
  const run = await project.test(["--allow-env"], { PORT: "real" });
  green(run);
  logged(run, "fake real");
});
