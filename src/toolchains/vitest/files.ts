// Asks Vitest for its test files, and gives each the settings of its environment.

import { readFileSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import { urlOfPath } from "../../runtime/paths.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";
import type { Suite, SuiteFile } from "../../runtime/suite.ts";
import type { Environment } from "../../runtime/vite_modules.ts";
import { Refusal } from "../toolchain.ts";
import { type Foreign, type Installed, workerConfigOf } from "./installed.ts";
import { conditionsOf, denoFlagsOf, isolateOptions } from "./options.ts";

/** A file, as one project runs it. */
interface Specification {
  project: Foreign;
  path: string;
  pool?: string;
  rank?: number;
}

/** Vitest reads these comments anywhere in a file, with patterns, and does not export its reader. */
const ENVIRONMENT = /@(?:vitest|jest)-environment\s+([\w-]+)\b/;
const ENVIRONMENT_OPTIONS = /@(?:vitest|jest)-environment-options\s+(.+?)(?:\*\/)?$/m;
const MODULE_TAG = /(?<=(?:\/\/|\*)\s*@module-tag\s+)[\w\-/]+\b/g;
const DOMS = ["jsdom", "happy-dom"];
const TERMINAL_REPORTERS = /^(default|basic|verbose|dot|tree|minimal|agent|github-actions)$/;

function matches(path: string, globs: string | string[] = []): boolean {
  return [globs].flat().some((glob) => posix.matchesGlob(path, glob));
}

/** Before Vitest 4, `environmentMatchGlobs` and the like give a value to the files that match. */
function valueByGlob(pairs: string[][] = [], path: string): string | undefined {
  return pairs.find(([glob]) => matches(path, glob))?.[1];
}

function specificationOf(found: Foreign): Specification {
  // Before Vitest 3, each is like an array. In Vitest 1 it has no pool.
  const { 0: project = found.project, 1: path = found.moduleId } = found;
  const { browser, typecheck, poolMatchGlobs, root } = project.config;
  const isTypeTest = (): boolean =>
    typecheck.enabled && matches(posix.relative(root, path), typecheck.include);
  const pool = found.pool ?? found[2]?.pool ?? valueByGlob(poolMatchGlobs, path) ??
    (isTypeTest() ? "typescript" : browser?.enabled && "browser");
  return { project, path, pool };
}

/** A config orders files by a sequencer of its own, and projects by `groupOrder`. */
export async function listFiles(vitest: Foreign, filters: string[]): Promise<Specification[]> {
  const list = vitest.globTestSpecifications ?? vitest.globTestFiles;
  const found: Foreign[] = await list.call(vitest, filters);
  const { sequencer: Sequencer } = vitest.config.sequence;
  const isOwn = !/^(Base|Random)Sequencer$/.test(Sequencer.name);
  const ordered: Foreign[] = isOwn ? await new Sequencer(vitest).sort(found) : found;
  return ordered.map(specificationOf).map((each, i) => {
    const group = each.project.config.sequence.groupOrder ?? 0;
    return { ...each, rank: group * ordered.length + (isOwn ? i : 0) };
  });
}

function settingsOf(name: string, options: Foreign, { home }: Installed): Partial<ProjectSettings> {
  if (!DOMS.includes(name)) return { dom: false, isEdge: name === "edge-runtime" };
  return {
    dom: name as "jsdom",
    isEdge: false,
    domFrom: join(home, "package.json"),
    domOptions: options[name === "jsdom" ? name : "happyDOM"],
  };
}

function environmentOf(name: string, options: Foreign, root: string): Environment {
  if (DOMS.includes(name)) return { name, compiler: "client" };
  if (name === "node" || name === "edge-runtime") return { name, compiler: "ssr" };
  const specifier = /^(\.|\/|[a-z]:[\\/])/i.test(name)
    ? resolve(root, name)
    : `vitest-environment-${name}`;
  return { name, custom: { specifier, options } };
}

function fileSettings(
  { project, path }: Specification,
  { options: shared }: ProjectSettings,
  installed: Installed,
): Partial<ProjectSettings> {
  const { environment: usual, environmentMatchGlobs, testTransformMode, root } = project.config;
  const text = readFileSync(path, "utf8");
  const globs = installed.major < 4 ? environmentMatchGlobs : [];
  const name = ENVIRONMENT.exec(text)?.[1] ?? valueByGlob(globs, path) ?? (usual || "node");
  const json = ENVIRONMENT_OPTIONS.exec(text)?.[1];
  let options = project.config.environmentOptions ?? {};
  try {
    if (json) options = { [name === "happy-dom" ? "happyDOM" : name]: JSON.parse(json) };
  } catch {
    throw new Refusal(`Cannot read @vitest-environment-options in ${path}: ${json} is not JSON.`);
  }
  const environment = environmentOf(name, options, root);
  if (installed.major < 4) {
    if (matches(path, testTransformMode?.web)) environment.compiler = "client";
    else if (matches(path, testTransformMode?.ssr)) environment.compiler = "ssr";
  }
  const moduleTags = installed.major >= 4 && text.match(MODULE_TAG) || undefined;
  return {
    ...settingsOf(name, options, installed),
    options: { ...shared, environment, moduleTags },
  };
}

function noticesOf(vitest: Foreign, all: Specification[]): string[] {
  const leftOut = (pool: string, kind: string, flags: (names: string[]) => string): string[] => {
    const own = all.filter((each) => each.pool === pool);
    const names = [...new Set(own.map(({ project }) => project.config.name).filter(Boolean))];
    if (own.length === 0) return [];
    const files = own.length === 1 ? "1 file" : `${own.length} files`;
    return [`Left out: ${files} of ${kind}. Run "npx vitest run${flags(names)}".`];
  };
  const reporters = [vitest.config.reporters].flat()
    .map((each) => Array.isArray(each) ? each[0] : each)
    .map((each) => typeof each === "string" ? each : each.constructor.name)
    .filter((name) => !TERMINAL_REPORTERS.test(name));
  return [
    ...leftOut("typescript", "type tests", () => " --typecheck.only"),
    ...leftOut(
      "browser",
      "browser tests",
      (names) => names.map((name) => ` --project='${name}'`).join(""),
    ),
    ...reporters.length > 0
      ? [`Rhum reports by its own flags, not to ${reporters.join(", ")}.`]
      : [],
  ];
}

function conditionNotices(lists: string[][]): string[] {
  const unshared = new Set(
    lists.flat().filter((each) => !lists.every((own) => own.includes(each))),
  );
  if (unshared.size === 0) return [];
  return [
    `Only some projects have the export conditions ${[...unshared].join(", ")}. ` +
    "Between packages they apply to all that run together: name one project's folder to run it alone.",
  ];
}

/** The suite, and Vitest's object for each of its projects. A project with nothing to run is not among them. */
export async function findSuite(
  vitest: Foreign,
  filters: string[],
  installed: Installed,
): Promise<{ suite: Suite; projects: Foreign[] }> {
  const all = await listFiles(vitest, filters);
  const runnable = all.filter(({ pool }) => pool !== "typescript" && pool !== "browser");
  const projects: Foreign[] = vitest.projects.filter((project: Foreign) =>
    runnable.some((each) => each.project === project)
  );
  const conditions = projects.map((project) => conditionsOf(project, vitest, installed));
  const described = projects.map((project, i) => ({
    name: project.config.name ?? "",
    denoFlags: denoFlagsOf(project, conditions[i]!),
    settings: {
      root: urlOfPath(`${project.config.root}/`),
      isRoot: true,
      setup: [],
      compat: "vitest" as const,
      globals: !!project.config.globals,
      options: isolateOptions(project, vitest),
    },
  }));
  const files = runnable.map((each): SuiteFile => {
    const project = projects.indexOf(each.project);
    const settings = fileSettings(each, described[project]!.settings, installed);
    const snapshotPath = vitest.config.snapshotOptions.resolveSnapshotPath &&
      vitest.snapshot.resolvePath(each.path, { config: workerConfigOf(each.project) });
    return { path: resolve(each.path), project, rank: each.rank, settings, snapshotPath };
  });
  const suite = {
    version: installed.version,
    projects: described,
    files,
    notices: [...noticesOf(vitest, all), ...conditionNotices(conditions)],
    passesEmpty: !!vitest.config.passWithNoTests,
  };
  return { suite, projects };
}
