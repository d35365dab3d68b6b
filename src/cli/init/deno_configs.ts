// Works out what each Deno config must hold, and the modules that go with them.

import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { configIn, type Json, membersOf, readJson } from "../project/config_files.ts";
import { holds, pathFrom, pathOf } from "../system/files.ts";
import { shownPath } from "../system/paths.ts";
import { coverageConfig } from "./coverage_config.ts";
import { DEFAULT_TIMEOUT, folderConfig } from "./folder_config.ts";
import type { OwnImports } from "./own_imports.ts";
import { GLOBAL_SETUP, globalSetupModule, SETUP } from "./setup_modules.ts";
import type { Notes, Origin } from "./suite.ts";

/** What code written for Node and a bundler takes for granted. */
export const UNSTABLE: string[] = [
  "sloppy-imports",
  "detect-cjs",
  "bare-node-builtins",
  "node-globals",
  "unsafe-proto",
];

/** A member's value for each setting that it must not take from the root. */
const UNSET: Json = {
  dom: false,
  globals: false,
  clearMocks: false,
  resetMocks: false,
  setup: [],
  timeout: DEFAULT_TIMEOUT,
};

/** What is to be written. */
export interface Plan {
  /** What to add to the config of each folder. */
  configs: Map<string, Json>;
  /** The text of each generated module, by its path. */
  modules: Map<string, string>;
}

/** The root of the workspace that has this folder as a member, if there is one. */
async function workspaceAbove(member: string, folder = member): Promise<string | undefined> {
  const parent = dirname(folder);
  if (parent === folder) return;
  const members = await membersOf(parent, await readJson(configIn(parent) ?? ""));
  return members.some((each) => pathOf(each) === member) ? parent : workspaceAbove(member, parent);
}

/** The global set-ups that the config of a folder must run. A runner runs its root config's only once. */
function globalSetupsOf(
  folder: string,
  origins: Origin[],
  top: string,
): Parameters<typeof globalSetupModule>[1] {
  return origins.flatMap(({ runner, projects, globalSetup: shared, ...origin }) => {
    const roots = new Set(projects.map(({ root }) => root));
    const home = roots.size === 1 ? [...roots][0] : roots.has(origin.folder) ? origin.folder : top;
    const own = projects.filter(({ root }) => root === folder).map(({ globalSetup }) => ({
      runner,
      provided: globalSetup.provided,
      modules: globalSetup.modules.filter((path) => !shared.modules.includes(path)),
      teardowns: globalSetup.teardowns.filter((path) => !shared.teardowns.includes(path)),
    }));
    return folder === home ? [{ runner, ...shared }, ...own] : own;
  });
}

/** @param files Every script below `top`. */
export async function planConfigs(
  top: string,
  origins: Origin[],
  files: string[],
  own: OwnImports,
  notes: Notes,
): Promise<Plan> {
  const suites = origins.flatMap(({ projects }) => projects);
  const wanted = suites.flatMap((suite) => suite.files);
  const roots = [...new Set([...suites.map(({ root }) => root), top])]
    .sort((a, b) => b.length - a.length);
  const members = roots.filter((root) => root !== top).sort();
  const { configs, modules }: Plan = { configs: new Map(), modules: new Map() };
  for (const root of roots) {
    const here = suites.filter((suite) => suite.root === root);
    const variables = Object.assign(
      {},
      ...origins.filter(({ folder, projects }) =>
        folder === root || projects.some((suite) => suite.root === root)
      ).map((origin) => origin.variables),
    );
    // A global set-up must see the script's variables, and may change them for the tests.
    const globalSetup = globalSetupModule(root, globalSetupsOf(root, origins, top), variables);
    const inside = files.filter((file) => roots.find((each) => holds(each, file)) === root);
    const { json, setup } = here.length > 0
      ? folderConfig(here, inside, wanted, globalSetup ? {} : variables, top, notes)
      : { json: { rhum: { compat: suites[0]!.runner }, test: { include: [] } } as Json, setup: "" };
    configs.set(root, json);
    if (setup) modules.set(`${root}/${SETUP}`, setup);
    if (!globalSetup) continue;
    modules.set(`${root}/${GLOBAL_SETUP}`, globalSetup);
    json.rhum.globalSetup = [`./${GLOBAL_SETUP}`];
  }

  const main = configs.get(top)!;
  for (const member of members) {
    notes.other.add(
      `${shownPath(member)}: not the tests' working directory, unless you run Rhum there`,
    );
    for (const key in UNSET) if (key in main.rhum) configs.get(member)!.rhum[key] ??= UNSET[key];
  }
  main.imports = { ...main.imports, ...own.imports };
  main.coverage = coverageConfig(origins, top, notes);

  // Deno reads these only at the root of a workspace.
  const outer = await workspaceAbove(top);
  const home = outer ?? top;
  if (outer) {
    notes.other.add(
      `${shownPath(outer)} is the workspace's root, so it has the keys that Deno reads only there.`,
    );
    if (main.rhum.globalSetup && members.length > 0) {
      notes.lost.add(`${GLOBAL_SETUP}: it runs only beside a test that is in no inner project`);
    }
  }
  configs.set(home, {
    ...configs.get(home),
    scopes: own.scopesIn(home),
    workspace: members.length > 0
      ? [...outer ? [top] : [], ...members].map((each) => pathFrom(home, each))
      : undefined,
    unstable: UNSTABLE,
    nodeModulesDir: "manual",
    lock: existsSync(`${home}/deno.lock`) ? undefined : false,
  });
  return { configs, modules };
}
