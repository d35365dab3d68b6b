// What an isolate asks of Jest's toolchain.

import type { Script } from "./suite.ts";

/** A file's test environment. */
export interface Environment {
  /** Its module. */
  path: string;
  /** The module of the standard environment that it is, or extends. */
  base: string;
  /** `testEnvironmentOptions`, with those of the docblock. */
  options: Record<string, unknown>;
  pragmas: Record<string, string | string[]>;
  /** The export conditions that `base` has by default. */
  conditions: string[];
  /** What the constructor of a custom one is given. */
  config?: object;
  globalConfig?: object;
}

/** All that is needed to load one test file. What has no comment is Jest's option of that name. */
export interface FilePlan {
  environment: Environment;
  /** The export conditions, before those of the environment. */
  conditions: Record<Syntax, string[]>;
  /** Whether Node would have been started with `--experimental-vm-modules`. */
  hasEsm: boolean;
  canRequireEsm: boolean;
  /** Whether only the names that a lexer finds in a CommonJS file can be imported from it. */
  lexesExports: boolean;
  /** The start of the function that a CommonJS module becomes. */
  head: string;
  globals: Record<string, unknown>;
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  snapshotSerializers: string[];
  automock: boolean;
  /** Any of `unmockedModulePathPatterns`. */
  unmockedPattern?: string;
  resetModules: boolean;
}

/** How a module is asked for. Each way has its own conditions and its own mocks. */
export type Syntax = "require" | "import";

/** What a name means. It has either a `path` or a `failure`. */
export interface Resolved {
  /** A file, or the name of one of Node's modules. */
  path?: string;
  failure?: { message: string; code?: string };
  isCore?: true;
  /** It is a package's file that no transformer changes, so the isolate can read it. */
  isPlain?: true;
  /** The file that a `__mocks__` folder has for this name. */
  mock?: string;
  /** That file is used even if no test asks for a mock. */
  isMockDefault?: true;
}

/** What a name means, with the entries of its group that the isolate lacks. */
export interface Batch {
  found: Resolved;
  /** A place is the folder that asks, a NUL and the name. */
  entries: [place: string, found: Resolved][];
}

/** The script of an ES module is that module, from its second line. */
export type CompiledModule =
  | { format: "cjs" | "esm"; script: Script }
  | { format: "json"; text: string };

/** The first argument of each is the project's index. */
export interface JestAnswers {
  plan(project: number, path: string): Promise<FilePlan>;
  /** @param count How many entries the isolate has for these conditions and the group of `from`. */
  resolve(
    project: number,
    conditions: string[],
    from: string,
    name: string,
    count: number,
  ): Promise<Batch>;
  resolveIn(project: number, conditions: string[], folder: string, name: string): string | null;
  mockBeside(project: number, path: string): string | null;
  namedExports(project: number, conditions: string[], path: string): Promise<string[]>;
  isEsm(project: number, path: string): boolean;
  compile(project: number, path: string, format?: "cjs" | "esm" | null): Promise<CompiledModule>;
}

/** The folder of the package that holds a file. The project's own files are in the group "". */
export function groupOf(path: string): string {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? "";
}

/** Whether a file is under a `node_modules` folder. */
export function isInPackage(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}
