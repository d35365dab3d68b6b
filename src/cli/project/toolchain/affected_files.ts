// Tells which tests a change affects, by the toolchain's graph. Where it is unsure, a test runs.

import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { isInPackage } from "../../../runtime/jest_modules.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import type { SuiteFile, SuiteGraph } from "../../../runtime/suite.ts";
import { findFlag, hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { holds } from "../../system/files.ts";
import { printError } from "../../system/terminal.ts";
import { changedFiles } from "../changed_files.ts";
import { splitList } from "../globs.ts";
import type { TestGraph } from "../test_graph.ts";
import { chooseFiles } from "./suite_files.ts";

const NO_GRAPH: SuiteGraph = { imports: {}, open: [], settings: [], triggers: [] };
/** Compilers find these by themselves, for the files below them. */
const SETTINGS =
  /^(package(-lock)?\.json|yarn\.lock|pnpm-(lock|workspace)\.yaml|bun\.lockb?|[jt]sconfig.*\.json|\.env(\..+)?|\.(babel|swc|postcss|browserslist)rc(\.\w+)?)$/;
/** So they do these, but an application's own module may have such a name too. */
const CONFIG = /\.(config|workspace|projects|preset)\.([cm]?[jt]s|json)$/;
/** What editors and tools leave about. */
const LITTER = /^[.#]|~$|\.(log|tmp|tsbuildinfo|snap)$/;
const IN_MOCKS = /[\\/]__mocks__[\\/]/;

/** Whether a test might load this file. A plugin can make a module of any type. */
export function mayBeLoaded(path: string): boolean {
  return SETTINGS.test(basename(path)) || !LITTER.test(basename(path));
}

/** What an import may name a file by. */
function stemOf(path: string): string {
  return path.replace(/([\\/]index)?(\.[^.\\/]+)?$/, "");
}

/** Asks the toolchain, if it is running, what these tests depend on. */
export async function readSuiteGraph(
  files: SuiteFile[],
  changed: string[],
  { opened }: TestArguments,
): Promise<TestGraph> {
  const { imports, open, settings, triggers } = await opened?.control.readGraph(files, changed) ??
    NO_GRAPH;
  const tests = [...new Set(files.map(({ path }) => path))];
  const importers = new Map([...tests, ...settings].map((path) => [path, [] as string[]]));
  const link = (from: string, path: string): void =>
    void (importers.get(path)?.push(from) ?? importers.set(path, [from]));
  for (const [from, paths] of Object.entries(imports)) paths.forEach((path) => link(from, path));
  for (const { path, snapshotPath } of files) {
    link(path, snapshotPath ?? join(dirname(path), "__snapshots__", `${basename(path)}.snap`));
  }
  // An editor and git know the file behind a link.
  for (const path of [...importers.keys()].filter((path) => existsSync(path))) {
    const real = realpathSync(path);
    if (real !== path) link(path, real);
  }

  // A virtual module has no path, and a package changes only with a lock file.
  const known = [...importers.keys()].filter((path) =>
    isAbsolute(path) && !path.includes("\0") && !isInPackage(path)
  );
  const reach = (paths: readonly string[]): Set<string> => {
    const reached = new Set(paths);
    for (const each of reached) importers.get(each)?.forEach((from) => reached.add(from));
    return reached;
  };
  const isSetup = (path: string): boolean => {
    const name = basename(path);
    const isNamed = SETTINGS.test(name) || (CONFIG.test(name) && !importers.has(path));
    if (isNamed && known.some((each) => holds(dirname(path), each))) return true;
    const reached = reach([path]);
    return settings.some((each) => reached.has(each));
  };
  return {
    files: known,
    isSetup,
    affectedBy(paths: readonly string[]): string[] {
      const gone = paths.filter((path) => !existsSync(path));
      const affectsAll = paths.some((path) => triggers.includes(path)) ||
        gone.some((path) => IN_MOCKS.test(path) && !importers.has(path));
      // What imported a file that is gone may now get another of its name.
      const stems = new Set(gone.map(stemOf));
      const heirs = known.filter((path) => stems.has(stemOf(path)));
      const reached = reach([...paths, ...heirs, ...paths.some(mayBeLoaded) ? open : []]);
      return tests.filter((path) => affectsAll || reached.has(path)).map(urlOfPath);
    },
  };
}

/** The files that `--changed` and `--related` name, if either is given. */
export function changedPaths({ flags }: TestArguments): string[] | undefined {
  if (!hasFlag(flags, "--changed", "--related")) return;
  const since = findFlag(flags, "--changed");
  const changed = since ? changedFiles(since.value) : [];
  if (!changed) {
    const ref = since!.value ? `, and that it has "${since!.value}"` : "";
    throw new UsageError(
      `Cannot use ${since!.words[0]}: git failed. Check that this is a repository${ref}.`,
    );
  }
  const related = flags.filter(({ name }) => name === "--related")
    .flatMap(({ value = "" }) => splitList(value));
  for (const path of related.filter((path) => !existsSync(path))) {
    printError(`warning: --related names ${path}, which does not exist.\n`);
  }
  const paths = [...changed, ...related.map((path) => resolve(path))];
  return [
    ...new Set(paths.flatMap((path) => existsSync(path) ? [path, realpathSync(path)] : path)),
  ];
}

/** Of the chosen files, those whose result may change with these paths. */
export async function affectedFiles(paths: string[], args: TestArguments): Promise<SuiteFile[]> {
  if (paths.length === 0) return [];
  const files = chooseFiles(args);
  const graph = await readSuiteGraph(files, paths, args);
  if (paths.some(graph.isSetup)) return files;
  const affected = new Set(graph.affectedBy(paths));
  return files.filter(({ path }) => affected.has(urlOfPath(path)));
}
