// Finds npm packages in Deno's cache, where there is no node_modules for esbuild to search.

import { existsSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import type { Graph, NpmPackage } from "./graph.ts";

/** The fields of a `package.json` that bear on resolving. */
export interface Manifest {
  name?: string;
  exports?: unknown;
  browser?: Record<string, string | false>;
  dependencies?: Record<string, string>;
}

const manifests = new Map<string, Manifest>();

/** The `package.json` in a folder. */
export function manifestIn(folder: string): Manifest {
  if (!manifests.has(folder)) {
    const path = join(folder, "package.json");
    manifests.set(folder, existsSync(path) ? JSON.parse(readFileSync(path, "utf8").trim()) : {});
  }
  return manifests.get(folder)!;
}

/** Splits `npm:@a/b@1/c` or `@a/b/c` into `@a/b` and `/c`. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const [, name, subpath] = /^(?:npm:\/?)?((?:@[^/]*\/)?[^/@]*)[^/]*(.*)$/s.exec(specifier)!;
  return [name!, subpath!];
}

/** The folder of the package that holds a path, if that is under a node_modules. */
export function installedFolder(path: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/s.exec(path)?.[0];
}

/** The package of Deno's that holds a path. */
export function packageAt({ packages }: Graph, path: string): NpmPackage | undefined {
  return Object.values(packages).find(({ localPath }) => path.startsWith(localPath + sep));
}

/** The folder of the package that a name means to `owner`. As in Deno, it need not be declared. */
export function folderOf(
  { packages }: Graph,
  name: string,
  owner?: NpmPackage,
): string | undefined {
  const range = owner && manifestIn(owner.localPath).dependencies?.[name];
  const real = range?.startsWith("npm:") ? splitSpecifier(range)[0] : name;
  return [owner, ...owner?.dependencies.map((id) => packages[id]) ?? [], ...Object.values(packages)]
    .find((each) => each?.name === real && existsSync(each.localPath))?.localPath;
}
