import { makeHookDeclarer, tree } from "../../bdd/suite_tree.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import { testFile } from "../../runner/test_file.ts";
import type { HookKind } from "../../runner/tree.ts";
import type { Callable } from "../../values/kinds.ts";
import { faultInTimeout } from "./declarer.ts";

/**
 * Makes the four functions that declare hooks.
 * @param adapt Makes a hook into what the engine calls.
 * @param dropsLate Whether a hook that is declared while a case runs is dropped, and is no error.
 */
export function makeHooks<Add>(
  adapt: (fn: Callable, timeout: number | undefined, kind: HookKind) => Callable,
  dropsLate = false,
): Record<HookKind, Add> {
  const make = (kind: HookKind): Add => {
    const add = makeHookDeclarer(kind);
    return tree.bind((fn: Callable, timeout?: number) => {
      const fault = faultInFunction(fn) ?? faultInTimeout(timeout);
      if (fault) tree.refuse(`declare the ${kind} hook`, fault);
      if (!dropsLate || !testFile.runs.isRunning) add(adapt(fn, timeout, kind));
    }) as Add;
  };
  return {
    beforeAll: make("beforeAll"),
    beforeEach: make("beforeEach"),
    afterEach: make("afterEach"),
    afterAll: make("afterAll"),
  };
}
