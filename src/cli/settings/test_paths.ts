import { statSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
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

const isFolder = (path: string): boolean =>
  !/[*?]|^\w{2,}:/.test(path) && statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
const holds = (folder: string, path: string): boolean => {
  const route = relative(folder, path);
  return !/^\.\.([\\/]|$)/.test(route) && !isAbsolute(route);
};

/** The paths to give Deno, so that under `compat` it finds the files that the other runner would. */
export function withCompatPaths(paths: string[], projects: readonly Project[]): string[] {
  const cwd = process.cwd();
  const short = (path: string): string => relative(cwd, path).replaceAll("\\", "/") || ".";
  const folderOf = ({ root }: Project): string => resolve(fileURLToPath(root));
  const includesOf = (project: Project): string[] =>
    project.include?.map((path) => resolve(folderOf(project), path)) ?? [folderOf(project)];

  // Paths on the command line replace the configs' own lists, so those are passed on too.
  const inside = projects.filter((project) => holds(cwd, folderOf(project)));
  const isListed = inside.some(({ include }) => include) &&
    inside.some((each) => folderOf(each) === cwd);
  const asked = paths.length > 0 ? paths : isListed ? inside.flatMap(includesOf).map(short) : ["."];

  // Beside a folder, Deno would not take a glob's matches for tests. So each folder becomes globs.
  return [
    ...new Set(asked.flatMap((path) => {
      if (!isFolder(path)) return path;
      const added = projects.flatMap((project) => {
        const [a, b] = [resolve(path), folderOf(project)];
        const common = holds(a, b) ? b : holds(b, a) && a;
        return project.compat && common ? globs(short(common), NAMES[project.compat]) : [];
      });
      return [...globs(short(resolve(path)), NAMES.deno), ...added];
    })),
  ];
}
