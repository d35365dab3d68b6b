// @ts-nocheck: these tests are untyped.
import { expect, fn } from "../../mod.ts";
import { thrown } from "../support/checks.ts";

const { any, anything, objectContaining, stringContaining, stringMatching } = expect;

/** A branch for `own`, whose mock has had these calls. */
function branchAfter(own, ...calls) {
  const mock = fn();
  const branch = mock.whenCalledWith(...own).mockReturnValue(true);
  for (const call of calls) mock(...call);
  return branch;
}

Deno.test("each check of arguments that a branch could never record is made on its mock", () => {
  const branch = branchAfter([1], [5]);
  const checks = [
    ["toHaveBeenCalledWith"],
    ["toBeCalledWith"],
    ["toHaveBeenCalledExactlyOnceWith"],
    ["toHaveAlwaysBeenCalledWith"],
    ["toHaveBeenLastCalledWith"],
    ["toHaveBeenNthCalledWith", 1],
  ];
  for (const [name, ...lead] of checks) {
    expect(branch)[name](...lead, 5);
    thrown(() => expect(branch).not[name](...lead, 5), "not to be called", "(5)");
    thrown(() => expect(branch)[name](...lead, 6), "with (6)");
  }
  expect(branch).not.toHaveBeenCalled();
});

Deno.test("a branch with no answer records nothing, so its mock is asked", () => {
  const mock = fn();
  const [bare, once] = [mock.whenCalledWith(1), mock.whenCalledWith(2).mockReturnValueOnce(0)];
  for (const n of [1, 2, 2]) mock(n);
  thrown(() => expect(bare).not.toHaveBeenCalledWith(1), "not to be called");
  once.mockReset();
  expect(once).not.toHaveBeenCalledWith(2);
});

Deno.test("patterns that share no value with the branch's are checked on the mock", () => {
  for (
    const [own, asked, call] of [
      [[1], [], []],
      [[1], [1, undefined], [1, undefined]],
      [[1], [any(String)], ["a"]],
      [[any(Number)], ["a"], ["a"]],
      [[any(Object)], [any(Number)], [1]],
      [[any(Number), 1], [anything(), 2], [0, 2]],
      [[{ id: 1 }], [objectContaining({ id: 2 })], [{ id: 2 }]],
      [[objectContaining({ id: 1 })], [objectContaining({ id: 2 })], [{ id: 2 }]],
      [[{ id: any(Number) }], [{ id: stringContaining("a") }], [{ id: "a" }]],
      [[new Date(0)], [new Date(1)], [new Date(1)]],
      [[[1]], [[1, undefined]], [[1, undefined]]],
      [[expect.closeTo(1)], [any(String)], ["a"]],
    ]
  ) {
    const branch = branchAfter(own, call);
    expect(branch).toHaveBeenCalledWith(...asked);
    thrown(() => expect(branch).not.toHaveBeenCalledWith(...asked), "not to be called");
  }
});

Deno.test("what a branch could have recorded is checked on the branch", () => {
  for (
    const [own, asked, call] of [
      [1, any(Number), 5],
      [expect.closeTo(1), any(Number), 5],
      [any(Number), anything(), "a"],
      [stringContaining("a"), stringContaining("b"), "b"],
      [stringMatching(/^a/), any(String), "b"],
      [objectContaining({ a: 1 }), objectContaining({ b: 2 }), { b: 2 }],
      [{ a: 1, b: any(Number) }, { a: any(Number), b: 2 }, { a: 2, b: 2 }],
    ]
  ) {
    const branch = branchAfter([own], [call]);
    expect(branch).not.toHaveBeenCalledWith(asked);
    thrown(() => expect(branch).toHaveBeenCalledWith(asked), "to be called with");
  }
  const branch = branchAfter([1], [5], [1], [6]);
  expect(branch).toHaveBeenCalledExactlyOnceWith(1);
  branch(7);
  expect(branch).toHaveBeenNthCalledWith(2, 7);
});

Deno.test("where it cannot be told whether patterns overlap, neither form passes on a guess", () => {
  const branch = branchAfter([stringMatching(/^a/)], ["b"]);
  thrown(() => expect(branch).not.toHaveBeenCalledWith(stringMatching(/^b/)), "not to be called");
  thrown(() => expect(branch).toHaveBeenCalledWith(stringMatching(/^b/)), "to be called with");
});
