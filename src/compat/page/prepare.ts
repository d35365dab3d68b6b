// Applies the project's settings in a page. A generated entry module runs it before the test file.

import { takeSetupHooks } from "../../bdd/suite_tree.ts";
import { deno } from "../../runtime/deno_core.ts";
import { globalThis, Object, Reflect, Symbol } from "../../runtime/globals.ts";
import {
  commandSettings,
  PAGE_VARIABLES_KEY,
  type PageFile,
  type ProjectSettings,
} from "../../runtime/protocol.ts";
import { collect } from "../api/collection.ts";
import { follow } from "../api/follow.ts";
import { runner as jest } from "../jest/runner.ts";
import { prepareExpect } from "../prepare_expect.ts";
import { checkSettings, resetMocksAsSet } from "../settings.ts";
import { loadedPackages } from "../vitest/packages.ts";
import { runner as vitest } from "../vitest/runner.ts";

export { ownGlobals } from "../own_globals.ts";
/** `takeSetupHooks` follows the set-up modules, and `collect` the test file. */
export { collect, takeSetupHooks };

/** @param packages Those that come with Vitest, by name. A page cannot load one on first use. */
export function prepare(
  project: ProjectSettings,
  pageFile: PageFile,
  packages: Record<string, object>,
  variables: Record<string, string>,
): void {
  Object.assign(commandSettings(), { project, pageFile });
  checkSettings(project);
  Reflect.set(globalThis, Symbol.for(PAGE_VARIABLES_KEY), variables);
  if (project.compat) {
    for (const name in packages) loadedPackages.set(name, { ...packages[name] });
    follow(project.compat === "jest" ? jest : vitest, false);
    // The page sends what `-u` has collected after each case, and these are known only at the end.
    prepareExpect(project.compat, (report) => deno.test.afterAll(() => report()));
  }
  resetMocksAsSet(project);
}
