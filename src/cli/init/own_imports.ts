// Points the old runner's specifier at the copy of Rhum that is running.

import { realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { OWN_SOURCE, ownModule } from "../../runtime/own_source.ts";
import type { Runner } from "../../runtime/protocol.ts";
import type { Json } from "../project/config_files.ts";
import { SPECIFIERS } from "../project/link_runner.ts";
import { holds, installed, pathOf, shellWord } from "../system/files.ts";
import { urlFrom } from "./import_map.ts";

/** The bare imports of a checkout. */
const DEPENDENCIES = {
  "@sinonjs/fake-timers": "npm:@sinonjs/fake-timers@15.5.0",
  "@std/assert": "npm:deno-std@1.4.0/assert/mod.js",
  "@std/fmt/colors": "npm:deno-std@1.4.0/fmt/colors.js",
};

/** How a project reaches this copy. */
export interface OwnImports {
  imports: Json;
  /** The `scopes` for the config in a folder. */
  scopesIn(folder: string): Json | undefined;
  command: string;
  /** What the copy still needs. */
  advice?: string;
}

/** @param root The folder whose config gets the `imports`. */
export function ownImports(root: string, runners: Runner[]): OwnImports {
  const home = pathOf(fileURLToPath(new URL("..", OWN_SOURCE)));
  const local = installed(root, "rhum");
  const isInstalled = !!local && pathOf(realpathSync(local)) === home;
  const isCheckout = ownModule("cli/main").endsWith(".ts");
  const near = (url: string, folder = root): string =>
    holds(folder, home)
      ? urlFrom(folder, fileURLToPath(url)) + (url.endsWith("/") ? "/" : "")
      : url;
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
      scopesIn: () => undefined,
      command: isInstalled ? "npx rhum" : `node ${word}`,
      advice: home.includes("/_npx/")
        ? 'This copy of Rhum is in npx\'s cache, which does not last. Install Rhum in the project, remove its entry from "imports" and run --init again.'
        : undefined,
    };
  }
  return {
    imports,
    scopesIn: (folder) => ({ [near(OWN_SOURCE, folder)]: DEPENDENCIES }),
    command: `deno run -A ${word}`,
    // A project that manages its own node_modules keeps Deno from fetching packages.
    advice: installed(home, "deno-std") || installed(root, "deno-std")
      ? undefined
      : `Rhum's checkout needs its packages. Run npm install --ignore-scripts in ${home}.`,
  };
}
