// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { stripVTControlCharacters as plain } from "node:util";
import { utils } from "../../src/expect/matchers/matcher_utils.ts";
import { readPolling } from "../../src/expect/polling.ts";
import { thrown } from "../support/checks.ts";
import { quickTest } from "../support/in_process.ts";

quickTest("the text helpers of a custom matcher print what Jest's do", async () => {
  const { expect: jest } = await import("jest-expect");
  let theirs;
  jest.extend({
    capture() {
      theirs = this.utils;
      return { pass: true };
    },
  });
  jest().capture();
  const hints = [{}, { isNot: true }, { promise: "rejects" }, { comment: "why" }, {
    secondArgument: "b",
  }, { isDirectExpectCall: true }];
  const values = [null, undefined, 1, [], {}, /a/, new Map(), new Set(), new Date(0)];
  const calls = [
    ...hints.map((options) => ["matcherHint", "toBe", "x", "y", options]),
    ["matcherHint", ".not.toBe"],
    ["matcherHint", "toBe", "", ""],
    ["matcherErrorMessage", "hint", "generic"],
    ["matcherErrorMessage", "hint", "generic", "specific"],
    ["printDiffOrStringify", 1, 2, "Wanted", "Got"],
    ...values.map((value) => ["printWithType", "It", value, () => "printed"]),
  ];
  for (const [name, ...args] of calls) {
    assert.equal(plain(utils[name](...args)), plain(theirs[name](...args)));
  }
});

Deno.test("the testers of a custom matcher decide only their own kinds of value", () => {
  const { iterableEquality: iterable, subsetEquality: subset } = utils;
  const one = new Set([1]);
  assert.deepEqual(
    [[one, new Set([1])], [one, new Set()], [one, {}], [{}, one], [[1], [1]], ["a", "a"]]
      .map((pair) => iterable(...pair)),
    [true, false, undefined, undefined, undefined, undefined],
  );
  assert.deepEqual(
    [{ a: 1 }, { a: 2 }, [], 1].map((pattern) => subset({ a: 1, b: 2 }, pattern)),
    [true, false, undefined, undefined],
  );
});

Deno.test("the argument checks of a custom matcher name the bad side", () => {
  utils.ensureNumbers(1, 1n);
  thrown(() => utils.ensureNumbers("1", 1), "received value");
  thrown(() => utils.ensureNumbers(1, "1"), "expected value");
  thrown(() => utils.ensureActualIsNumber("1"), "received value");
  thrown(() => utils.ensureExpectedIsNumber("1"), "expected value");
  thrown(() => utils.ensureExpectedIsNonNegativeInteger(-1), "whole number");
  assert.equal(utils.diff([1], [1]), "");
  assert.match(plain(utils.printDiffOrStringify([1], [2])), /-\s+1\n\+\s+2/);
});

Deno.test("poll takes only times that a timer can wait", () => {
  const times = { timeout: 0, interval: 2 ** 31 - 1 };
  assert.deepEqual(readPolling(Date, times), times);
  for (const time of [-1, 2 ** 31, NaN, "1"]) {
    thrown(() => readPolling(Date, { timeout: time }), "in milliseconds");
    thrown(() => readPolling(Date, { interval: time }), "in milliseconds");
  }
});
