import { readdirSync, statSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { findFlag, type Flag } from "../arguments.ts";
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

/**
 * Splits a glob so that no part of it starts above a workspace's member. Deno would walk such a glob
 * once for each member, without the other configs' `exclude`.
 */
function aroundMembers(glob: string, projects: readonly Project[]): string[] {
  const parts = resolve(glob).split(sep);
  const first = parts.findIndex((part) => /[*?]/.test(part));
  const base = parts.slice(0, first).join(sep);
  const members = projects.map(folderOf).filter((each) => each !== base && holds(base, each));
  if (first < 0 || members.length === 0) return [glob];
  const matches = (pattern: string, path: string): boolean =>
    partsBelow(pattern.split(sep), path.split(sep)).some((rest) =>
      rest.every((each) => each === "**")
    );
  const excluded = projects.flatMap((each) =>
    each.exclude.map((path) => resolve(folderOf(each), path))
  );
  return readdirSync(base, { withFileTypes: true }).flatMap((entry) => {
    const path = resolve(base, entry.name);
    if (/^(\.|node_modules$)/.test(entry.name) || members.includes(path)) return [];
    if (excluded.some((each) => matches(each, path))) return [];
    if (!entry.isDirectory()) return matches(parts.join(sep), path) ? short(path) : [];
    return narrow(parts.join(sep), path).flatMap((each) => aroundMembers(short(each), projects));
  });
}

/** The paths to give Deno, so that under `compat` it finds the files that the other runner would. */
export function withCompatPaths(paths: string[], projects: readonly Project[]): string[] {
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
  }).flatMap((glob) => paths.includes(glob) ? glob : aroundMembers(glob, projects));
  return listed.length > 0 ? [...new Set(listed)] : paths;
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
