import type { Json } from "../project/config_files.ts";

/** A runner that `--init` can take a suite from. */
export type Runner = "vitest" | "jest";

/** A rule that replaces a specifier. A string also matches the paths below it. */
export interface Alias {
  find: string | RegExp;
  /** The candidates, in order, for a specifier that matches. */
  replace(specifier: string): string[];
  /** Whether an installed package of that name wins. */
  isFallback?: boolean;
}

/** One project of the old runner, in terms that both share. Paths are absolute, with `/`. */
export interface Suite {
  runner: Runner;
  root: string;
  /** Its config, for messages. */
  source: string;
  /** Whether the old runner runs this file. */
  runs(file: string): boolean;
  /** Whether it does so in a real browser. */
  inBrowser?: boolean;
  /** Folders and globs, in the runner's syntax, that come close to `runs` for later files too. */
  include: string[];
  exclude: string[];
  /** For the "rhum" key. */
  settings: Json;
  /** Statements for the generated set-up module. */
  statements: string[];
  aliases: Alias[];
  /** Folders in which bare specifiers are looked up. */
  moduleFolders: string[];
  usesTsconfigPaths: boolean;
  compilerOptions: Json;
}

/** What the user is told was not carried over. */
export type Notes = Set<string>;

/** Lists the keys of a config that nothing has read. */
export function noteRest(notes: Notes, source: string, rest: Json, prefix = ""): void {
  for (const key of Object.keys(rest)) notes.add(`${source}: ${prefix}${key}`);
}

/** The `dom` setting for an environment's name. */
export function domOf(name: string, source: string, notes: Notes): string | undefined {
  const dom = /^(?:jest-environment-|@)?(jsdom|happy-dom)(?:\/jest-environment)?$/.exec(name)?.[1];
  if (!dom && !/^(jest-environment-)?node$/.test(name)) {
    notes.add(`${source}: the environment ${name}`);
  }
  return dom;
}

/** The statement that registers a snapshot serializer's module. */
export function serializerStatement(specifier: string): string {
  return `expect.addSnapshotSerializer((await import(${JSON.stringify(specifier)})).default);`;
}
