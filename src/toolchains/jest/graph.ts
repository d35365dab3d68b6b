// What a Jest suite's files depend on, from the names in Jest's file list and from its resolver.

import { existsSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join, resolve } from "node:path";
import { isInPackage } from "../../runtime/jest_modules.ts";
import type { SuiteFile, SuiteGraph } from "../../runtime/suite.ts";
import { filesIn, Graph, mentionsIn, mocksOf } from "../graph.ts";
import type { Untyped } from "./installed.ts";
import type { JestProject, Run } from "./project.ts";

const CONFIG = /^(jest|babel)\.config\.|^\.babelrc/;
const DECLARATIONS = /\.d\.[cm]?ts$/;

class Walk extends Graph {
  readonly #seen = new Map<JestProject, Set<string>>();

  /** Follows these files' imports, and gives those of them that are the project's own. */
  async follow(project: JestProject, conditions: string[], paths: string[]): Promise<string[]> {
    const own = paths.filter((path) => !isInPackage(path));
    const seen = this.#seen.get(project) ?? this.#seen.set(project, new Set()).get(project)!;
    for (const path of own) {
      if (seen.has(`${conditions} ${path}`)) continue;
      seen.add(`${conditions} ${path}`);
      const imports = [...await this.#importsOf(project, conditions, path), ...mocksOf(path)];
      this.link(path, await this.follow(project, conditions, imports));
    }
    return own;
  }

  async #importsOf(project: JestProject, conditions: string[], path: string): Promise<string[]> {
    const { config, context, modules } = project;
    const extension = extname(path).slice(1);
    const isModule = [...config.moduleFileExtensions, "mjs", "cjs", "vue", "svelte"]
      .includes(extension);
    if (!isModule || extension === "json") return [];
    const { called, declared, isOpen } = mentionsIn(path);
    // Jest lists only the files in its roots, and leaves out imports of types, which ts-jest checks.
    const needed: string[] = context.hasteFS.getDependencies(path) ?? declared;
    const found: string[] = [];
    if (isOpen) this.open.add(path);
    for (const name of new Set([...needed, ...called, ...declared])) {
      const { path: real, mock, isCore, failure } = await modules.resolve(conditions, path, name);
      if (failure && (needed.includes(name) || called.includes(name))) this.open.add(path);
      found.push(...mock ? [mock] : [], ...real && !isCore ? [real] : []);
    }
    return found;
  }
}

/** The files that may take a package's place, even for other packages, which are not followed. */
function packageMocksOf({ context, config }: JestProject): string[] {
  const isBesideModule = (mock: string): boolean =>
    filesIn(join(dirname(mock), "..")).some((real) => mocksOf(real).includes(mock));
  const mocks = [...context.moduleMap.getRawModuleMap().mocks.values()]
    .map((path) => resolve(config.rootDir, path));
  const mapped: string[] = config.moduleNameMapper.flatMap(([, paths]: Untyped) => paths);
  return [
    ...mocks.filter((mock) => !isBesideModule(mock)),
    ...mapped.filter((path) => isAbsolute(path) && extname(path) && existsSync(path)),
  ];
}

/** The modules that Jest itself loads for a project. */
function ownModulesOf({ config }: JestProject, globalConfig: Untyped): string[] {
  return [
    ...[config, globalConfig].flatMap((
      { globalSetup, globalTeardown },
    ) => [globalSetup, globalTeardown]),
    ...config.transform.map(([, path]: string[]) => path),
    ...[config.resolver, config.snapshotResolver, config.dependencyExtractor],
    ...[...new Set([".", config.rootDir])].flatMap((folder) => filesIn(resolve(folder)))
      .filter((path) => CONFIG.test(basename(path))),
  ].filter(Boolean);
}

/** @param named The configs that the command line names. */
export async function readGraph(
  { jest, globalConfig }: Run,
  projects: JestProject[],
  named: string[],
  files: SuiteFile[],
  changed: string[],
): Promise<SuiteGraph> {
  const walk = new Walk();
  const mocks = projects.map(packageMocksOf);
  for (const { path, project: index } of files) {
    const project = projects[index]!;
    const plan = await project.planOf(path).catch(() => void walk.open.add(path));
    if (!plan) continue;
    const { environment, conditions, setupFiles, setupFilesAfterEnv, snapshotSerializers } = plan;
    const own = environment.options.customExportConditions as string[] ?? environment.conditions;
    const first = [path, environment.path, ...mocks[index]!]
      .concat(setupFiles, setupFilesAfterEnv, snapshotSerializers);
    for (const usual of [conditions.require, ...plan.hasEsm ? [conditions.import] : []]) {
      walk.link(path, await walk.follow(project, [...usual, ...own], first));
    }
  }
  const configs = [...named, ...globalConfig.projects ?? []].filter((path) => existsSync(path));
  const loaded = Object.keys(jest.requireOf("@jest/core").cache);
  for (const project of projects) {
    const own = [...configs.map((path) => resolve(path)), ...ownModulesOf(project, globalConfig)];
    walk.addSettings(await walk.follow(project, ["require", "node", "default"], own));
  }
  walk.addSettings(loaded);
  const checksTypes = projects.some(({ config }) =>
    /ts-jest|preset-angular/.test(config.transform)
  );
  return walk.finish(checksTypes ? changed.filter((path) => DECLARATIONS.test(path)) : []);
}

/** Empties the caches that would outlast a project's new resolver and transformer. */
export async function invalidate({ jest }: Run, projects: JestProject[]): Promise<void> {
  jest.loadDefault("jest-resolve").clearDefaultResolverCache();
  for (const { modules } of projects.filter(({ modules }) => modules.transformed.size > 0)) {
    // ts-jest checks a file against those that it imports, so its own time is not enough.
    (await modules.transformer())._cache.transformedFiles.clear();
  }
  for (const [path, module] of Object.entries(jest.requireOf("@jest/core").cache)) {
    // Its language service would keep the old text of a file that has only types.
    if (path.includes("ts-jest")) module!.exports?.TsJestTransformer?._cachedConfigSets?.splice(0);
  }
}
