// What the host and the bundling process say to each other.

/** An import map whose URLs are all absolute. */
export interface ImportMap {
  imports: Record<string, string>;
  scopes: Record<string, Record<string, string>>;
}

/** What holds for all the bundles of a run. */
export interface BundleSettings {
  /** Those of the user's flags that bear on resolving imports. */
  flags: string[];
  /** Conditions for packages' exports, besides `browser`. */
  conditions: string[];
  importMap: ImportMap;
  /** The folder from which Deno finds the project's config. */
  root: string;
  /** Each folder's compiler options, innermost first, if Deno would not find them from there. */
  compilerOptions?: { folder: string; options: object }[];
  /** Packages whose imports stay in the bundle, even from inside a package. */
  external?: string[];
  /** The URL or other package that a package gets when it imports a name. */
  aliases?: Record<string, string>;
  /** The URL of the folder that holds Rhum's code. */
  ownSource: string;
  /** The path at the server under which a file's own path is served. */
  filesPath: string;
}

/** Bundles to make. That of `entries[0]` is written to `0.js` in the folder, and so on. */
export interface Job extends BundleSettings {
  /** The URL of the module that each bundle runs. */
  entries: string[];
  folder: string;
}

/** The paths of the files that the bundles name, or why there are no bundles. */
export type Outcome = { named: string[] } | { error: string };
