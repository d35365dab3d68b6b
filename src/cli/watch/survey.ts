// What the session knows of the project between two runs, and what a change means for it.

import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { projectOf } from "../../compat/environment.ts";
import { SCRIPT } from "../../runtime/extensions.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { findFlag, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { findConfigs } from "../project/config_files.ts";
import { Configs } from "../project/configs.ts";
import { discover, type Discovery, shardOf } from "../project/discovery.ts";
import { type Glob, matches, readGlob } from "../project/globs.ts";
import { readTestGraph, type TestGraph } from "../project/test_graph.ts";
import { mayBeLoaded, readSuiteGraph } from "../project/toolchain/affected_files.ts";
import { chooseFiles } from "../project/toolchain/suite_files.ts";
import { ENV_FILES } from "../project/vite_env.ts";
import type { Change } from "./changes.ts";

const CONFIGS = ["deno.json", "deno.jsonc", "package.json", "tsconfig.json", ".npmrc"];
const DOCUMENT = /\.(md|markdown)$/;

/** The project at one moment. */
export interface Survey {
  /** The URLs of the test files of this shard. */
  tests: string[];
  graph: TestGraph;
  /** The paths of the files that may hold settings, whether they exist or not. */
  settings: Set<string>;
}

/** What some changes ask for. */
export interface Effect {
  /** A changed file to name as the reason. */
  cause: string;
  /** With none, the project is opened and set up again, and every test runs. */
  tests?: string[];
}

/** The paths and globs that the flags of this name list. */
export function globsOf({ flags }: TestArguments, name: string): Glob[] {
  return flags.filter((flag) => flag.name === name).flatMap(({ value }) => value?.split(",") ?? [])
    .filter(Boolean).map((text) => readGlob(text));
}

/** The files that may hold the settings of a run. */
export async function settingsOf({ flags }: TestArguments, read: string[] = []): Promise<string[]> {
  const configs = await findConfigs(flags);
  const homes = [process.cwd(), ...[...read, ...configs.map(({ path }) => path)].map(dirname)];
  const above: string[] = [];
  for (let folder = process.cwd(); folder !== dirname(folder);) {
    above.push(folder = dirname(folder));
  }
  return [
    ...homes.flatMap((folder) => [...CONFIGS, ...ENV_FILES].map((name) => join(folder, name))),
    ...above.flatMap((folder) => CONFIGS.map((name) => join(folder, name))),
    ...configs.flatMap(({ path, json }) =>
      typeof json.importMap === "string" ? resolve(dirname(path), json.importMap) : []
    ),
    ...flags.filter(({ name }) => ["--config", "--import-map", "--env-file"].includes(name))
      .flatMap(({ value }) => value ? resolve(value) : []),
  ];
}

async function findTests(args: TestArguments): Promise<Discovery> {
  if (!args.browser) return discover(args);
  try {
    return await (await import("../run/browser/browser_run.ts")).findBrowserTests(args);
  } catch (error) {
    // The run reports it.
    if (error instanceof UsageError) return { files: [], configs: [] };
    throw error;
  }
}

/** While the toolchain is not running, nothing is known of its suite. */
async function surveySuite(args: TestArguments, changed: string[]): Promise<Survey> {
  const files = args.opened ? chooseFiles(args) : [];
  return {
    tests: [...new Set(files.map(({ path }) => urlOfPath(path)))],
    graph: await readSuiteGraph(files, changed, args),
    settings: new Set(await settingsOf(args)),
  };
}

/** Looks at a project that has been opened. `changed` are the files that the look is for. */
export async function takeSurvey(args: TestArguments, changed: string[]): Promise<Survey> {
  if (args.toolchain) return surveySuite(args, changed);
  const { files, configs } = await findTests(args);
  const tests = shardOf(files, args);
  return {
    tests,
    graph: await readTestGraph(tests, new Configs(configs, args.flags), args),
    settings: new Set(await settingsOf(args, configs)),
  };
}

/** Whether a change may add or remove a test file, or make an import mean another file. */
export function reshapes({ path, isNew }: Change, { flags, toolchain }: TestArguments): boolean {
  const mayBeModule = toolchain
    ? mayBeLoaded(path)
    : SCRIPT.test(path) || path.includes("__mocks__") || hasFlag(flags, "--ext");
  return mayBeModule && (isNew || !existsSync(path));
}

/** The tests that a stored snapshot belongs to. */
function ownersOf(path: string, tests: string[]): string[] {
  const owners = tests.filter((url) =>
    url.startsWith("file:") && basename(path) === `${basename(fileURLToPath(url))}.snap`
  );
  return owners.length > 0 ? owners : tests;
}

/** The projects whose global set-up the tests need. */
function setupsOf({ tests }: Survey, { projects = [] }: TestArguments): string {
  const owners = projects.some(({ globalSetup }) => globalSetup?.length) ? tests : [];
  return [...new Set(owners.map((url) => projectOf(url, projects)?.root))].sort().join();
}

/** What the changes between two surveys ask for, if anything. */
export function effectOf(
  changes: Change[],
  [before, now]: [Survey, Survey],
  args: TestArguments,
): Effect | undefined {
  const paths = changes.map(({ path }) => path);
  const setting = paths.find((path) => now.settings.has(path) || now.graph.isSetup(path));
  if (setting) return { cause: setting };
  if (setupsOf(before, args) !== setupsOf(now, args)) return { cause: paths[0]! };

  const named = globsOf(args, "--watch");
  const hasExamples = !!findFlag(args.flags, "--doc");
  const extra = paths.find((path) =>
    named.some((glob) => matches(glob, path)) ||
    (hasExamples && (SCRIPT.test(path) || DOCUMENT.test(path)))
  );
  if (extra) return hasExamples ? { cause: extra } : { cause: extra, tests: now.tests };

  const known = new Set(before.tests);
  const affectedBy = (paths: string[]): string[] => [
    ...[...new Set([before, now])].flatMap(({ graph }) => graph.affectedBy(paths)),
    ...paths.filter((path) => path.endsWith(".snap")).flatMap((path) => ownersOf(path, now.tests)),
  ];
  const affected = new Set([...affectedBy(paths), ...now.tests.filter((url) => !known.has(url))]);
  if (affected.size === 0) return;
  return {
    cause: paths.find((path) => affectedBy([path]).length > 0) ?? paths[0]!,
    tests: now.tests.filter((url) => affected.has(url)),
  };
}
