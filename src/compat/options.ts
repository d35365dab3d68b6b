// The options of Vitest and Jest that an isolate acts on. A toolchain passes them as JSON, with the
// values of its resolved config. One that is left out has the default of the runner's version.

import { commandSettings, type Runner } from "../runtime/protocol.ts";

/** The options of `pretty-format` that both runners take. */
export interface SnapshotFormat {
  callToJSON?: boolean;
  /** Only `null`, which keeps the keys' order, can be passed. */
  compareKeys?: null;
  escapeRegex?: boolean;
  escapeString?: boolean;
  indent?: number;
  maxDepth?: number;
  maxWidth?: number;
  min?: boolean;
  printBasicPrototype?: boolean;
  printFunctionName?: boolean;
  printShadowRoot?: boolean;
}

/** Those that both have, under one name. */
interface CommonOptions {
  /** 0 is no limit. */
  testTimeout?: number;
  clearMocks?: boolean;
  restoreMocks?: boolean;
  maxConcurrency?: number;
  /** The source of a regular expression. Jest ignores case. */
  testNamePattern?: string;
  snapshotFormat?: SnapshotFormat;
}

/** What a tag's definition, in Vitest's `tags`, gives each case that has it. */
export interface TagDefinition {
  name: string;
  priority?: number;
  [option: string]: unknown;
}

/** The options under `test` in Vitest's config. */
export interface VitestOptions extends CommonOptions {
  hookTimeout?: number;
  /** A `condition` is the source and flags of a regular expression. */
  retry?: number | { count?: number; delay?: number; condition?: [source: string, flags: string] };
  allowOnly?: boolean;
  /** A file or group that has no case passes. */
  passWithNoTests?: boolean;
  mockReset?: boolean;
  unstubEnvs?: boolean;
  unstubGlobals?: boolean;
  dangerouslyIgnoreUnhandledErrors?: boolean;
  expect?: { requireAssertions?: boolean; poll?: { timeout?: number; interval?: number } };
  sequence?: {
    hooks?: "stack" | "list" | "parallel";
    concurrent?: boolean;
    /** Whether cases are shuffled. The order of files is not an isolate's to choose. */
    shuffle?: boolean;
    seed?: number;
  };
  /** The defaults of `vi.useFakeTimers`. A `now` is in milliseconds. */
  fakeTimers?: Record<string, unknown>;
  chaiConfig?: { includeStack?: boolean; showDiff?: boolean; truncateThreshold?: number };
  /** From Vitest 5, how many characters of a value a title shows. */
  taskTitleValueFormatTruncate?: number;
  tags?: TagDefinition[];
  strictTags?: boolean;
  /** The tags that a file's `@module-tag` comments give all its cases. */
  moduleTags?: string[];
  /** The project's name, for `task.file.projectName`. */
  name?: string;
  /** Whether an obsolete snapshot is an error: `snapshotOptions.updateSnapshot`. */
  updateSnapshot?: "all" | "new" | "none";
  /** The config has this function, so the toolchain's answers have it too: see `ConfigCallbacks`. */
  onConsoleLog?: true;
  onUnhandledError?: true;
}

/** Functions of Vitest's config. A throw fails the run. */
export interface ConfigCallbacks {
  /** `false` keeps the text from being printed. */
  onConsoleLog(log: string, type: "stdout" | "stderr"): boolean | undefined;
  /** `false` keeps the error from failing the run. */
  onUnhandledError(error: Record<string, unknown>): boolean | undefined;
}

/** The options of Jest's project config, and of its global one. */
export interface JestOptions extends CommonOptions {
  resetMocks?: boolean;
  /** From Jest 28: `enableGlobally`, and the defaults of `jest.useFakeTimers`. */
  fakeTimers?: Record<string, unknown>;
  /** In Jest 27. */
  timers?: "real" | "fake" | "modern" | "legacy";
  randomize?: boolean;
  seed?: number;
}

/** Whether the run is under `--vitest` or `--jest`, and not under the `compat` setting. */
export function hasToolchain(): boolean {
  return commandSettings().project?.options !== undefined;
}

/** The options of the isolate's project. Under the `compat` setting there are none. */
export function runnerOptions(): VitestOptions & JestOptions {
  return commandSettings().project?.options ?? {};
}

/** Whether the run is under `--vitest` or `--jest`, with that runner before this major version. */
export function isBefore(runner: Runner, version: number): boolean {
  return hasToolchain() && commandSettings().project!.compat === runner &&
    runnerVersion() < version;
}

/** The major version of the project's runner. One that is not installed counts as the newest. */
export function runnerVersion(): number {
  const { project, runnerVersions } = commandSettings();
  return runnerVersions?.[project!.root] ?? (project!.compat === "jest" ? 30 : 5);
}
