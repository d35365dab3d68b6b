/**
 * Vitest's names and defaults, on Rhum's engines. `rhum --init` maps `vitest` to this module.
 *
 * @module
 */

import { expect as ownExpect } from "../../expect/expect.ts";
import { Error, Object } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { faultInTimeout, makeDeclarer } from "../api/declarer.ts";
import { stateMembers } from "../api/expect_state.ts";
import { makeHooks } from "../api/hooks.ts";
import { configure, type FileConfig, requireCommand } from "../api/runner.ts";
import { closed, unsupported } from "../api/unsupported.ts";
import { viMembers } from "../mocks/members.ts";
import { viModuleMembers } from "../modules/members.ts";
import { adaptHook } from "./context.ts";
import { addChaiWords, lazy } from "./packages.ts";
import { runner } from "./runner.ts";
import type { AddListener, ExpectStatic, Suite, Test, Untyped } from "./types.ts";

export { onTestFailed, onTestFinished } from "./context.ts";
export type { CustomMatchers } from "../../expect/types.ts";
export type { Assertion, ExpectStatic, TestContext, TestOptions } from "./types.ts";
export type {
  Mock,
  MockContext,
  Mocked,
  MockedClass,
  MockedFunction,
  MockedObject,
  MockInstance,
  MockResult,
} from "../mocks/types.ts";

requireCommand("vitest");
addChaiWords();

/** Declares a group. Its body runs when the one around it has ended, and may be async. */
export const describe: Suite = makeDeclarer(runner, "suite") as Suite;
/** Declares a case. */
export const test: Test = makeDeclarer(runner, "case") as Test;
export { describe as suite, test as it };

const hooks = makeHooks<AddListener>(adaptHook);
/** Runs before a group's first case. A function that it returns runs after the last. */
export const beforeAll: (fn: () => unknown, timeout?: number) => void = hooks.beforeAll;
/** Runs after a group's last case, last first. */
export const afterAll: (fn: () => unknown, timeout?: number) => void = hooks.afterAll;
/** Runs before each case. A function that it returns runs after that case. */
export const beforeEach: AddListener = hooks.beforeEach;
/** Runs after each case, last first. */
export const afterEach: AddListener = hooks.afterEach;

/** Rhum's `expect`, with Vitest's additions. */
export const expect: ExpectStatic = Object.assign(ownExpect, stateMembers(" > "), {
  assert: lazy("chai", "assert"),
  element: unsupported("expect.element"),
}) as unknown as ExpectStatic;

/** The chai package. */
export const chai: Untyped = lazy("chai");
/** chai's `assert`. */
export const assert: Untyped = lazy("chai", "assert");
/** chai's `should`. */
export const should: Untyped = lazy("chai", "should");
/** That of the expect-type package. As in `vitest run`, it checks nothing at run time. */
export const expectTypeOf: Untyped = lazy("expect-type", "expectTypeOf");
/** Has the type checker verify that a value is a `T`. */
export function assertType<T>(_value: T): void {}

const UNSET = { testTimeout: undefined, hookTimeout: undefined, allowOnly: undefined };

interface ConfigMembers {
  /** Changes the settings of what this file declares from now on. */
  setConfig(config: Omit<FileConfig, "retry">): void;
  /** Undoes that. */
  resetConfig(): void;
}

const configMembers: ConfigMembers = {
  setConfig(config) {
    const unknown = Object.keys(config).find((key) => !Object.hasOwn(UNSET, key));
    const fault = unknown
      ? `Rhum cannot set ${format(unknown)}. Use ${Object.keys(UNSET).join(", ")}.`
      : faultInTimeout(config.testTimeout) ?? faultInTimeout(config.hookTimeout);
    if (fault) throw new Error(`Cannot call vi.setConfig(): ${fault}`);
    configure({ ...config });
  },
  resetConfig: () => configure(UNSET),
};

type Members = typeof viMembers & typeof viModuleMembers & ConfigMembers;

/** Mocks, timers, stubs and module mocks. */
export const vi: Members = closed("vi", {
  ...viMembers,
  ...viModuleMembers,
  ...configMembers,
}) as Members;
export { vi as vitest };
export { inject } from "../../scope/inject.ts";

type Unsupported = (...args: unknown[]) => never;
/** Not supported: using it is an error. */
export const bench: Unsupported = unsupported("bench"),
  aroundAll: Unsupported = unsupported("aroundAll"),
  aroundEach: Unsupported = unsupported("aroundEach"),
  createExpect: Unsupported = unsupported("createExpect"),
  recordArtifact: Unsupported = unsupported("recordArtifact");
