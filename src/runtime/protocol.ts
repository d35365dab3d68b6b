// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// Every key, event, variable and marker that the `rhum` command and a test share. A key is the text
// for `Symbol.for`, since the two sides may be different copies of Rhum, and a global needs no
// permission. The messages between the browser mode's three parties are in browser/protocol.ts.

import { globalThis, Reflect, Symbol } from "./globals.ts";

/** The global that holds the `CommandSettings`. */
export const SETTINGS_KEY = "rhum.command";
/** Under `rhum -u`, the global list that collects each `SnapshotChange`. */
export const INLINE_SNAPSHOTS_KEY = "rhum.inlineSnapshots";
/** Under `--no-isolate`, the global that holds the `FileDeclarations`. */
export const DECLARATIONS_KEY = "rhum.fileDeclarations";
/** The global that is set once the preload of module mocks has run. */
export const PRELOAD_KEY = "rhum.preload";
/** The global that holds the module hooks, for generated modules and for another copy of Rhum. */
export const LOADER_KEY = "rhum.loader";
/** The global that holds the module mocks, for rewritten files and for another copy of Rhum. */
export const MODULE_MOCKS_KEY = "rhum.moduleMocks";
/** Under `compat`, the global that rewritten modules call for CommonJS and hoisted mocks. */
export const COMPAT_MODULES_KEY = "rhum.compatModules";
/** Under `--vitest`, the global that holds what a package gets from each of Vitest's modules. */
export const VITEST_EXPORTS_KEY = "rhum.vitestExports";
/** The global that holds the isolate's `ExitGuard`. */
export const EXIT_GUARD_KEY = "rhum.exitGuard";
/** The global that is set once `fetch` follows the libraries that intercept Node's. */
export const FETCH_ROUTED_KEY = "rhum.fetchRouted";
/** The global that holds the isolate's `Registry`. */
export const REGISTRY_KEY = "rhum.registry";
/** Holds a test's `TestNote`. */
export const NOTE_KEY = "rhum.note";
/** Marks a `Deno.test` hook as Rhum's own, which is allowed in a shared isolate. */
export const OWN_HOOK_KEY = "rhum.ownHook";
/** In a page, the global that holds the page's runtime. */
export const PAGE_KEY = "rhum.page";
/** In a page, the global that holds its part of the `Deno` namespace. */
export const PAGE_DENO_KEY = "rhum.pageDeno";
/** In a page under `compat`, the global that holds the exports of `rhum/vitest` or `rhum/jest`. */
export const PAGE_RUNNER_KEY = "rhum.pageRunner";
/** In a page, the global that tells the host of a step's timeout, since a loop would outlast it. */
export const PAGE_LIMIT_KEY = "rhum.pageLimit";
/** In a page, the global that holds the `import.meta.env` of every module. */
export const PAGE_ENV_KEY = "rhum.pageEnv";
/** In a page, the global that holds the project's variables until a module takes them into that. */
export const PAGE_VARIABLES_KEY = "rhum.pageVariables";
/** In a page, the global that holds its `PageEvents`. */
export const PAGE_EVENTS_KEY = "rhum.pageEvents";
/** In a page, the global function to which each new frame gives its window. */
export const WATCH_FRAME_KEY = "rhum.watchFrame";
/** In a page under `-u`, the global that holds the entries of the snapshot file. */
export const STORED_SNAPSHOTS_KEY = "rhum.storedSnapshots";
/** In a page, the method of a test context that is called between a case and its `afterEach`. */
export const BEFORE_CLEANUP_KEY = "rhum.beforeCleanup";
/** In a page, the method of a test context that has Deno print a value for a snapshot file. */
export const PRINT_KEY = "rhum.print";

/** Under `--no-isolate`, fired after each file is imported. Its `detail` says whether it loaded. */
export const FILE_EVENT = "rhum:file";

/** In a `SharedFile`, the key of the whole text of a file that Vitest or Jest wrote. */
export const FOREIGN_TEXT = "rhum.foreignText";

/** The variable that gives a browser test's isolate the host's port and the run's secret. */
export const HOST_VARIABLE = "RHUM_BROWSER_HOST";
/** Under `--vitest` or `--jest`, the variable that holds the toolchain's port and secret. */
export const LINK_VARIABLE = "RHUM_TOOLCHAIN";
/** The variable that holds Node's process id, when Node started the Deno that runs the command. */
export const LAUNCHER_VARIABLE = "RHUM_STARTED_BY";

/** Under a name flag, this space ends the name of a top-level `it`, unlike that of a plain `Deno.test`. */
export const TOP_LEVEL_MARK = " ";

/** What the command tells the runner. */
export interface CommandSettings {
  /** What joins the parts of a name, whatever `CI` says. */
  separator?: string;
  /** Deno filters by `pattern`, but only the runner can tell a suite's name from a look-alike. */
  filter?: { pattern: string; suite?: string; testCase?: string };
  /** The folders that have settings, innermost first. */
  projects?: ProjectSettings[];
  /** Set in the isolate: the settings of its file, with that file's environment pragma applied. */
  project?: ProjectSettings;
  /** What the `globalSetup` modules provided, in order. */
  provided?: ProvidedValue[];
  /** Set in a page whose file has settings. */
  pageFile?: PageFile;
  /** For the URL of each generated module that loads many files, that of its first. */
  sharedEntries?: Record<string, string>;
  /** The major version of each project's Vitest or Jest, by the project's root. */
  runnerVersions?: Record<string, number | undefined>;
  /** Other files run at the same time, as threads of this process. */
  isParallel?: boolean;
  /** Deno collects coverage. */
  isCovered?: boolean;
  /** A debugger may pause the isolate, so no timeout runs. */
  isDebugged?: boolean;
  /** Under `--inspect-brk`, the test file pauses before its first statement. */
  pausesAtStart?: boolean;
  /** The value of `--retry`. */
  retry?: number;
  /** The flags that decide which tests Deno runs, and when. */
  schedule?: Schedule;
  /** Under `--no-isolate` or a toolchain, the file that is loading, or whose test is running. */
  sharedFile?: SharedFile;
  /** Set by the DOM. Called before another file becomes that one. */
  onSwitch?: (from: SharedFile | undefined, to: SharedFile) => void;
  /** Set under `compat`. Completes a file that shares an isolate, and throws if it must fail. */
  finishFile?: (hasOtherTests: () => boolean) => Promise<void>;
  /** Set by the runner. Closes that file's groups, before a test of another file starts. */
  leaveFile?: () => Promise<void>;
}

/** A module that may be unable to share an isolate. */
export interface Suspect {
  url: string;
  text: string;
  isTest: boolean;
  /** A shuffle mixes the tests of the files that share, and each change of file ends its fixtures. */
  isShuffled: boolean;
}

/** What the runner must know to start a case before Deno starts its test. */
export interface Schedule {
  /** The value of Deno's `--filter`. */
  filter?: string;
  isShuffled: boolean;
  failsFast: boolean;
  repeats?: number;
  /** Why concurrent cases must run in turn all the same. */
  inTurn?: string;
}

/** What Rhum knows of a test, and Deno does not. It is under `NOTE_KEY` on its definition or function. */
export interface TestNote {
  /** The names of a case's groups, and its own. */
  groups?: readonly string[];
  name?: string;
  tags?: readonly string[];
  /** The stack at its declaration, and then at those of its groups, where `stackFor` gave one. */
  stacks?: string[];
  /** It stands for a failure of its file, so it runs whatever is chosen. */
  failsFile?: boolean;
  /** Set as it is registered, if the command's flags keep it from running. */
  isLeftOut?: boolean;
}

/** What stands between a file and `Deno.test` under the command. */
export interface Registry {
  /** The tests are only listed. */
  isListing?: boolean;
  /** The current stack, if the command needs that for a declaration at this `url:line:column`. */
  stackFor(place: string): string | undefined;
  /** A test's position among those that Deno was given. */
  positionOf(note: TestNote): number | undefined;
  /** Tells the command how long a try of a concurrent case took. */
  tellTime(note: TestNote, ms: number): unknown;
  /** Set by the runner. Gives the concurrent case whose code is running, if one is. */
  findOverlapping?: () => TestNote | undefined;
}

/** What decides the outcome of `Deno.exit()`. */
export interface ExitGuard {
  /** The first exit that was refused as the file loaded. It fails the file, even if it was caught. */
  refused?: Error;
  /** Set by the runner. It throws for an exit in a case. */
  onExit?: (code: number, callee: object) => void;
}

/** The "rhum" key of a config. docs/settings.md describes each. */
export interface ProjectSettings {
  /** The URL of the config's folder. */
  root: string;
  /** Whether it is the run's root config, which also applies to files outside its folder. */
  isRoot: boolean;
  /** Set if the root has no settings. Then these apply only to a file whose line asks for a DOM. */
  isImplicit?: boolean;
  /** A local module is a URL. */
  setup: string[];
  /** The root's modules, and then a member's own. */
  globalSetup?: string[];
  dom?: "jsdom" | "happy-dom" | false;
  /** Set by a pragma that names the edge runtime, whose web APIs Deno has. */
  isEdge?: boolean;
  globals?: boolean;
  clearMocks?: boolean;
  resetMocks?: boolean;
  timeout?: number;
  compat?: "vitest" | "jest" | false;
  /** Under Vitest, its `.env` files, in order. */
  envFiles?: EnvFile[];
  /** Under `compat`, the URL or other package that a package gets when it imports a name. */
  aliases?: Record<string, string>;
  /** Set only under `--vitest` or `--jest`: the options that an isolate acts on, by that runner's names. */
  options?: Record<string, unknown>;
  /** Under those flags, the options of jsdom's or happy-dom's window. */
  domOptions?: Record<string, unknown>;
  /** Under those flags, the path of the environment's own file, from which it finds its DOM. */
  domFrom?: string;
}

/** The variables of a `.env` file, with `$NAME` not yet expanded. */
export interface EnvFile {
  url: string;
  variables: Record<string, string>;
}

/** One call of `provide`, by the module with this specifier. */
export interface ProvidedValue {
  module: string;
  name: string;
  json: string;
}

/** What a page cannot find out about its test file. */
export interface PageFile {
  path: string;
  text: string;
  /** The text of its `.snap` file. */
  snapshots?: string;
  isCi: boolean;
}

/** A file that shares an isolate. Deno cannot find its snapshots, so the command has read them. */
export interface SharedFile {
  readonly url: string;
  readonly snapshots: ReadonlyMap<string, string>;
}

/** What an isolate wants the command to write under `-u`. */
export type SnapshotChange = InlineSnapshot | ForeignChanges | ForeignOriginal;

/** A runner that `compat` can name. */
export type Runner = "vitest" | "jest";

/** What `-u` changes in the `.snap` file, in that runner's format, of the test file at `url`. */
export interface ForeignChanges {
  url: string;
  runner: Runner;
  header: string;
  /** Under a toolchain, the index of the file's project. */
  project?: number;
  entries: [key: string, text: string][];
  obsolete: string[];
}

/** The text of such a file before the run, in case Deno replaces it. */
export interface ForeignOriginal {
  url: string;
  original: string;
}

/** One call of an inline snapshot matcher. */
export interface InlineSnapshot {
  /** The `url:line:column` of the matcher's name. */
  place: string;
  /** Which argument holds the snapshot. */
  index: number;
  /** That argument's value, if it was given. */
  given?: string;
  /** The snapshot of the received value. */
  text: string;
  isMatch: boolean;
}

/** Changes a registry, such as that of the matchers, and returns what undoes the change. */
export type Change = () => () => void;

/**
 * Under `--no-isolate` a module is evaluated once for many test files. What it declares goes through
 * here, so that the command can give it to each file that imports the module, and to no other.
 */
export interface FileDeclarations {
  /**
   * Calls `first` now, and `again` for each later file that imports the module that is loading.
   * `first` gives the `url:line:column` of what it declared, if it knows.
   */
  declare(first: () => string | undefined, again: () => void): void;
  /** Makes a change that holds only for this file, and for those later files. */
  change(change: Change): void;
}

const UNSHARED: FileDeclarations = { declare: (first) => first(), change: (change) => change() };

/** What a page gives the runner in place of `addEventListener`. */
export interface PageEvents {
  /** Adds a listener that outlasts `document.open()`, and hears the errors of frames too. */
  listen(type: string, listener: (event: Event) => void): void;
  /** What an `error` or `unhandledrejection` event is about. */
  thrownIn(event: Event): unknown;
}

/** The global under one of these keys, if the command has set it. */
export function sharedGlobal<T>(key: string): T | undefined {
  return Reflect.get(globalThis, Symbol.for(key));
}

/** The settings of this run. Without the command, there are none. */
export function commandSettings(): CommandSettings {
  return sharedGlobal(SETTINGS_KEY) ?? {};
}

/** Makes this the file whose code runs in a shared isolate. */
export function switchFile(file: SharedFile): void {
  const settings = commandSettings();
  if (file !== settings.sharedFile) settings.onSwitch?.(settings.sharedFile, file);
  settings.sharedFile = file;
}

/** The isolate's registry. Without the command, there is none. */
export function registry(): Registry | undefined {
  return sharedGlobal(REGISTRY_KEY);
}

/** Where a test file's hooks, tests, matchers, testers and serializers are declared. */
export function fileDeclarations(): FileDeclarations {
  return sharedGlobal(DECLARATIONS_KEY) ?? UNSHARED;
}
