import { commandSettings } from "../../runtime/protocol.ts";
import { inject as injectOwn } from "../../scope/inject.ts";
import { hasToolchain } from "../options.ts";

/** Whether the config or a global set-up provided a value of this name. */
export function isProvided(name: string): boolean {
  return !!commandSettings().provided?.some((each) => each.name === name);
}

/** Gives such a value. Under `--vitest`, any other is `undefined`. */
export const inject: typeof injectOwn = (name) =>
  hasToolchain() && !isProvided(name) ? undefined as never : injectOwn(name);
