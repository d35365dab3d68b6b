// What a toolchain tells `--init` of a runner's resolved config. Paths are absolute.

import type { ProjectSettings } from "./protocol.ts";

/** A config, and all its projects. */
export interface SuiteDescription {
  projects: ProjectDescription[];
  /** That of the root config, which runs whichever projects do. */
  globalSetup: GlobalSetup;
  /** Whether files must not run at the same time. */
  isSerial: boolean;
  /** It is set if the config has thresholds. */
  coverage?: {
    isOn: boolean;
    /** Those for all files together, by the runner's name for each measure. */
    thresholds: Record<string, unknown>;
    /** The options that set other thresholds, or choose the files that count. */
    others: string[];
  };
}

/** What runs once, around all the files. */
export interface GlobalSetup {
  modules: string[];
  /** Jest's `globalTeardown`. */
  teardowns: string[];
  /** Vitest's `provide`. */
  provided: Record<string, unknown>;
}

/** A rule that replaces a specifier. */
export interface AliasDescription {
  /** A string also matches the paths below it. */
  find: string | [source: string, flags: string];
  /** The candidates, in order. They may refer to groups, as `$1`. */
  targets: string[];
  /** Whether a target replaces the whole specifier, or only the part that matched. */
  isWhole: boolean;
}

/** One project, in terms that both runners share. */
export interface ProjectDescription {
  root: string;
  configFile?: string;
  /** The files that the runner would run. */
  files: string[];
  inBrowser?: boolean;
  /** Folders, and globs in the runner's syntax, by which it would find files that are added later. */
  include: string[];
  exclude: string[];
  /** The sources of regular expressions that do the same. */
  includePatterns: string[];
  excludePatterns: string[];
  settings: Pick<ProjectSettings, "dom" | "globals" | "clearMocks" | "resetMocks" | "timeout">;
  setupFiles: string[];
  globalSetup: GlobalSetup;
  /** The last is asked first. */
  serializers: string[];
  variables: Record<string, string>;
  /** The expression for each global, or for each variable as `process.env.NAME`. */
  definitions: Record<string, string>;
  /** The methods of `vi` or `jest` that are called before each case. */
  resets: string[];
  /** The options of the fake clock, if every file starts with one. */
  clock?: object;
  aliases: AliasDescription[];
  /** Folders in which bare specifiers are looked up. */
  moduleFolders: string[];
  usesTsconfigPaths: boolean;
  /** Its JSX options, by TypeScript's names. */
  compilerOptions: Record<string, string | undefined>;
  /** The plugins, transformers and other options that may change a verdict, and have no field here. */
  others: string[];
}
