// Where the members of `expect` itself accept more on the installed runner than in Rhum.

import { addAsymmetric, expect } from "../../expect/expect.ts";
import { asymmetricTests } from "../../expect/matchers/asymmetric.ts";
import type { CustomMatcher } from "../../expect/types.ts";
import { setupHooks } from "../../runner/setup_hooks.ts";
import { Array, globalThis, Map, Object, Proxy, Symbol } from "../../runtime/globals.ts";
import { commandSettings, type Runner } from "../../runtime/protocol.ts";
import { defineValue } from "../../scope/patcher.ts";
import { currentScope, type Task } from "../../scope/scope.ts";
import { equals } from "../../values/equal.ts";
import { type Callable, type Fields, isObject, keysOf } from "../../values/kinds.ts";
import { stateMembers } from "../api/expect_state.ts";
import { closed } from "../api/unsupported.ts";
import { isBefore } from "../options.ts";

/** Libraries such as jest-when reach the state of `expect` through these globals. */
function exposeState(runner: Runner): void {
  const { getState, setState } = stateMembers(runner);
  const state = new Proxy({}, {
    get: (_, key: string) => getState()[key],
    set: (_, key: string, value) => (setState({ [key]: value }), true),
  });
  const matchers = closed("the table of matchers", {});
  defineValue(globalThis, Symbol.for("$$jest-matchers-object"), { state, matchers });
  if (runner === "vitest") defineValue(globalThis, Symbol.for("expect-global"), expect);
}

/** Outside a case, Jest keeps a count of assertions for the next one, and Vitest forgets it. */
function allowCountsOutside(runner: Runner): void {
  const waiting = new Map<unknown, Task[]>();
  for (const name of ["assertions", "hasAssertions"] as const) {
    const demandCount = expect[name] as Callable;
    expect[name] = (...args: unknown[]): void => {
      if (currentScope()?.testCase) return demandCount(...args);
      if (runner === "vitest") return;
      const { sharedFile } = commandSettings();
      waiting.set(sharedFile, [...waiting.get(sharedFile) ?? [], () => demandCount(...args)]);
    };
  }
  const fn = (): void =>
    waiting.get(commandSettings().sharedFile)?.splice(0).forEach((task) => task());
  if (runner === "jest") setupHooks.beforeEach.push({ fn, place: "expect.assertions" });
}

/** A package's namespace, given as the matchers, may hold its `default` too. */
function allowOtherExports(): void {
  const { extend } = expect;
  expect.extend = (matchers: Record<string, CustomMatcher>): void =>
    extend(
      Object.fromEntries(Object.entries(matchers).filter(([, each]) => typeof each === "function")),
    );
}

/** `objectContaining` for the runners in which an array, a function or a string has properties too. */
function containing(sample: Fields): (value: unknown) => boolean | undefined {
  const test = asymmetricTests.objectContaining!(sample);
  return (value) =>
    isObject(value) && !Array.isArray(value)
      ? test(value)
      : keysOf(sample).every((key) =>
        !!value && key in Object(value) && equals((value as Fields)[key], sample[key])
      );
}

/** Changes those members. */
export function adaptStatics(runner: Runner): void {
  exposeState(runner);
  allowCountsOutside(runner);
  if (runner === "vitest" || isBefore("jest", 28)) allowOtherExports();
  if (runner === "vitest" || isBefore("jest", 30)) {
    addAsymmetric("objectContaining", (_, [sample]) => containing(sample as Fields));
  }
}
