import { readdirSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { findFlag, type Flag, UsageError } from "../arguments.ts";
import type { Project } from "./projects.ts";

const EXTENSIONS = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"];
/** The names that Deno takes for tests, and those that each runner adds. */
const NAMES = {
  deno: ["*_test", "*.test", "test", "__tests__/**/*"],
  vitest: ["*.spec"],
  jest: ["*.spec", "spec"],
};

// Deno's globs have no braces.
const globs = (folder: string, names: string[]): string[] =>
  names.flatMap((name) => EXTENSIONS.map((each) => `${folder}/**/${name}.${each}`));

/** The globs that a folder stands for under `compat`. */
export function defaultGlobs(folder: string, runner: "vitest" | "jest"): string[] {
  return globs(folder, [...NAMES.deno, ...NAMES[runner]]);
}

const short = (path: string): string => relative(process.cwd(), path).replaceAll("\\", "/") || ".";
const folderOf = ({ root }: Project): string => resolve(fileURLToPath(root));
const isFolder = (path: string): boolean =>
  !/[*?]|^\w{2,}:/.test(path) && statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
const holds = (folder: string, path: string): boolean => {
  const route = relative(folder, path);
  return !/^\.\.([\\/]|$)/.test(route) && !isAbsolute(route);
};

/** The parts of a glob that are left to match below a folder, for each way in which it gets there. */
function partsBelow(glob: string[], folder: string[]): string[][] {
  const [[part, ...rest], [name, ...below]] = [glob, folder];
  if (name === undefined) return [glob];
  if (part === undefined) return [];
  if (part === "**") return [...partsBelow(glob, below), ...partsBelow(rest, folder)];
  const pattern = part.replace(/[^\w]/g, (sign) => ({ "*": ".*", "?": "." })[sign] ?? `\\${sign}`);
  return new RegExp(`^${pattern}$`).test(name) ? partsBelow(rest, below) : [];
}

/** What an entry of `test.include` names inside a folder. */
function narrow(entry: string, folder: string): string[] {
  if (holds(folder, entry)) return [entry];
  if (!/[*?]/.test(entry)) return holds(entry, folder) ? [folder] : [];
  return partsBelow(entry.split(sep), folder.split(sep)).filter((parts) => parts.length > 0)
    .map((parts) => resolve(folder, ...parts));
}

/** The folder that a glob starts in. A single path is its own. */
function baseOf(glob: string): string {
  const parts = resolve(glob).split(sep);
  const first = parts.findIndex((part) => /[*?]/.test(part));
  return parts.slice(0, first < 0 ? undefined : first).join(sep);
}

function matches(glob: string, path: string): boolean {
  return partsBelow(glob.split(sep), path.split(sep))
    .some((rest) => rest.every((part) => part === "**"));
}

/** Splits a glob into the files and globs below its folder, for as long as `mustSplit` says so. */
function split(
  glob: string,
  mustSplit: (base: string) => boolean,
  isLeftOut: (path: string) => boolean,
): string[] {
  const base = baseOf(glob);
  if (!isFolder(base) || !mustSplit(base)) return [glob];
  return readdirSync(base, { withFileTypes: true }).flatMap((entry) => {
    const path = resolve(base, entry.name);
    if (/^(\.|node_modules$)/.test(entry.name) || isLeftOut(path)) return [];
    if (!entry.isDirectory()) return matches(resolve(glob), path) ? short(path) : [];
    return narrow(resolve(glob), path).flatMap((each) => split(short(each), mustSplit, isLeftOut));
  });
}

/**
 * Rewrites the globs for which Deno would lose exclusions. It walks a glob that starts above a
 * workspace's members once for each, with only that member's `exclude`. And of globs that start in
 * several folders, it applies `--ignore` only to those of the first.
 */
function keepExclusions(list: string[], projects: readonly Project[], ignored: string[]): string[] {
  const roots = projects.map(folderOf);
  const excluded = [
    ...projects.flatMap((each) => each.exclude.map((path) => resolve(folderOf(each), path))),
    ...ignored.map((path) => resolve(path)),
  ];
  const isExcluded = (path: string): boolean =>
    excluded.some((each) => holds(each, path) || matches(each, path));
  const losesIgnore = ignored.length > 0 && new Set(list.map(baseOf)).size > 1;
  return list.filter((glob) => !losesIgnore || !isExcluded(baseOf(glob))).flatMap((glob) =>
    split(
      glob,
      (base) => losesIgnore || roots.some((root) => root !== base && holds(base, root)),
      (path) => roots.includes(path) || isExcluded(path),
    )
  );
}

/** The paths to give Deno, so that under `compat` it finds the files that the other runner would. */
export function withCompatPaths(
  paths: string[],
  projects: readonly Project[],
  flags: readonly Flag[] = [],
): string[] {
  const includesOf = (project: Project): string[] =>
    project.include?.map((path) => resolve(folderOf(project), path)) ?? [folderOf(project)];

  // Paths on the command line replace the configs' own lists, so those are passed on too.
  const asked = (paths.length > 0 ? paths : ["."]).flatMap((path) => {
    const folder = resolve(path);
    const owner = projects.find((project) => holds(folderOf(project), folder));
    if (!isFolder(path)) return path;
    const inside = projects.filter((each) => each !== owner && holds(folder, folderOf(each)));
    const isListed = owner && (owner.compat || paths.length === 0);
    const listed = [
      ...isListed ? includesOf(owner).flatMap((entry) => narrow(entry, folder)) : [folder],
      ...inside.flatMap(includesOf),
    ];
    return listed.length > 0 ? listed.map(short) : path;
  });

  // Beside a folder, Deno would not take a glob's matches for tests. So each folder becomes globs.
  const listed = asked.flatMap((path) => {
    if (!isFolder(path)) return path;
    const { compat } = projects.find((each) => holds(folderOf(each), resolve(path))) ?? {};
    return globs(short(resolve(path)), [...NAMES.deno, ...compat ? NAMES[compat] : []]);
  });
  const own = listed.filter((each) => paths.includes(each));
  const ignored = findFlag(flags, "--ignore")?.value?.split(",") ?? [];
  const all = [
    ...own,
    ...keepExclusions(listed.filter((each) => !own.includes(each)), projects, ignored),
  ];
  if (all.length > 0) return [...new Set(all)];
  throw new UsageError("Cannot find a test file that is not excluded or ignored.");
}

/** Adds the configs' excluded paths to `--ignore`, since in Deno that flag replaces them. */
export function withCompatIgnore(flags: Flag[], projects: readonly Project[]): Flag[] {
  const given = findFlag(flags, "--ignore");
  const excluded = projects.toReversed().flatMap((project) =>
    project.exclude.map((entry) => {
      const [, sign, path] = /^(!?)(.*)$/s.exec(entry)!;
      // A comma would end the path.
      return sign + short(resolve(folderOf(project), path!)).replaceAll(",", "?");
    })
  );
  if (excluded.length === 0 || !given) return flags;
  const value = [...excluded, given.value].join();
  return [...flags.filter((flag) => flag !== given), {
    name: "--ignore",
    value,
    words: [`--ignore=${value}`],
  }];
}
