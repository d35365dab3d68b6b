import Module from "node:module";
import type { Untyped } from "./installed.ts";

/**
 * Before Jest 30, a config or a global set-up is imported only if `require` has failed with the code
 * of a Node that could require no ES module. One with a top-level await now fails with another.
 */
export function useOldRequireCode(): void {
  const { _load } = Module as Untyped;
  (Module as Untyped)._load = function (this: unknown, ...args: unknown[]): unknown {
    try {
      return _load.apply(this, args);
    } catch (error: Untyped) {
      if (error?.code === "ERR_REQUIRE_ASYNC_MODULE") error.code = "ERR_REQUIRE_ESM";
      throw error;
    }
  };
}
