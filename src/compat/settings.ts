// The settings that mean the same in an isolate and in a page.

import { clearAllMocks, resetAllMocks } from "../doubles/functions/fn.ts";
import { faultInOptions } from "../runner/options.ts";
import { setupHooks } from "../runner/setup_hooks.ts";
import type { ProjectSettings } from "../runtime/protocol.ts";

/** Throws if this runtime cannot follow them. */
export function checkSettings({ timeout }: ProjectSettings): void {
  const fault = faultInOptions({ timeout });
  if (fault) throw new Error(`Cannot use the settings: ${fault}`);
}

/** Applies `resetMocks` or `clearMocks`. */
export function resetMocksAsSet(project: ProjectSettings): void {
  const reset = project.resetMocks ? resetAllMocks : project.clearMocks && clearAllMocks;
  if (reset) setupHooks.beforeEach.push({ fn: reset, place: "the settings" });
}
