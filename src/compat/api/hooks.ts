import { makeHookDeclarer, tree } from "../../bdd/suite_tree.ts";
import { faultInFunction } from "../../runner/callback_faults.ts";
import type { HookKind } from "../../runner/tree.ts";
import type { Callable } from "../../values/kinds.ts";
import { faultInTimeout } from "./declarer.ts";

/** Makes the four functions that declare hooks. `adapt` makes a hook into what the engine calls. */
export function makeHooks<Add>(
  adapt: (fn: Callable, timeout: number | undefined, kind: HookKind) => Callable,
): Record<HookKind, Add> {
  const make = (kind: HookKind): Add => {
    const add = makeHookDeclarer(kind);
    return tree.bind((fn: Callable, timeout?: number) => {
      const fault = faultInFunction(fn) ?? faultInTimeout(timeout);
      if (fault) tree.refuse(`declare the ${kind} hook`, fault);
      add(adapt(fn, timeout, kind));
    }) as Add;
  };
  return {
    beforeAll: make("beforeAll"),
    beforeEach: make("beforeEach"),
    afterEach: make("afterEach"),
    afterAll: make("afterAll"),
  };
}
