// Paths and globs, as Deno's command line takes them. Deno's globs have only `*`, `?` and `**`, and
// no escapes. So the folder that a glob starts in is kept apart from its pattern, and stays text.

import { existsSync, readdirSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { holds, isFolder } from "../system/files.ts";

/** An absolute path, and the parts of a pattern below it. With no parts, it is only that path. */
export interface Glob {
  base: string;
  parts: string[];
}

const WILDCARD = /[*?]/;
/** In a folder that has one of these in its path, Deno's globs find nothing, or other folders' files. */
const SPOILS_GLOB = sep === "/" ? /[*?[\]\\]/ : /[[\]]/;
/** Deno takes only scripts and documents for tests. */
const MATCHES_NOTHING = "*.no-test-files";
const SCRIPT = /\.[cm]?[jt]sx?$/i;
const DOCUMENT = /\.(md|mkdn?|mdo?wn|markdown)$/i;

/** Whether an argument names local files, and is neither a remote module nor an exclusion. */
export function isLocal(word: string): boolean {
  return !/^(!|https?:\/\/|npm:|jsr:)/.test(word) || existsSync(word);
}

/** Reads a path, a file URL or a glob. The name of something that exists is never a pattern. */
export function readGlob(text: string, from: string = process.cwd()): Glob {
  if (/^file:\/\/\/(?!.*%(?![\da-f]{2}))/i.test(text)) {
    return { base: resolve(fileURLToPath(text)), parts: [] };
  }
  const whole = resolve(from, text);
  if (!WILDCARD.test(text) || existsSync(whole)) return { base: whole, parts: [] };
  const parts = text.split(sep === "/" ? "/" : /[\\/]/);
  const first = parts.findIndex((part) => WILDCARD.test(part));
  return {
    base: resolve(from, parts.slice(0, first).map((part) => `${part}/`).join("")),
    parts: parts.slice(first).filter((part) => part !== "" && part !== "."),
  };
}

/** The parts that are left to match after these names, for each way in which a pattern gets there. */
function partsBelow(parts: string[], names: string[]): string[][] {
  const [[part, ...rest], [name, ...below]] = [parts, names];
  if (name === undefined) return [parts];
  if (part === undefined) return [];
  const isHidden = name.startsWith(".") && !part.startsWith(".");
  if (part === "**") {
    return [...isHidden ? [] : partsBelow(parts, below), ...partsBelow(rest, names)];
  }
  const pattern = part.replace(
    /[$()*+.?[\\\]^{|}]/g,
    (sign) => ({ "*": ".*", "?": "." })[sign] ?? `\\${sign}`,
  );
  return !isHidden && new RegExp(`^${pattern}$`, "isu").test(name) ? partsBelow(rest, below) : [];
}

const namesBetween = (folder: string, path: string): string[] =>
  relative(folder, path).split(sep).filter((name) => name !== "");

/** Whether a glob matches a path. A single path matches all that it holds. */
export function matches({ base, parts }: Glob, path: string): boolean {
  if (!holds(base, path)) return false;
  return parts.length === 0 ||
    partsBelow(parts, namesBetween(base, path)).some((rest) => rest.every((part) => part === "**"));
}

/**
 * Tells which files and folders a list of exclusions leaves out. The last that matches decides, and
 * one that starts with `!` takes back. A folder is kept if something in it may be taken back.
 */
export function excluder(entries: [text: string, from?: string][]): (path: string) => boolean {
  const rules = entries.map(([text, from]) => (
    { takesBack: text.startsWith("!"), glob: readGlob(text.replace(/^!/, ""), from) }
  ));
  return (path) =>
    rules.findLast(({ takesBack, glob }) =>
      matches(glob, path) || (takesBack && holds(path, glob.base))
    )?.takesBack === false;
}

/** What a glob names inside a folder. */
export function narrow(glob: Glob, folder: string): Glob[] {
  if (holds(folder, glob.base)) return [glob];
  if (!holds(glob.base, folder)) return [];
  if (glob.parts.length === 0) return [{ base: folder, parts: [] }];
  return partsBelow(glob.parts, namesBetween(glob.base, folder))
    .filter((parts) => parts.length > 0).map((parts) => ({ base: folder, parts }));
}

/**
 * Splits globs into the files and globs below their folders, for as long as `mustSplit` says so.
 * Each folder is read once.
 */
export function split(
  globs: Glob[],
  mustSplit: (base: string) => boolean,
  isLeftOut = (_path: string): boolean => false,
): Glob[] {
  const byBase = new Map<string, Glob[]>();
  const kept: Glob[] = [];
  for (const glob of globs) {
    if (glob.parts.length === 0 || !mustSplit(glob.base)) kept.push(glob);
    else if (!byBase.get(glob.base)?.push(glob)) byBase.set(glob.base, [glob]);
  }
  return kept.concat([...byBase].flatMap(([base, here]) => {
    const entries = isFolder(base) ? readdirSync(base, { withFileTypes: true }) : [];
    return entries.sort((a, b) => a.name < b.name ? -1 : 1).flatMap((entry): Glob[] => {
      const path = join(base, entry.name);
      if (/^(\.git|node_modules)$/.test(entry.name) || isLeftOut(path)) return [];
      if (entry.isDirectory()) {
        return split(here.flatMap((glob) => narrow(glob, path)), mustSplit, isLeftOut);
      }
      const isWanted = (SCRIPT.test(path) || DOCUMENT.test(path)) &&
        here.some((glob) => matches(glob, path));
      return isWanted ? [{ base: path, parts: [] }] : [];
    });
  }));
}

/** A path or glob, from the current folder. A path that would be taken for a glob is a URL. */
export function wordOf({ base, parts }: Glob): string {
  const path = relative(process.cwd(), base).replaceAll(sep, "/") || ".";
  if (parts.length === 0 && WILDCARD.test(path)) return urlOfPath(base);
  return [/^([!-]|\w{2,}:)/.test(path) ? `./${path}` : path, ...parts].join("/");
}

/** Whether Deno would get a glob wrong, because of the folder that it starts in. */
export function isSpoiled({ base, parts }: Glob): boolean {
  return parts.length > 0 && SPOILS_GLOB.test(base);
}

/** A user's argument is left as it is, unless Deno would misread it. */
function readArgument(word: string): Glob | string {
  if (!isLocal(word)) return word;
  const glob = readGlob(word);
  const isSafe = glob.parts.length > 0 ? !isSpoiled(glob) : !/^!|[*?]/.test(word);
  return isSafe ? word : glob;
}

/**
 * The arguments that name these to Deno. A glob that it would get wrong becomes a list of files.
 * @param list Globs, and arguments as the user wrote them.
 * @param isExcluded Deno would not see that a listed file is in a folder that a glob excludes.
 */
export function wordsFor(list: (Glob | string)[], isExcluded: (path: string) => boolean): string[] {
  const read = list.map((each) => typeof each === "string" ? readArgument(each) : each);
  const globs = read.filter((each) => typeof each !== "string");
  const given = read.filter((each) => typeof each === "string");
  const negations = given.filter((word) => word.startsWith("!"));
  const negated = negations.map((word) => readGlob(word.slice(1)));
  // Deno does not apply a negation to a file that is named.
  const isLeftOut = (path: string): boolean =>
    isExcluded(path) || negated.some((each) => matches(each, path));
  const words = [
    ...given.filter((word) => !negations.includes(word)),
    ...split(globs, (base) => SPOILS_GLOB.test(base), isLeftOut).map(wordOf),
  ];
  // With no argument, Deno would run every file.
  return words.length > 0 ? [...new Set(words), ...negations] : [MATCHES_NOTHING];
}

/** A path as an item of `--related`, where a comma is written twice. */
export function listItem(path: string): string {
  return path.replaceAll(",", ",,");
}

/** The paths in the value of `--related`. */
export function splitList(value: string): string[] {
  return (value.match(/(?:[^,]|,,)+/g) ?? []).map((item) => item.replaceAll(",,", ","));
}
