// One of the config's projects: its files, and what an isolate needs to load each.

import { mkdirSync } from "node:fs";
import { basename, sep } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { FilePlan } from "../../runtime/jest_modules.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { SuiteFile, SuiteProject } from "../../runtime/suite.ts";
import type { Scripts } from "../scripts.ts";
import { Environments } from "./environments.ts";
import type { InstalledJest, Untyped } from "./installed.ts";
import { ProjectModules } from "./modules.ts";
import { isolateOptions } from "./options.ts";

/** What all the projects of a run have in common. */
export interface Run {
  jest: InstalledJest;
  globalConfig: Untyped;
  scripts: Scripts;
  /** Whether Node would have been started with `--experimental-vm-modules`. */
  hasEsm: boolean;
}

/** A project whose files have been listed. */
export interface JestProject extends SuiteProject {
  config: Untyped;
  /** Jest's, with the project's file list and resolver. */
  context: Untyped;
  modules: ProjectModules;
  files: Omit<SuiteFile, "project">[];
  /** Throws what keeps this file from running. */
  planOf(path: string): Promise<FilePlan>;
}

/** Has Jest search a project's roots. */
export function searchRoots(jest: InstalledJest, config: Untyped): Promise<Untyped> {
  mkdirSync(config.cacheDirectory, { recursive: true });
  return jest.loadDefault("jest-runtime")
    .createContext(config, { console, maxWorkers: 1, watchman: false });
}

/** The test files among those that a search has found. */
export async function findFiles(
  { jest, globalConfig }: Pick<Run, "jest" | "globalConfig">,
  context: Untyped,
): Promise<string[]> {
  const source = new (jest.load("@jest/core").SearchSource)(context);
  const all = { ...globalConfig, onlyChanged: false };
  const { tests } = await source.getTestPaths(all, jest.major >= 30 ? context.config : undefined);
  return tests.map(({ path }: Untyped) => path);
}

/** Jest asks that `globals` be JSON. A config may yet pass on one of Node's, or a compiler's state. */
export function ownGlobals(globals: object): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(globals).filter(([name, value]) => {
      try {
        return Reflect.get(globalThis, name) !== value && JSON.stringify(value);
      } catch {
        return false;
      }
    }),
  );
}

/** Has Jest search the project's roots, unless it is given the context of an earlier search. */
export async function openProject(
  run: Run,
  config: Untyped,
  known?: Untyped,
): Promise<JestProject> {
  const { jest, globalConfig, scripts, hasEsm } = run;
  const context = known ?? await searchRoots(jest, config);
  const { collectCoverage, collectCoverageFrom, collectCoverageOnlyFrom } = globalConfig;
  const modules = new ProjectModules(jest, context, scripts, hasEsm, {
    collectCoverage,
    collectCoverageFrom,
    collectCoverageOnlyFrom,
    coverageProvider: globalConfig.coverageProvider,
    globalRootDir: globalConfig.rootDir,
  });
  const environments = new Environments(jest, config, modules);
  const { settings } = await environments.of();
  const snapshots = config.snapshotResolver &&
    await jest.load("jest-snapshot").buildSnapshotResolver(config);

  const files: JestProject["files"] = [];
  for (const path of await findFiles(run, context)) {
    modules.testFiles.add(path);
    // A bad docblock fails its own file, when that asks for its plan.
    const own = (await environments.of(path).catch(() => undefined))?.settings ?? settings;
    files.push({
      path,
      ...JSON.stringify(own) !== JSON.stringify(settings) && { settings: own },
      ...snapshots && { snapshotPath: snapshots.resolveSnapshotPath(path) },
    });
  }

  const canRequireEsm = jest.version.localeCompare("30.4", "en", { numeric: true }) >= 0;
  const globals = ownGlobals(config.globals);
  const planOf = async (path: string): Promise<FilePlan> => {
    scripts.checkRead(path);
    const { environment } = await environments.of(path).catch((error) => {
      throw new Error(stripVTControlCharacters(error.message));
    });
    const isCustom = environment.path !== environment.base;
    return {
      environment: {
        ...environment,
        ...isCustom && { config: { ...config, globals }, globalConfig },
      },
      conditions: {
        require: ["require", "default", ...jest.major >= 30 ? ["node"] : []],
        import: ["import", "default", ...canRequireEsm ? ["module-sync"] : []],
      },
      hasEsm,
      canRequireEsm: hasEsm && canRequireEsm,
      lexesExports: jest.major > 26 && !canRequireEsm,
      head: modules.head,
      globals,
      setupFiles: config.setupFiles,
      setupFilesAfterEnv: config.setupFilesAfterEnv,
      snapshotSerializers: config.snapshotSerializers,
      automock: config.automock,
      unmockedPattern: config.unmockedModulePathPatterns?.join("|"),
      resetModules: config.resetModules,
    };
  };
  return {
    name: config.displayName?.name ?? basename(config.rootDir),
    settings: {
      root: urlOfPath(config.rootDir + sep),
      isRoot: true,
      setup: [],
      compat: "jest",
      globals: config.injectGlobals !== false,
      options: isolateOptions(globalConfig, config),
      ...settings,
    },
    config,
    context,
    modules,
    files,
    planOf,
  };
}
