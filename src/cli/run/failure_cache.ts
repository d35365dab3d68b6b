// Keeps each project's failures in the user's cache folder. No fault here may fail a run.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import process from "node:process";
import type { KnownTest } from "../../runtime/messages.ts";
import type { Failures } from "./failures.ts";

/** The notes of this many projects are kept. */
const MOST_FILES = 100;
const CONFIGS = ["deno.json", "deno.jsonc", "package.json"];

/** The nearest folder that has a config, or else the current one. */
export function projectRoot(folder: string = process.cwd()): string {
  if (CONFIGS.some((name) => existsSync(join(folder, name)))) return folder;
  return dirname(folder) === folder ? process.cwd() : projectRoot(dirname(folder));
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME = "", LOCALAPPDATA } = process.env;
  if (isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32") return LOCALAPPDATA ?? join(homedir(), "AppData", "Local");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}

/** The name is a 64-bit FNV-1a hash. Loading node:crypto would slow every run. */
function pathOf(root: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const char of root) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(char.codePointAt(0)!)) * 0x100000001b3n);
  }
  return join(cacheFolder(), "rhum", "last-failed", `${hash.toString(16)}.json`);
}

function isKnownTest({ path, ordinal, index, place }: KnownTest): boolean {
  return path.every((name) => typeof name === "string") && typeof place === "string" &&
    Number.isInteger(ordinal) && Number.isInteger(index);
}

/** A project's notes. A file that failed in a browser cannot be run in Deno, so they are apart. */
export type Notes = Record<"deno" | "browser", Failures>;

/** Reads a project's notes. There are none if the cache is missing or damaged. */
export function readNotes(root: string): Notes {
  const read = (entries: [string, KnownTest[] | "all"][]): Failures => {
    const isSound = entries.every(([url, tests]) =>
      new URL(url) && (tests === "all" || (tests.length > 0 && tests.every(isKnownTest)))
    );
    return new Map(isSound ? entries : []);
  };
  try {
    const { deno, browser } = JSON.parse(readFileSync(pathOf(root), "utf8"));
    return { deno: read(deno), browser: read(browser) };
  } catch {
    return { deno: new Map(), browser: new Map() };
  }
}

function removeOldest(folder: string): void {
  const paths = readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= MOST_FILES) return;
  const dated = paths.map((path) => ({ path, time: statSync(path).mtimeMs }));
  for (const { path } of dated.sort((a, b) => b.time - a.time).slice(MOST_FILES)) rmSync(path);
}

/** Replaces a project's notes. Gives the reason if it cannot. */
export async function writeNotes(
  root: string,
  { deno, browser }: Notes,
): Promise<string | undefined> {
  try {
    const path = pathOf(root);
    if (deno.size + browser.size === 0) return void rmSync(path, { force: true });
    const { replaceFile } = await import("../system/replace_file.ts");
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    replaceFile(path, JSON.stringify({ root, deno: [...deno], browser: [...browser] }));
    removeOldest(dirname(path));
  } catch (error) {
    return (error as Error).message;
  }
}
