import { existsSync, realpathSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import type { HostOptions } from "../../../browser/host/host.ts";
import type { ProjectSettings } from "../../../runtime/protocol.ts";
import { findFlag, type Flag, hasFlag } from "../../arguments/arguments.ts";
import { projectImportMap } from "../../project/import_map.ts";
import { type ConfigFile, configIn, findConfigs } from "../../project/config_files.ts";

/** The nearest folder that Deno takes for a project's. */
function projectFolder(): string {
  for (let folder = Deno.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    if (configIn(folder) || existsSync(join(folder, "package.json"))) return folder;
  }
  return Deno.cwd();
}

/** What the bundler needs of the user's flags and configs. */
export async function bundleSettings(
  flags: Flag[],
  projects: readonly ProjectSettings[] = [],
): Promise<HostOptions["imports"]> {
  const given = flags.filter(({ name }) => name === "--conditions").map(({ value }) => value);
  const conditions = given.length > 0 ? given.join() : Deno.env.get("DENO_CONDITIONS") ?? "";
  const [config, ...members] = await findConfigs(flags);
  const isChosen = config && (findFlag(flags, "--config") || members.length > 0);
  const root = isChosen ? dirname(config.path) : projectFolder();
  const isUnusual = hasFlag(flags, "--no-config") || (isChosen && configIn(root) !== config.path);
  const optionsOf = ({ json }: Partial<ConfigFile> = {}): object => ({
    ...config?.json.compilerOptions,
    ...json?.compilerOptions,
  });
  const byFolder = members.map((each) => ({
    folder: realpathSync(dirname(each.path)) + sep,
    options: optionsOf(each),
  }))
    .sort((a, b) => b.folder.length - a.folder.length);
  return {
    aliases: Object.assign({}, ...projects.map(({ aliases }) => aliases).reverse()),
    flags: flags.filter(({ name }) => name !== "--conditions")
      .map(({ name, value }) => value === undefined ? name : `${name}=${value}`),
    conditions: conditions.split(",").map((each) => each.trim()).filter(Boolean),
    // Deno reports a map that cannot be read, and its graph applies a remote one.
    importMap: await projectImportMap(flags).catch(() => ({ imports: {}, scopes: {} })),
    root: realpathSync(root),
    compilerOptions: isUnusual ? [...byFolder, { folder: "", options: optionsOf() }] : undefined,
  };
}
