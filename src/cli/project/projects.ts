// Reads and checks the "rhum" key of the configs.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { SCRIPT } from "../../runtime/extensions.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";
import type { Flag } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { shortPath } from "../system/paths.ts";
import { type ConfigFile, findConfigs, type Json } from "./config_files.ts";

/** A folder that has settings. */
export interface Project extends ProjectSettings {
  /** The `test.include` of its config. */
  include?: string[];
  /** Its `exclude` and `test.exclude`. */
  exclude: string[];
}

type Derived =
  | "options"
  | "domOptions"
  | "domFrom"
  | "root"
  | "isRoot"
  | "isImplicit"
  | "isEdge"
  | "aliases"
  | "envFiles";
type Rule = [wanted: string, accepts: (value: unknown) => boolean];

const oneOf = (...values: unknown[]): Rule => [
  values.map((value) => JSON.stringify(value)).join(" or "),
  (value) => values.includes(value),
];
const MODULES: Rule = [
  "a module's specifier, or a list of them",
  (value) => [value].flat().every((each) => typeof each === "string" && each !== ""),
];
const RULES: Record<Exclude<keyof ProjectSettings, Derived>, Rule> = {
  setup: MODULES,
  dom: oneOf("jsdom", "happy-dom", false),
  globals: oneOf(true, false),
  clearMocks: oneOf(true, false),
  resetMocks: oneOf(true, false),
  timeout: [
    "a whole number of milliseconds",
    (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 31,
  ],
  compat: oneOf("vitest", "jest", false),
  globalSetup: MODULES,
};

function readSettings({ path, json }: ConfigFile, imports: Json): Partial<ProjectSettings> {
  const { rhum: given = {} } = json;
  const refuse = (what: string, fault: string): never => {
    throw new UsageError(`Cannot use ${what} in ${shortPath(urlOfPath(path))}: ${fault}.`);
  };
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    refuse('"rhum"', `it is ${JSON.stringify(given)}. Make it an object of settings`);
  }
  for (const [key, value] of Object.entries(given)) {
    const what = `the setting ${JSON.stringify(key)}`;
    if (!Object.hasOwn(RULES, key)) {
      refuse(what, `there is none. Use ${Object.keys(RULES).join(", ")}`);
    }
    const [wanted, accepts] = RULES[key as keyof typeof RULES];
    if (!accepts(value)) refuse(what, `it is ${JSON.stringify(value)}. Make it ${wanted}`);
  }

  const locate = (specifier: string): string => {
    const file = resolve(dirname(path), specifier);
    if (/^[\w+.-]{2,}:/.test(specifier)) return specifier;
    if (SCRIPT.test(file) && existsSync(file)) return urlOfPath(file);
    if (/^\.{0,2}[\\/]/.test(specifier)) {
      refuse(
        `the set-up module ${specifier}`,
        "there is no such script. Write its path from that file",
      );
    }
    // The module that imports it is in no folder, so package.json does not apply to it.
    const isMapped = Object.keys(imports).some((key) =>
      `${specifier}/`.startsWith(key.replace(/\/?$/, "/"))
    );
    return isMapped ? specifier : `npm:${specifier}`;
  };
  const settings = { ...given };
  for (const key of ["setup", "globalSetup"]) {
    if (key in given) settings[key] = [given[key]].flat().map(locate);
  }
  return settings;
}

/** The folders that have settings, innermost first. A member's keys replace those of the root, but its `globalSetup` adds to the root's. */
export async function readProjects(flags: readonly Flag[]): Promise<Project[]> {
  const [root, ...members] = await findConfigs(flags);
  const imports: Json = { ...root?.json.imports };
  const shared = root && readSettings(root, imports);
  const configs = [...members, ...root ? [root] : []]
    .filter(({ json }) => json.rhum !== undefined || root!.json.rhum !== undefined);
  const projects = configs.map((config): Project => ({
    setup: [],
    ...shared,
    ...readSettings(config, imports),
    root: new URL(".", urlOfPath(config.path)).href,
    isRoot: config === root,
    include: Array.isArray(config.json.test?.include) ? config.json.test.include : undefined,
    exclude: [config.json.exclude, config.json.test?.exclude].flat().filter((each) =>
      typeof each === "string"
    ),
  }));
  for (const [i, project] of projects.entries()) {
    project.globalSetup = [
      ...new Set([shared?.globalSetup ?? [], project.globalSetup ?? []].flat()),
    ];
    if (!project.compat) continue;
    const { packageAliases } = await import("./package_aliases.ts");
    project.aliases = { ...packageAliases(root!), ...packageAliases(configs[i]!) };
    if (project.compat !== "vitest") continue;
    project.envFiles = (await import("./vite_env.ts")).readEnvFiles(dirname(configs[i]!.path));
  }
  return projects.sort((a, b) => b.root.length - a.root.length);
}

/** A line for a project that has another runner's config, and no settings. */
export function hintAtInit(): string {
  const config = readdirSync(".").find((name) => {
    if (/^(vitest|jest)\.(config|workspace)\.(json|[cm]?[jt]s)$/.test(name)) return true;
    try {
      if (name === "package.json") return JSON.parse(readFileSync(name, "utf8")).jest;
      return /^vite\.config\.[cm]?[jt]s$/.test(name) &&
        /\btest\s*:/.test(readFileSync(name, "utf8"));
    } catch {
      return false; // A hint is no reason to stop the run.
    }
  });
  return config ? `Found ${config}. To run its suite on Rhum, first run rhum --init.\n` : "";
}
