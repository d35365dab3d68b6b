// Paths here are absolute and use `/` on every platform, as globs do.

import { existsSync, readdirSync, statSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { EXTENSIONS } from "../../runtime/extensions.ts";

const ENDINGS = [...EXTENSIONS, "json"];

const slashed = (path: string): string =>
  process.platform === "win32" ? path.replaceAll("\\", "/") : path;

export const pathOf = (...parts: string[]): string => slashed(resolve(...parts));

/** A path as a config in that folder would write it. */
export function pathFrom(folder: string, path: string): string {
  const route = slashed(relative(folder, path));
  return /^(\.\.(\/|$)|\w:)/.test(route) ? route : route ? `./${route}` : ".";
}

/** Whether a path is a folder's own, or lies below it. */
export function holds(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

function statOf(path: string): { isFile(): boolean; isDirectory(): boolean } | undefined {
  return existsSync(path) ? statSync(path) : undefined;
}
export const isFile = (path: string): boolean => statOf(path)?.isFile() === true;
export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() === true;

/** Whether a URL is that of a local file. */
export function isFileUrl(url: string): boolean {
  try {
    return statSync(fileURLToPath(url), { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    // It is remote, or no valid path.
    return false;
  }
}

/** Every file below a folder, apart from packages and Git's own. */
export function filesBelow(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (!entry.isDirectory()) return entry.isFile() ? path : [];
    return ["node_modules", ".git"].includes(entry.name) ? [] : filesBelow(path);
  }).sort();
}

/** The file that a bundler would load for a path, which may lack its extension. */
export function moduleAt(path: string): string | undefined {
  return [
    path,
    ...ENDINGS.map((ending) => `${path}.${ending}`),
    path.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    path.replace(/\.js$/, ".tsx"),
    ...ENDINGS.map((ending) => `${path}/index.${ending}`),
  ].map((each) => pathOf(each)).find(isFile);
}

/** The path of a file or folder in the nearest `node_modules` that has it. */
export function installed(folder: string, name: string): string | undefined {
  const path = pathOf(folder, "node_modules", name);
  if (existsSync(path)) return path;
  return folder === dirname(folder) ? undefined : installed(dirname(folder), name);
}

/** A path as one word of a shell command. */
export function shellWord(path: string): string {
  return /^[\w@/.:-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`;
}
