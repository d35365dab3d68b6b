// Points the old runner's specifier at the copy of Rhum that is running.

import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { OWN_SOURCE, ownModule } from "../../runtime/own_source.ts";
import type { Json } from "../project/config_files.ts";
import { SPECIFIERS } from "../project/link_runner.ts";
import { holds, installed, pathOf, shellWord } from "../system/files.ts";
import { urlFrom } from "./import_map.ts";
import type { Runner } from "./suite.ts";

/** The bare imports of a checkout. */
const DEPENDENCIES = {
  "@sinonjs/fake-timers": "npm:@sinonjs/fake-timers@15.5.0",
  "@std/assert": "npm:deno-std@1.4.0/assert/mod.js",
  "@std/fmt/colors": "npm:deno-std@1.4.0/fmt/colors.js",
};

/** The entries for the config in `root`, how to start this copy, and what it still needs. */
export function ownImports(
  root: string,
  runners: Runner[],
): { imports: Json; scopes?: Json; command: string; advice?: string } {
  const home = pathOf(fileURLToPath(new URL("..", OWN_SOURCE)));
  const local = installed(root, "rhum");
  const isInstalled = !!local && pathOf(realpathSync(local)) === home;
  const isCheckout = ownModule("cli/main").endsWith(".ts");
  const near = (url: string): string =>
    holds(root, home) ? urlFrom(root, fileURLToPath(url)) + (url.endsWith("/") ? "/" : "") : url;
  const imports = Object.fromEntries(runners.map((runner) => [
    SPECIFIERS[runner],
    isInstalled && !isCheckout
      ? `npm:rhum/${runner}`
      : near(ownModule("compat/prepare").replace(/prepare(?=\.\w+$)/, `${runner}/mod`)),
  ]));
  const main = fileURLToPath(ownModule("cli/main"));
  const word = shellWord(main);
  if (!isCheckout) {
    return {
      imports,
      command: isInstalled ? "npx rhum" : `node ${word}`,
      advice: home.includes("/_npx/")
        ? 'This copy of Rhum is in npx\'s cache, which does not last. Install Rhum in the project, remove its entry from "imports" and run --init again.'
        : undefined,
    };
  }
  return {
    imports,
    scopes: { [near(OWN_SOURCE)]: DEPENDENCIES },
    command: `deno run -A ${word}`,
    // A project that manages its own node_modules keeps Deno from fetching packages.
    advice: installed(home, "deno-std") || installed(root, "deno-std")
      ? undefined
      : `Rhum's checkout needs its packages. Run npm install --ignore-scripts in ${home}.`,
  };
}
