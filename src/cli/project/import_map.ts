// `--import-map` replaces the maps of the configs, so one that adds to them must hold them all.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { ImportMap } from "../../browser/bundling/job.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { findFlag, type Flag } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { findConfigs, type Json } from "./config_files.ts";
import { parseJsonc } from "./jsonc.ts";

type Entries = Record<string, string>;

/** A specifier as an import map compares it: a relative one is a URL. */
export function absolute(specifier: string, base: string): string {
  return /^\.{0,2}\//.test(specifier) ? new URL(specifier, base).href : specifier;
}

/** @param isConfig In a config, the entry for a package also covers the files in it. */
function entriesOf(given: Entries | undefined, base: string, isConfig: boolean): Entries {
  const entries: Entries = {};
  for (const [key, target] of Object.entries(given ?? {})) {
    entries[absolute(key, base)] = absolute(target, base);
    if (isConfig && !key.endsWith("/") && /^(npm|jsr):/.test(target)) {
      entries[`${key}/`] ??= target.replace(/^(\w+:)\/?(.*?)\/?$/, "$1/$2/");
    }
  }
  return entries;
}

function mapOf(json: Json, base: string, isConfig: boolean): ImportMap {
  const scopes = Object.entries<Entries>(json.scopes ?? {})
    .map(([scope, given]) => [new URL(scope, base).href, entriesOf(given, base, isConfig)]);
  return { imports: entriesOf(json.imports, base, isConfig), scopes: Object.fromEntries(scopes) };
}

function readMap(url: string): ImportMap {
  if (!url.startsWith("file:")) {
    throw new UsageError(`Cannot add stand-ins to the import map ${url}. Use a local file.`);
  }
  return mapOf(parseJsonc(readFileSync(fileURLToPath(url), "utf8")) ?? {}, url, false);
}

/** The import map that Deno would use with these flags. */
export async function projectImportMap(flags: readonly Flag[]): Promise<ImportMap> {
  const flagged = findFlag(flags, "--import-map")?.value;
  if (flagged) return readMap(/^\w{2,}:/.test(flagged) ? flagged : urlOfPath(flagged));
  const merged: ImportMap = { imports: {}, scopes: {} };
  for (const [i, { path, json }] of (await findConfigs(flags)).entries()) {
    const url = urlOfPath(path);
    const { imports, scopes } = json.importMap && !json.imports && !json.scopes
      ? readMap(new URL(json.importMap, url).href)
      : mapOf(json, url, true);
    Object.assign(merged.scopes, scopes);
    Object.assign(i === 0 ? merged.imports : merged.scopes[new URL(".", url).href] ??= {}, imports);
  }
  return merged;
}
