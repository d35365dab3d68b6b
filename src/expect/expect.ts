import { AssertionError } from "../asserts/std.ts";
import { Array, Object, Reflect, String, TypeError } from "../runtime/globals.ts";
import { fileDeclarations } from "../runtime/protocol.ts";
import { fromCaller } from "../runtime/stack.ts";
import { defineValue } from "../scope/patcher.ts";
import { currentScope } from "../scope/scope.ts";
import { Asymmetric } from "../values/asymmetric.ts";
import { sharedTesters } from "../values/equal.ts";
import { format } from "../values/format.ts";
import type { Fields } from "../values/kinds.ts";
import type { Tester } from "../values/pair.ts";
import { addMatcher, Assertion } from "./assertion.ts";
import { assertions, hasAssertions, requireCase } from "./assertion_counts.ts";
import { manner } from "./manner.ts";
import { asymmetricTests } from "./matchers/asymmetric.ts";
import { adapt } from "./matchers/custom.ts";
import { mockMatchers } from "./matchers/mock_matchers.ts";
import { toThrow } from "./matchers/throw_matcher.ts";
import { valueMatchers } from "./matchers/value_matchers.ts";
import { readPolling } from "./polling.ts";
import { fileMatchers } from "./matchers/file_snapshots.ts";
import { inlineMatchers } from "./matchers/inline_snapshots.ts";
import {
  addSnapshotSerializer,
  serializers,
  type SnapshotSerializer,
} from "../snapshots/formats/serializers.ts";
import type { CustomMatcher, Expect } from "./types.ts";
import type { Matcher, Modifiers } from "./verdict.ts";
import { noteSubject } from "./words.ts";

const ALIASES = {
  toThrowError: "toThrow",
  toBeCalled: "toHaveBeenCalled",
  toBeCalledTimes: "toHaveBeenCalledTimes",
  toBeCalledWith: "toHaveBeenCalledWith",
  lastCalledWith: "toHaveBeenLastCalledWith",
  nthCalledWith: "toHaveBeenNthCalledWith",
  toReturn: "toHaveReturned",
  toReturnTimes: "toHaveReturnedTimes",
  toReturnWith: "toHaveReturnedWith",
  lastReturnedWith: "toHaveLastReturnedWith",
  nthReturnedWith: "toHaveNthReturnedWith",
};

const RESERVED =
  `not resolves rejects received isNot promise modifiers place settled extend assertions
  hasAssertions`.split(/\s+/);

function extend(matchers: Record<string, CustomMatcher>): void {
  const added = Object.entries(matchers).map(([name, custom]) => {
    const isReserved = RESERVED.includes(name);
    if (typeof custom !== "function" || isReserved) {
      throw new TypeError(
        `Cannot add the matcher ${format(name)}: pass a function, under a name of its own.`,
      );
    }
    return [name, adapt(custom), custom.length <= 1] as const;
  });
  fileDeclarations().change(() => {
    const undos = added.flatMap(([name, matcher, needsNoArgument]) => {
      const undos = [Assertion.prototype, api, api.not].map((owner) => keepProperty(owner, name));
      addMatcher(name, matcher, needsNoArgument);
      addInsideValues(name, matcher);
      return undos;
    });
    return () => undos.forEach((undo) => undo());
  });
}

/** Returns a function that restores the property's current state. */
function keepProperty(owner: object, name: string): () => void {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  return () =>
    before ? Reflect.defineProperty(owner, name, before) : Reflect.deleteProperty(owner, name);
}

/** Adds to a list of testers or serializers, for the test file alone. */
function changeList<T>(list: T[], add: () => void): void {
  fileDeclarations().change(() => {
    const before = [...list];
    add();
    return () => list.splice(0, list.length, ...before);
  });
}

/** Registers a matcher as an asymmetric matcher too. */
function addInsideValues(name: string, matcher: Matcher): void {
  addAsymmetric(name, (isNot, args) => (value) => {
    const verdict = matcher.call({ isNot, promise: "" }, value, ...args);
    if ("pass" in verdict) return verdict.pass;
    throw new TypeError(
      `Cannot use expect.${name}() inside a value: it is async. Await it as a matcher.`,
    );
  });
}

/** Adds `expect[name]` and `expect.not[name]`. */
export function addAsymmetric(
  name: string,
  makeTest: (isNot: boolean, args: unknown[]) => (value: unknown) => boolean | undefined,
): void {
  for (const [owner, isNot] of [[api, false], [api.not, true]] as const) {
    const value = (...args: unknown[]): Asymmetric =>
      new Asymmetric(name, args, isNot, makeTest(isNot, args));
    defineValue(owner, name, value, true);
  }
}

function addEqualityTesters(testers: Tester[]): void {
  if (!Array.isArray(testers) || testers.some((tester) => typeof tester !== "function")) {
    throw new TypeError(
      `Cannot add the testers ${format(testers, 80)}: pass an array of functions.`,
    );
  }
  const added = [...testers];
  changeList(sharedTesters, () => sharedTesters.push(...added));
}

function checkedMessage(message: unknown): string | undefined {
  if (manner.readMessage) return manner.readMessage(message);
  if (message === undefined || typeof message === "string") return message;
  throw new TypeError(
    "Cannot expect two values: pass one, and chain a matcher such as toBe(). " +
      "A second argument is a message.",
  );
}

function start(received: unknown, modifiers: Modifiers | undefined): Assertion {
  const scope = manner.countsSubjects && currentScope();
  if (scope) scope.assertions++;
  const assertion = new Assertion(received, false, "", modifiers);
  return manner.present?.(assertion) as Assertion ?? assertion;
}

function soft(received: unknown, message?: string): Assertion {
  requireCase(soft, "report its failures");
  return start(received, { isSoft: true, message: checkedMessage(message) });
}

function poll(read: unknown, options?: { message?: string }): Assertion {
  const modifiers = { poll: readPolling(read, options), message: checkedMessage(options?.message) };
  return start(read, modifiers);
}

/** As in chai, it takes `(message)` or `(actual, expected, message)`. */
function fail(...args: unknown[]): never {
  const message = args.length > 1 ? args[2] : args[0];
  throw fromCaller(new AssertionError(String(message ?? "expect.fail()")), fail);
}

function unreachable(message?: string): never {
  const text = `expected${message ? ` "${message}"` : ""} not to be reached`;
  throw fromCaller(new AssertionError(text), unreachable);
}

const api = Object.assign(function expect(received: unknown, message?: string): Assertion {
  noteSubject(received);
  const modifiers = message === undefined ? undefined : { message: checkedMessage(message) };
  return start(received, modifiers);
}, {
  not: {} as Fields,
  extend,
  assertions,
  hasAssertions,
  soft,
  poll,
  fail,
  unreachable,
  addEqualityTesters,
  addSnapshotSerializer(serializer: SnapshotSerializer): void {
    changeList(serializers, () => addSnapshotSerializer(serializer));
  },
});

const matchers: Record<string, Matcher> = {
  ...valueMatchers,
  ...mockMatchers,
  toThrow,
  ...fileMatchers,
  ...inlineMatchers,
};
for (const [name, matcher] of Object.entries(matchers)) addMatcher(name, matcher);
for (const [alias, name] of Object.entries(ALIASES)) addMatcher(alias, matchers[name]!);
for (const name of ["toBeOneOf", "toSatisfy"]) addInsideValues(name, matchers[name]!);
for (const [name, makeTest] of Object.entries(asymmetricTests)) {
  addAsymmetric(name, (_, args) => makeTest(...args));
}

/**
 * Starts an assertion with one of Jest's matchers.
 *
 * ```ts
 * import { expect } from "rhum";
 *
 * expect({ id: 7, tags: ["a"] }).toEqual({ id: expect.any(Number), tags: ["a"] });
 * await expect(Promise.reject(new Error("no"))).rejects.toThrow("no");
 * ```
 */
export const expect: Expect = api as unknown as Expect;
