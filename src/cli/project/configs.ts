// Reads the configs that Deno read, to find the settings that affect sharing an isolate.

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { withSlash } from "../../runtime/scan_imports.ts";
import { isObject } from "../../values/kinds.ts";
import { findFlag, type Flag, hasFlag } from "../arguments/arguments.ts";
import { shortPath } from "../system/paths.ts";
import type { Json } from "./config_files.ts";
import { parseJsonc } from "./jsonc.ts";

interface Config {
  url: string;
  /** The URL of its folder. */
  folder: string;
  json: Json;
}

/** Settings that apply to a module wherever it is imported from, or do not touch tests at all. */
const KNOWN = `$schema name version description license author repository keywords private exports
  imports scopes importMap workspace links patch exclude compilerOptions lock vendor nodeModulesDir
  nodeModulesLinker unstable allowScripts minimumDependencyAge catalog catalogs permissions tasks
  test bench fmt lint publish compile deploy rhum`.split(/\s+/);
const KNOWN_IN_TEST = "include exclude files permissions sanitizeOps sanitizeResources".split(" ");

function readConfig(url: string): Config {
  const folder = new URL(".", url).href;
  let json: Json | undefined;
  try {
    json = parseJsonc(readFileSync(fileURLToPath(url), "utf8"));
  } catch {
    // It is remote, or gone.
  }
  return { url, folder, json: json ?? { "its syntax": true } };
}

/** The configs of a run. */
export class Configs {
  readonly #flags: readonly Flag[];
  readonly #all: Config[];
  readonly #deno: Config[];
  /** For each import map, scope and workspace member: its prefixes and their URLs, longest first. */
  readonly #maps: [alias: string, url: string][][] = [];

  constructor(paths: string[], flags: readonly Flag[]) {
    const named = [findFlag(flags, "--config")?.value ?? []].flat();
    const urls = new Set([...paths, ...named].map((path) => urlOfPath(path)));
    this.#flags = flags;
    this.#all = [...urls].map(readConfig);
    this.#deno = this.#all.filter(({ url }) => basename(url) !== "package.json");

    const flagged = findFlag(flags, "--import-map")?.value;
    const maps = this.#deno.filter(({ json }) => typeof json.importMap === "string")
      .map(({ json, url }) => new URL(json.importMap, url).href)
      .concat(flagged ? urlOfPath(flagged) : []);
    for (const config of [...this.#all, ...maps.map(readConfig)]) this.#addAliases(config);
  }

  /** The first setting whose effect on a shared isolate is not known. */
  findObstacle(): string | undefined {
    const known = hasFlag(this.#flags, "--coverage") ? KNOWN : [...KNOWN, "coverage"];
    for (const { url, json } of this.#deno) {
      const key = Object.keys(json).find((key) => !known.includes(key)) ??
        Object.keys(json.test ?? {}).find((key) => !KNOWN_IN_TEST.includes(key));
      if (key) {
        return `Rhum cannot tell how "${key}" in ${shortPath(url)} bears on a shared isolate`;
      }
    }
  }

  /** The config of the workspace member that holds this file, if it has permissions of its own. */
  ownPermissions(url: string): string | undefined {
    const usesSets = hasFlag(this.#flags, "--permission-set");
    return this.#deno.find(({ folder, json }) =>
      url.startsWith(folder) && (json.test?.permissions || (usesSets && json.permissions)) &&
      this.#all.some((root) =>
        (root.json.workspace ?? root.json.workspaces) && folder !== root.folder &&
        folder.startsWith(root.folder)
      )
    )?.url;
  }

  /** Whether a package of this name is a member of the workspace. */
  hasMember(name: string): boolean {
    return this.#all.some(({ json }) => json.name === name);
  }

  /** Whatever a specifier may stand for, by the most specific entry of each map. */
  resolve(specifier: string, importer: string): string[] {
    if (/^\.{0,2}\//.test(withSlash(specifier))) return [new URL(specifier, importer).href];
    const mapped = this.#maps.flatMap((map) => {
      const entry = map.find(([alias]) => `${specifier}/`.startsWith(alias.replace(/\/?$/, "/")));
      return entry ? entry[1] + specifier.slice(entry[0].length) : [];
    });
    return mapped.length > 0 ? mapped : [specifier];
  }

  #addAliases({ url, json }: Config): void {
    const add = (entries: [alias: string, target: unknown][]): void => {
      const map = entries.flatMap(([alias, target]): [string, string][] =>
        typeof target === "string" && URL.canParse(target, url)
          ? [[alias, new URL(target, url).href]]
          : []
      );
      this.#maps.push(map.sort(([a], [b]) => b.length - a.length));
    };
    for (const map of [json.imports, ...Object.values(json.scopes ?? {})]) {
      add(Object.entries(map ?? {}));
    }
    const exports = isObject(json.exports) ? json.exports : { ".": json.exports };
    add(Object.entries(exports).map(([path, target]) => [json.name + path.slice(1), target]));
  }
}
