// deno-lint-ignore-file no-import-prefix

import type * as esbuild from "npm:esbuild@0.25.5";
export type * from "npm:esbuild@0.25.5";

/** The module. */
export type Esbuild = typeof esbuild;

/** The version that `deno bundle` uses. Only a browser run downloads it, into Deno's cache. */
const SPECIFIER = "npm:esbuild@0.25.5";

/** Loads it by a computed specifier, so that it is no dependency of the package. */
export function loadEsbuild(): Promise<Esbuild> {
  return import(SPECIFIER);
}
