// @ts-nocheck: these tests are untyped.
import { expect, fn } from "../../mod.ts";
import { thrown } from "../support/checks.ts";

Deno.test("a matcher refuses a bad argument, negated or not", () => {
  const mock = fn();
  const table = [
    ...["toHaveBeenCalled", "toHaveBeenCalledOnce", "toHaveReturned", "toHaveResolved", "toBeNull"]
      .map((name) => [mock, name, [1], "argument must be left out"]),
    ...["toHaveBeenCalledTimes", "toHaveReturnedTimes"]
      .flatMap((name) => [-1, 0.5].map((count) => [mock, name, [count], "0 or more"])),
    ...["toHaveBeenNthCalledWith", "toHaveNthReturnedWith"]
      .map((name) => [mock, name, [0], "1 or more"]),
    ...["toHaveBeenCalled", "toHaveReturned", "toHaveResolved", "toBeExhausted"]
      .map((name) => [() => {}, name, [], "received value must be a mock"]),
    [() => {}, "toHaveBeenCalledBefore", [mock], "received value must be a mock"],
    [mock, "toHaveBeenCalledBefore", [() => {}], "expected value must be a mock"],
    ["1", "toBeLessThan", [2], "received value must be a number"],
    [1, "toBeLessThan", ["2"], "expected value must be a number"],
    ["1", "toBeCloseTo", [1], "received value must be a number"],
    [1, "toBeCloseTo", ["1"], "expected value must be a number"],
    [1, "toBeTypeOf", ["integer"], "must be one of"],
    [1, "toBeOneOf", [[]], "not empty"],
    [1, "toSatisfy", [1], "must be a function"],
    [1, "toSatisfy", [() => Promise.resolve(true)], "predicate's result"],
    ["1", "toContain", [1], "expected value must be a string"],
  ];
  for (const [received, name, args, message] of table) {
    thrown(() => expect(received)[name](...args), message);
    thrown(() => expect(received).not[name](...args), message);
  }
});

Deno.test("an asymmetric matcher refuses a bad sample", () => {
  const table = [
    ["any", undefined],
    ["objectContaining", 1],
    ["arrayContaining", "a"],
    ["stringContaining", /a/],
    ["stringMatching", 1],
    ["closeTo", "1"],
    ["closeTo", 1, "2"],
  ];
  for (const [name, ...args] of table) {
    thrown(() => expect[name](...args), `Cannot make expect.${name}()`);
  }
});
