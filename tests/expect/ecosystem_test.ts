// @ts-nocheck: these tests are untyped.
// Published matchers, Immutable.js and other realms get the verdicts that Jest gives them.

import assert from "node:assert/strict";
import { runInNewContext } from "node:vm";
import * as fc from "fast-check";
import * as Immutable from "immutable";
import { expect as ours, fn, spyOn } from "../../mod.ts";
import { thrown } from "../support/checks.ts";
import { quickTest } from "../support/in_process.ts";

/** "passed", "failed", or how the matcher itself crashed. */
async function outcome(work) {
  try {
    await work();
    return "passed";
  } catch (error) {
    const isCrash = /is not a function|Cannot (read|destructure)/.test(error.message);
    return isCrash ? `crashed: ${error.message}` : "failed";
  }
}

/** Runs a matcher plain and negated in both libraries, and returns whether it passed plain. */
async function agree(jest, name, received, args) {
  const results = [];
  for (const pick of [(x) => x, (x) => x.not]) {
    const [a, b] = [
      await outcome(() => pick(ours(received))[name](...args)),
      await outcome(() => pick(jest(received))[name](...args)),
    ];
    if (!b.startsWith("crashed")) {
      assert.equal(a, b, `${pick} ${name} ${Deno.inspect([received, ...args], { depth: 3 })}`);
    }
    results.push(a);
  }
  return results[0] === "passed";
}

/** Tries each matcher on the inputs until it has passed, and lists those that never did. */
async function neverPassing(namespace, inputs) {
  const { expect: jest } = await import("jest-expect");
  const matchers = Object.entries(namespace).filter(([name]) => name.startsWith("to"));
  const names = [];
  for (const [name, matcher] of matchers) {
    for (const library of [ours, jest]) library.extend({ [name]: matcher });
    const seen = new Set();
    for (const [received, ...args] of inputs) {
      // Jest is slow to print a simulated node, so it is asked only about a new verdict.
      const passes = await outcome(() => ours(received)[name](...args)) === "passed";
      if (received?.nodeType && seen.has(passes)) continue;
      if (seen.add(await agree(jest, name, received, args)).size === 2) break;
    }
    if (seen.size < 2) names.push(name);
  }
  return names;
}

quickTest("jest-dom's matchers pass and fail as under Jest", async () => {
  const { Window } = await import("happy-dom");
  const matchers = await import("@testing-library/jest-dom/matchers");
  using _quiet = spyOn(console, "warn").mockImplementation();
  const window = new Window();
  const { document } = window;
  document.body.innerHTML = `<form><input name="a" value="a" required aria-label="a" class="a"
    placeholder="a" title="a" alt="a" data-testid="a"
    aria-describedby="e" aria-errormessage="e" aria-invalid="true" style="color: red">
    <input type="checkbox" checked disabled><p id="e" hidden>a</p>
    <button aria-pressed="true"></button><button aria-pressed="mixed"></button>
    <div role="checkbox" aria-checked="mixed"></div></form>`;
  const elements = [...document.body.querySelectorAll("*")];
  elements.push(document.createElement("b"));
  elements[1].focus();
  elements[1].setSelectionRange(0, 1);
  const args = [[], ["a"], ["button"], ["textbox"], ["name"], [{ a: "a" }], ["color: red"], [
    elements[3],
  ]];
  const inputs = elements.flatMap((element) => args.map((rest) => [element, ...rest]));
  assert.deepEqual(await neverPassing(matchers, inputs), []);

  const [one, two] = [...document.querySelectorAll("button")];
  ours(one).toEqual(one.cloneNode(true));
  thrown(() => ours(one).toEqual(two), '+ <button aria-pressed="true"></button>');
  await window.happyDOM.close();
});

quickTest("jest-extended's matchers pass and fail as under Jest", async () => {
  const matchers = await import("jest-extended");
  const [first, second] = [fn(), fn()];
  first(1);
  second();
  const values = [undefined, 1, 2, "a", "1", [1], [{ a: 1 }], { a: 1 }, {}, new Date(0), first];
  values.push(["a"], [["a", 1]], new Date(1));
  const subjects = [...values, true, false, second, -1, 1n, Symbol()];
  const inputs = subjects.flatMap((x) => [[x], ...values.map((y) => [x, y])]);
  inputs.push([1, 0, 2], [new Date(1), new Date(0), new Date(2)]);
  const untried = await neverPassing(matchers, inputs);
  assert.ok(untried.length < 20, untried.join());
});

quickTest("a custom matcher's context is Jest's", async () => {
  const { expect: jest } = await import("jest-expect");
  const [mine, theirs] = [ours, jest].map((library) => {
    let context;
    library.extend({
      toSeeContext() {
        context = this;
        return { pass: true };
      },
    });
    library(1).toSeeContext();
    return context;
  });
  const internal = ["SERIALIZABLE_PROPERTIES", "replaceMatchedToAsymmetricMatcher"];
  assert.deepEqual(
    Object.keys(theirs.utils).filter((key) => !(key in mine.utils)).sort(),
    internal,
  );

  class Box {}
  const values = [{ a: 1 }, { a: 1, b: undefined }, { a: 1.2, c: 1 }, [, 1], [undefined, 1]];
  values.push(Object.assign(new Box(), { a: 1 }), { a: 1.2 }, 1, 1.2);
  const rounded = (a, b) => typeof a === "number" ? Math.round(a) === Math.round(b) : undefined;
  const settings = [
    () => [],
    () => [[], true],
    () => [[rounded]],
    ({ utils }) => [[rounded, utils.iterableEquality, utils.subsetEquality]],
  ];
  for (const [a, b] of values.flatMap((a) => values.map((b) => [a, b]))) {
    for (const more of settings) {
      const verdicts = [mine, theirs].map((c) => c.equals(a, b, ...more(c)));
      assert.equal(verdicts[0], verdicts[1], `${Deno.inspect([a, b])} ${more}`);
    }
  }

  const hints = [[".toX"], ["toX", "a", ""], ["toX", "", "b", { isNot: true, promise: "rejects" }]];
  hints.push(["toX", "a", "b", { secondArgument: "c", comment: "d" }]);
  // deno-lint-ignore no-control-regex
  const plain = (text) => text.replace(/\x1b\[\d+m/g, "");
  for (const args of hints) {
    assert.equal(plain(mine.utils.matcherHint(...args)), plain(theirs.utils.matcherHint(...args)));
  }
});

quickTest("Immutable.js values compare by what they hold", async () => {
  const { expect: jest } = await import("jest-expect");
  const Point = Immutable.Record({ 0: 0, 1: 1 });
  const keyed = (type) => (items) => items.reduce((all, x) => all.set(x, x), type());
  const makers = [
    (items) => Immutable.List(items),
    (items) => items.reduce((list, x) => list.push(x), Immutable.List([9])).shift(),
    (items) => Immutable.Seq(items),
    (items) => Immutable.Set(items),
    (items) => Immutable.OrderedSet(items),
    (items) => Immutable.Stack(items),
    (items) => Immutable.fromJS({ a: items.map((x) => ({ x })) }),
    keyed(Immutable.Map),
    keyed(Immutable.OrderedMap),
    keyed(Point),
  ];
  const items = fc.array(fc.nat(1), { maxLength: 2 });
  const maker = fc.constantFrom(...makers);
  let passes = 0;
  const property = fc.asyncProperty(
    maker,
    fc.option(maker, { freq: 2 }),
    items,
    items,
    async (f, g, a, b) => {
      for (const name of ["toEqual", "toStrictEqual"]) {
        if (await agree(jest, name, f(a), [(g ?? f)(b)])) passes++;
      }
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 500 });
  assert.ok(passes > 50);
  // Jest compares the closures inside these.
  ours(Immutable.Seq([1]).map(String)).toEqual(Immutable.Seq([1]).map(String));
  ours(Immutable.List().push(1)).toEqual(Immutable.List([1]));
});

quickTest("values of another realm get Jest's verdicts", async () => {
  const { expect: jest } = await import("jest-expect");
  const sources = `({a:1}) ({a:2}) ({}) [1] [2] /a/ /b/ new(Date)(0) new(Date)(1) Object(1)
    new(Map)([[1,1],[2,2]]) new(Map)([[2,2],[1,1]]) new(Map)([[1,2]]) new(Set)([1,2])
    new(Set)([2,1]) new(Set) Uint8Array.of(1) Uint8Array.of(2) Error("a") Error("b") TypeError("a")
    RangeError("a")`.split(/\s+/);
  const [here, there] = [eval, runInNewContext].map((run) => sources.map((text) => run(text)));
  for (const foreign of there) {
    for (const local of here) {
      for (const name of ["toEqual", "toStrictEqual"]) {
        // Jest calls any two errors equal if one is foreign.
        if (local instanceof Error) {
          const isSame = there.indexOf(foreign) === here.indexOf(local);
          assert.equal(
            await outcome(() => ours(foreign)[name](local)),
            isSame ? "passed" : "failed",
          );
          continue;
        }
        await agree(jest, name, foreign, [local]);
        await agree(jest, name, [local], [[foreign]]);
      }
      await agree(jest, "toEqual", foreign, [ours.any(local.constructor)]);
      await agree(jest, "toBeInstanceOf", foreign, [local.constructor]);
    }
  }
  const throwing = (error) => () => {
    throw error;
  };
  for (const error of there.slice(-4)) {
    for (const wish of [...here.slice(-4), Error, TypeError, "a", there[5], there[6]]) {
      await agree(jest, "toThrow", throwing(error), [wish]);
    }
  }
  await agree(jest, "toMatch", "a", [there[5]]);
  await agree(jest, "toMatchObject", { a: 1, b: 1 }, [there[0]]);
  await agree(jest, "toMatchObject", { a: 1 }, [there[2]]);
  ours("a").toEqual(ours.stringMatching(there[5]));
  // Jest passes this one.
  ours(throwing(new TypeError("a"))).not.toThrow(there.at(-1));
});

Deno.test("toThrow takes a pattern with a cause, and any rejection", async () => {
  const fails = () => {
    throw new Error("x", { cause: "disk" });
  };
  ours(fails).toThrow({ message: "x", cause: "disk" });
  ours(fails).not.toThrow({ message: "x", cause: "net" });
  for (const reason of [{ message: "no" }, "no"]) {
    await ours(Promise.reject(reason)).rejects.toThrow("no");
    await assert.rejects(ours(Promise.reject(reason)).rejects.not.toThrow());
    await assert.rejects(ours(Promise.resolve(reason)).resolves.toThrow("no"));
  }
});

Deno.test("toBe with an asymmetric matcher says to use toEqual", () => {
  thrown(() => ours(42).toBe(ours.any(Number)), "Use toEqual()");
  thrown(() => ours(42).toBe(ours.any(String)), "Use toEqual()");
  thrown(() => ours([42]).toBe([ours.any(Number)]), "Use toEqual()");
});
