// What the command, a toolchain and an isolate tell each other under `--vitest` and `--jest`.

import type { ProjectSettings, Runner, SharedFile } from "./protocol.ts";
import type { SuiteDescription } from "./suite_description.ts";

/** What a toolchain is started with. */
export interface Opening {
  runner: Runner;
  /** The arguments for the runner's own command line, `--config` among them. */
  words: string[];
  /** The program that the `test` script runs in the runner's place, and its first arguments. */
  wrapper?: string[];
  /** The flags that the script gives Node, directly or in `NODE_OPTIONS`. */
  nodeFlags: string[];
  /** A folder that only this user can read, and that ends with the run. */
  folder: string;
  /** The paths that tests may read, or all, and those that they may not. */
  reads: { allowed: string[] | "all"; denied: string[] };
  /** The variables that tests may not read. The config does not get them either. */
  hidden: string[];
  updatesSnapshots: boolean;
  /** How many isolates may run at once. */
  workers: number;
  /** What the command line says of coverage. The config decides whatever is not set. */
  coverage: { isOn?: boolean; directory?: string };
}

/** A runner's resolved config, and its files. */
export interface Suite {
  /** The runner's full version. */
  version: string;
  projects: SuiteProject[];
  /** A file that is in two projects is here twice. */
  files: SuiteFile[];
  /** What the user is told before the run, such as what is left out, and the command for it. */
  notices: string[];
  /** Whether a run that has no file passes. */
  passesEmpty: boolean;
  coverage?: SuiteCoverage;
}

/** How a suite's coverage is collected. */
export interface SuiteCoverage {
  /** Where the reports go. */
  directory: string;
  /** The global in which instrumented code counts. With none, V8 counts. */
  variable?: string;
  /** Whether the runner takes each of V8's ranges for a branch. Files that share an isolate give fewer. */
  countsRanges: boolean;
}

/** A run whose coverage is collected. */
export interface CoveredRun {
  isolates: number;
  /** The files that `--changed` has found, and those of `--related`. A runner then reports on fewer. */
  changed?: string[];
  related?: string[];
  /** Whether `--watch` has left tests out, so that the figures cannot be held to thresholds. */
  isPartial: boolean;
}

/** What V8 has counted in one script. */
export interface ScriptProfile {
  url: string;
  scriptId: string;
  functions: {
    functionName: string;
    isBlockCoverage: boolean;
    ranges: { startOffset: number; endOffset: number; count: number }[];
  }[];
}

/** What an isolate has counted. */
export interface IsolateCoverage {
  project: number;
  /** The URL of its first test file. */
  url: string;
  /** Under Vitest, the environment of Vite's that compiled its modules. */
  compiler?: string;
  profiles?: ScriptProfile[];
  /** Istanbul's, by path. */
  counters?: Record<string, unknown>;
}

/** What came of writing the reports of coverage. */
export interface CoverageOutcome {
  /** What the reporters printed. */
  text: string;
  /** Each missed threshold. It is not set if the thresholds were not checked. */
  shortfalls?: string[];
}

/** What the tests depend on, by path. */
export interface SuiteGraph {
  /** The files that each one loads. A test's include its set-up files. */
  imports: Record<string, string[]>;
  /** The files that may load one which no graph shows. */
  open: string[];
  /** The files that the toolchain itself has loaded, such as the config and the global set-up. */
  settings: string[];
  /** Of the changed files, those for which the config asks to run every test. */
  triggers: string[];
}

/** One project of a suite. */
export interface SuiteProject {
  name: string;
  /** Its `setup` is empty: the module runner loads those, anew for each file. */
  settings: ProjectSettings;
  /** The flags that its tests' Deno needs. One Deno runs all projects, so it gets those of each. */
  denoFlags?: [name: string, value: string][];
}

/** A test file, as one project runs it. */
export interface SuiteFile {
  path: string;
  /** An index into the suite's projects. */
  project: number;
  /** Set if the config orders files. The lowest runs first, and equals run in the order of their paths. */
  rank?: number;
  /** What its comments, or patterns in the config, change in that project's settings. */
  settings?: Partial<ProjectSettings>;
  /** The path of its `.snap` file, if the config chooses that. */
  snapshotPath?: string;
}

/** What the config and its global set-up leave for the tests. */
export interface SuiteSetup {
  /** For each project, the JSON of each value that `inject` gives. */
  provided: Record<string, string>[];
  /** A deleted variable's value is `null`. */
  variables: [name: string, value: string | null][];
}

/** What one isolate runs: files that have the same settings. */
export interface Job {
  /** The folder that the runner's tests start in. */
  cwd: string;
  project: number;
  settings: ProjectSettings;
  provided: Record<string, string>;
  coverage?: SuiteCoverage;
  files: (Pick<SharedFile, "url"> & { name: string; snapshots: [string, string][] })[];
}

/** How an isolate gets its numbers. */
export interface WorkerAnswers {
  /** `id` is the lowest that no running isolate has. No other isolate ever has the `serial`. */
  takeWorkerId(): { id: number; serial: number };
  freeWorkerId(id: number): void;
}

/** Code that a toolchain has compiled. */
export interface Script {
  /** An expression, whose first line is not the module's. */
  code: string;
  /** The name that it is compiled under, as a path. No other script of the run has it. */
  name: string;
  /** Whether the file of that name leads to a source map. */
  isMapped: boolean;
}

/** One line to a toolchain. `kind` names one of its methods. */
export interface Question {
  kind: string;
  args: unknown[];
}

/** One line back. An error has the `name`, `message`, `stack` and `code` of what was thrown. */
export type Answer = { value?: unknown; error?: Record<string, string | undefined> };

/** The methods of `Methods`, as the other side of a link calls them. */
export type Asked<Methods> = {
  [Kind in keyof Methods]: Methods[Kind] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Awaited<Result>
    : never;
};

/** What the command asks of a toolchain, in this order. */
export interface ToolchainControl {
  /**
   * Loads the config for `--init`, in place of all the rest. It also gives the variables that this set.
   * With no runner that it can drive, it gives the message that says so.
   */
  describe(opening: Opening): Promise<SuiteDescription & Pick<SuiteSetup, "variables"> | string>;
  /** Loads the config. `link` is the value of the variable that tells isolates where to ask. */
  open(opening: Opening): Promise<{ suite: Suite; link: string }>;
  /**
   * Forgets what it has compiled of files that have changed, and lists the tests again.
   * @param isReshaped Whether files have come or gone, so that an import may mean another.
   */
  refresh(isReshaped: boolean): Promise<SuiteFile[]>;
  /** Finds what these tests depend on. */
  readGraph(files: SuiteFile[], changed: string[]): Promise<SuiteGraph>;
  /** Runs the global set-up of these files' projects. No module runs twice. */
  setUp(files: SuiteFile[]): Promise<SuiteSetup>;
  /** Forgets the counts of any earlier run. */
  startCoverage(run: CoveredRun): Promise<void>;
  /** Writes the reports of the run that was started, if one was. `columns` is the terminal's width. */
  reportCoverage(hasFailed: boolean, columns: number | null): Promise<CoverageOutcome>;
  /** Runs the teardowns. The toolchain ends when its input does. */
  close(): Promise<void>;
}
