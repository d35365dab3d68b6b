import { dirname } from "node:path";
import { urlOfPath } from "../../runtime/paths.ts";
import { installed } from "../system/files.ts";
import type { ConfigFile } from "./config_files.ts";

const OTHER_PACKAGE = /^npm:((?!rhum(?:\/|$))@?[^@]+)$/;

/**
 * The import map's entries that put a file, or another package, in the place of a package. An entry
 * for a name that is not installed may be a path of `tsconfig.json`, which packages must not see.
 */
export function packageAliases({ path, json }: ConfigFile): Record<string, string> {
  const entries = Object.entries(json.imports ?? {}).flatMap(([key, target]) => {
    const [, name] = /^((?:@[^/]+\/)?\w[^/:]*)(?:\/.*[^/])?$/.exec(key) ?? [];
    if (!name || typeof target !== "string" || name === "rhum") return [];
    const [, other] = OTHER_PACKAGE.exec(target) ?? [];
    if (other) return other === key ? [] : [[key, other]];
    const isReplaced = /^\.\.?\//.test(target) && installed(dirname(path), name);
    return isReplaced ? [[key, new URL(target, urlOfPath(path)).href]] : [];
  });
  return Object.fromEntries(entries);
}
