// The words of sinon-chai that Vitest has, as in `expect(spy).calledOnce`.

import { Assertion } from "../../expect/assertion.ts";
import { Object, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";

/** The words that assert as they are read, each with its matcher and that matcher's arguments. */
export const SPY_PROPERTIES: Record<string, [matcher: string, ...args: unknown[]]> = {
  called: ["toHaveBeenCalled"],
  calledOnce: ["toHaveBeenCalledOnce"],
  calledTwice: ["toHaveBeenCalledTimes", 2],
  calledThrice: ["toHaveBeenCalledTimes", 3],
};

const METHODS = {
  callCount: "toHaveBeenCalledTimes",
  calledWith: "toHaveBeenCalledWith",
  calledOnceWith: "toHaveBeenCalledExactlyOnceWith",
  returned: "toHaveReturnedWith",
  returnedWith: "toHaveReturnedWith",
  returnedTimes: "toHaveReturnedTimes",
  calledBefore: "toHaveBeenCalledBefore",
  calledAfter: "toHaveBeenCalledAfter",
};

/** Adds them to every assertion. */
export function addSpyWords(): void {
  for (const [word, [matcher, ...args]] of Object.entries(SPY_PROPERTIES)) {
    Object.defineProperty(Assertion.prototype, word, {
      get(this: Assertion) {
        return Reflect.get(this, matcher).apply(this, args);
      },
      configurable: true,
    });
  }
  for (const [word, matcher] of Object.entries(METHODS)) {
    defineValue(Assertion.prototype, word, function (this: Assertion, ...args: unknown[]) {
      return Reflect.get(this, matcher).apply(this, args);
    });
  }
}
