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
import { configure, type FileConfig, requireCommand } from "../api/runner.ts";
import { closed, unsupported } from "../api/unsupported.ts";
import { viMembers } from "../mocks/members.ts";
import { viModuleMembers } from "../modules/members.ts";
import { hasToolchain, runnerOptions } from "../options.ts";
import { customSnapshots } from "../snapshots/snapshot_state.ts";
import { makeViHooks } from "./hooks.ts";
import { addChaiWords, lazy } from "./packages.ts";
import { runner } from "./runner.ts";
import type { AddAround, AddListener, ExpectStatic, Suite, Test, Untyped } from "./types.ts";

export { onTestFailed, onTestFinished } from "./tries.ts";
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

const hooks = makeViHooks<AddListener & AddAround>();
/** Runs before a group's first case. A function that it returns runs after the last. */
export const beforeAll: (fn: () => unknown, timeout?: number) => void = hooks.beforeAll;
/** Runs after a group's last case, last first. */
export const afterAll: (fn: () => unknown, timeout?: number) => void = hooks.afterAll;
/** Runs before each case. A function that it returns runs after that case. */
export const beforeEach: AddListener = hooks.beforeEach;
/** Runs after each case, last first. */
export const afterEach: AddListener = hooks.afterEach;
/** Wraps a group with its hooks, or each of its cases with theirs. It must await its first argument. */
export const aroundAll: AddAround = hooks.aroundAll, aroundEach: AddAround = hooks.aroundEach;

/** Rhum's `expect`, with Vitest's additions. */
export const expect: ExpectStatic = Object.assign(ownExpect, stateMembers("vitest"), {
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

const SETTABLE = [
  "testTimeout",
  "hookTimeout",
  "allowOnly",
  "clearMocks",
  "mockReset",
  "restoreMocks",
  "unstubEnvs",
  "unstubGlobals",
  "fakeTimers",
  "maxConcurrency",
  "sequence",
] as const;

type Settable = Pick<FileConfig, typeof SETTABLE[number]>;

interface ConfigMembers {
  /** Changes the settings of what this file declares from now on. */
  setConfig(config: Settable): void;
  /** Undoes that. */
  resetConfig(): void;
}

const configMembers: ConfigMembers = {
  setConfig(config) {
    // Under the `compat` setting, nothing acts on the others.
    const known: readonly string[] = hasToolchain() ? SETTABLE : SETTABLE.slice(0, 3);
    const unknown = Object.keys(config).find((key) => !known.includes(key));
    const fault = unknown
      ? `Rhum cannot set ${format(unknown)}. Use ${known.join(", ")}.`
      : faultInTimeout(config.testTimeout) ?? faultInTimeout(config.hookTimeout);
    if (fault) throw new Error(`Cannot call vi.setConfig(): ${fault}`);
    configure({ ...config });
  },
  resetConfig: () =>
    configure(Object.fromEntries(SETTABLE.map((key) => [key, runnerOptions()[key]]))),
};

type Members = typeof viMembers & typeof viModuleMembers & ConfigMembers;

/** Mocks, timers, stubs and module mocks. */
export const vi: Members = closed("vi", {
  ...viMembers,
  ...viModuleMembers,
  ...configMembers,
}) as Members;
export { vi as vitest };
export { inject } from "./inject.ts";
/** Snapshot matchers for a custom matcher to call. */
export const Snapshots: Untyped = closed("Snapshots", customSnapshots) as unknown as Untyped;

/** Gives `expect`, which always knows the running case. */
export function createExpect(): ExpectStatic {
  return expect;
}

type Unsupported = (...args: unknown[]) => never;
/** Not supported: using it is an error. */
export const bench: Unsupported = unsupported("bench"),
  BenchmarkRunner: Unsupported = unsupported("BenchmarkRunner"),
  EvaluatedModules: Unsupported = unsupported("EvaluatedModules"),
  TestRunner: Unsupported = unsupported("TestRunner"),
  getRunningMode: Unsupported = unsupported("getRunningMode"),
  isFirstRun: Unsupported = unsupported("isFirstRun"),
  isWatchMode: Unsupported = unsupported("isWatchMode"),
  runOnce: Unsupported = unsupported("runOnce"),
  recordArtifact: Unsupported = unsupported("recordArtifact");
