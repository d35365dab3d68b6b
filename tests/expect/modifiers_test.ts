// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { expect, fn } from "../../mod.ts";
import { fakeTime } from "../../src/fakes/mod.ts";
import { sharedTesters } from "../../src/values/equal.ts";
import { red, thrown } from "../support/checks.ts";
import { quickTest } from "../support/in_process.ts";
import { projectTest } from "../support/project.ts";

Deno.test("a message leads the failure", async () => {
  assert.match(thrown(() => expect(1, "the count").not.toBe(1)).message, /^the count\n\nexpect/);
  await assert.rejects(expect(Promise.resolve(1), "later").resolves.toBe(2), { message: /^later/ });
  thrown(() => expect(1, 1), "two values");
});

projectTest("soft failures let the case go on, and all fail it", async (project) => {
  const run = await project.runPlan(`import { expect } from "rhum";
    testSuite("s", () => {
      testCase("a", async () => {
        for (let i = 0; i < 30; i++) expect.soft(i, "number " + i).toBe(-1);
        await expect.soft(Promise.resolve(1), "awaited").resolves.toBe(2);
        expect.soft(sleep(5), "forgotten").rejects.toThrow();
        log("went on");
      });
      testCase("b", () => expect.soft(1).toBe(1));
    }); Rhum.run(); Deno.test("c", () => expect.soft(1).toBe(1));`);
  red(run, "@went on", "32 errors", "number 29", "awaited", "forgotten", "no Rhum case is running");
  assert.deepEqual(run.results.slice(-2), ["s › b: ok", "c: FAILED"]);
});

Deno.test("poll retries in real time, whatever the function does", async () => {
  using _ = fakeTime();
  const read = fn().mockThrowOnce(new Error()).mockResolvedValueOnce(1).mockResolvedValue("ready");
  await expect.poll(read, { interval: 1 }).toMatch("ready");
  assert.equal(read.mock.calls.length, 3);
  const quick = { timeout: 20, interval: 5 };
  await assert.rejects(
    expect.poll(read, quick).not.toBe("ready"),
    /that very value[^]*after 20 ms/,
  );
  await assert.rejects(
    expect.poll(() => new Promise(() => {}), quick).not.toBe(1),
    /never settled/,
  );
  await assert.rejects(expect.poll(() => JSON.parse(""), quick).not.toBe(1), /threw SyntaxError/);
  await assert.rejects(
    expect.poll(read, quick).toMatchInlineSnapshot(`"ready"`),
    /cannot be polled/,
  );
  thrown(() => expect.poll(read).resolves.toBe(1), "Remove the .resolves");
  thrown(() => expect.poll(1), "pass a function");
  thrown(() => expect.poll(read, 100), "{ timeout, interval }");
});

Deno.test("equality testers are asked at every depth, in every matcher", () => {
  class Money {
    constructor(text) {
      this.text = text;
    }
  }
  expect.addEqualityTesters([function (a, b, testers) {
    if (a instanceof Money && b instanceof Money) return this.equals(+a.text, +b.text, testers);
    if (a?.never) return false;
  }]);
  const [one, same] = [new Money("1"), new Money("1.0")];
  const pay = fn();
  pay(one);
  try {
    expect([new Set([one])]).toStrictEqual([new Set([same])]);
    expect({ one }).toEqual(expect.objectContaining({ one: same }));
    expect(pay).toHaveBeenCalledWith(same);
    thrown(() => expect(one).toEqual(new Money("2")));
    thrown(() => expect([{ never: 1 }]).toEqual([{ never: 1 }]));
  } finally {
    sharedTesters.length = 0;
  }
  thrown(() => expect.addEqualityTesters(() => {}), "an array of functions");
});

quickTest("the matchers taken from Vitest agree with it", async () => {
  const vitest = await import("@vitest/expect");
  const { chai } = vitest;
  for (const plugin of ["JestExtend", "JestChaiExpect"]) chai.use(vitest[plugin]);
  const theirs = Object.assign((value) => chai.expect(value), { getState: () => ({}), not: {} });
  globalThis[vitest.GLOBAL_EXPECT] = theirs;
  vitest.setState({}, theirs);
  chai.expect.extend(theirs, vitest.customMatchers);

  const mocks = [[], [[1]], [[{ a: 1 }]], [[1], [1]], [[1, 2]], [["no"]], [["no"], [1]]].map(
    (calls) => {
      const mock = fn((x) => x === "no" ? Promise.reject(x) : Promise.resolve(x));
      for (const args of calls) mock(...args).catch(() => {});
      return mock;
    },
  );
  const values = [1, "a", null, undefined, { a: 1 }, 1n];
  const table = {
    "toHaveBeenCalledOnce toHaveResolved": [mocks, [[]]],
    "toHaveBeenCalledExactlyOnceWith toHaveResolvedWith": [mocks, values.map((x) => [x])],
    toBeTypeOf: [values, [["object"], ["number"], ["undefined"]]],
    toBeOneOf: [values, [[[1, { a: 1 }]], [[null]], [new Set([1, "a"])]]],
    toSatisfy: [values, [[(x) => x], [(x) => x === null]]],
  };
  const passes = (work) => Promise.try(work).then(() => true, () => false);
  for (const [names, [subjects, argumentLists]] of Object.entries(table)) {
    for (const name of names.split(" ")) {
      const seen = new Set();
      for (const [x, args] of subjects.flatMap((x) => argumentLists.map((args) => [x, args]))) {
        for (const pick of [(e) => e(x), (e) => e(x).not]) {
          const verdict = await passes(() => pick(expect)[name](...args));
          assert.equal(verdict, await passes(() => pick(theirs)[name](...args)), `${name} ${args}`);
          seen.add(verdict);
        }
      }
      assert.equal(seen.size, 2);
    }
  }
  expect([1, 2]).toEqual([expect.toBeOneOf([1]), expect.not.toSatisfy((n) => n < 2)]);
  thrown(() => expect([1]).toEqual([expect.toSatisfy((n) => n > 1)]));
  thrown(() => expect(1).toSatisfy(() => Promise.resolve(false)), "known at once");
  thrown(() => expect(1).not.toBeTypeOf("Number"), "one of bigint");
});
