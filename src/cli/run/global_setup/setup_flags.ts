// The flags that give `deno run` the permissions, modules and APIs that `deno test` has in this run.

import { dirname, relative, resolve, sep } from "node:path";
import process from "node:process";
import { findFlag, type Flag, hasFlag, wordsOf } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { type ConfigFile, findConfigs, type Json } from "../../project/config_files.ts";

const SHARED = `--permission-set --ignore-env --ignore-read --config --no-config --import-map --lock
  --no-lock --frozen-lockfile --no-remote --no-npm --cached-only --vendor --node-modules-dir --reload
  --node-modules-linker --min-dep-age --conditions --cert --unsafely-ignore-certificate-errors
  --env-file --location --seed --v8-flags --quiet --log-level`.split(/\s+/);
const KINDS = ["read", "write", "net", "env", "sys", "run", "ffi", "import"];

const isShared = (name: string): boolean =>
  SHARED.includes(name) || /^--(allow-|deny-|unstable)/.test(name);

/** The words for the Deno of the global set-up. */
export async function setupFlags(flags: readonly Flag[]): Promise<string[]> {
  const configs = await findConfigs(flags);
  const named = findFlag(flags, "--config")?.value;
  const start = (named ? dirname(resolve(named)) : process.cwd()) + sep;
  const [nearest] = configs.filter(({ path }) => start.startsWith(dirname(path) + sep))
    .sort((a, b) => dirname(b.path).length - dirname(a.path).length);
  // `deno run` would look for one beside its script, and for a URL not at all.
  const config = named || !nearest ? [] : [`--config=${nearest.path}`];
  const set = findFlag(flags, "--permission-set");
  // To `deno run`, a bare -P means the default set, even if `test.permissions` is there.
  const granted = set && !set.value ? testPermissions([nearest, configs[0]], flags) : undefined;
  const words = wordsOf(flags, (name) => isShared(name) && !(granted && name === set!.name));
  return [...config, ...granted ?? [], ...words, "--no-prompt"];
}

/** The words for the `test.permissions` of the first config that has them. */
function testPermissions(
  configs: (ConfigFile | undefined)[],
  flags: readonly Flag[],
): string[] | undefined {
  const config = configs.find((each) => each?.json.test?.permissions);
  if (!config) return;
  const { permissions } = config.json.test;
  if (typeof permissions === "string") return [`--permission-set=${permissions}`];
  return hasFlag(flags, "--allow-all") ? [] : wordsFor(permissions, dirname(config.path), flags);
}

/** A path without the working directory, if that is where its comma is. */
function shortened(path: string): string {
  return path.includes(",") ? `.${sep}${relative(process.cwd(), path)}` : path;
}

/** A flag replaces the config's entry of the same name. */
function wordsFor(permissions: Json, folder: string, flags: readonly Flag[]): string[] {
  return KINDS.flatMap((kind) => {
    const given = permissions[kind];
    const rules = typeof given === "object" && !Array.isArray(given) ? given : { allow: given };
    const isPath = (item: string): boolean =>
      kind === "run" ? item.includes("/") || item.includes(sep) : /read|write|ffi/.test(kind);
    const wordOf = (item: string): string => {
      const word = isPath(item) ? shortened(resolve(folder, item)) : item;
      if (!word.includes(",")) return word;
      throw new UsageError(
        `Cannot give the global set-up the permission for "${item}": no flag can hold a comma. ` +
          'Move the permissions to a set in "permissions", and name that set in test.permissions.',
      );
    };
    return ["allow", "deny", "ignore"].flatMap((verb) => {
      const name = `--${verb}-${kind}`;
      const rule = rules?.[verb] ?? (verb === "allow" && permissions.all);
      if (hasFlag(flags, name)) return [];
      if (rule === true) return name;
      return Array.isArray(rule) && rule.length > 0 ? `${name}=${rule.map(wordOf)}` : [];
    });
  });
}
