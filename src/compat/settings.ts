// The settings that mean the same in an isolate and in a page.

import { clearAllMocks, resetAllMocks } from "../doubles/functions/fn.ts";
import { faultInOptions } from "../runner/options.ts";
import { setupHooks } from "../runner/setup_hooks.ts";
import { Error } from "../runtime/globals.ts";
import type { ProjectSettings } from "../runtime/protocol.ts";
import { runningCases } from "../scope/call_order.ts";

/** Throws if this runtime cannot follow them. */
export function checkSettings({ timeout }: ProjectSettings): void {
  const fault = faultInOptions({ timeout });
  if (fault) throw new Error(`Cannot use the settings: ${fault}`);
}

/** Applies `resetMocks` or `clearMocks`. */
export function resetMocksAsSet(project: ProjectSettings): void {
  const reset = project.resetMocks ? resetAllMocks : project.clearMocks && clearAllMocks;
  // A case that overlaps others must not wipe the calls that they are about to check.
  const fn = (): unknown => runningCases() > 1 || (reset as () => void)();
  if (reset) setupHooks.beforeEach.push({ fn, place: "the settings" });
}
