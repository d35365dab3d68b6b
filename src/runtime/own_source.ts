import { URL } from "./globals.ts";

const isBuilt = !import.meta.url.endsWith(".ts");

/** The URL of the folder that holds Rhum's code: `src/` in a checkout, or `dist/` in a package. */
export const OWN_SOURCE: string = isBuilt
  ? import.meta.url.slice(0, import.meta.url.lastIndexOf("/dist/") + "/dist/".length)
  : new URL("..", import.meta.url).href;

/** The URL of a module under `src/` that is an entry point. The build bundles each apart. */
export function ownModule(
  path:
    | "cli/main"
    | "cli/run/setup_process/main"
    | `isolate/${"start" | "take_results" | "run_job" | "find_ties" | "shared/main"}`
    | "toolchains/main"
    | "compat/module_runner/link_worker"
    | `compat/${"jest" | "vitest"}/${"mod" | "globals"}`
    | "compat/page/prepare"
    | "compat/prepare"
    | "fakes/modules/preload"
    | "browser/bundling/main"
    | "browser/page/main"
    | "browser/host/test_isolate",
): string {
  return isBuilt ? `${OWN_SOURCE}src/${path}.js` : `${OWN_SOURCE}${path}.ts`;
}
