// Finds a runner's configs, and the files that its globs name.

import { dirname } from "node:path";
// deno-lint-ignore no-import-prefix -- users' import maps do not name it
import { globToRegExp } from "npm:deno-std@1.4.0/path/posix/glob_to_regexp.js";
import { UsageError } from "../../arguments/usage_error.ts";
import { filesBelow, isFile, pathOf } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { below } from "../globs.ts";
import { readStrictly } from "../read_strictly.ts";

const ENDINGS = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"];

/** The first script or JSON file in a folder that has one of these names. */
export function configFileIn(folder: string, ...names: string[]): string | undefined {
  return names.flatMap((name) => ENDINGS.map((ending) => `${folder}/${name}.${ending}`)).find(
    isFile,
  );
}

export function jestConfigIn(folder: string): string | undefined {
  return configFileIn(folder, "jest.config") ??
    (readStrictly(`${folder}/package.json`).jest && `${folder}/package.json`);
}

/** Tests files against a runner's globs. The last that matches decides, and `!` negates one. */
export function matcherOf(root: string, globs: string[]): (file: string) => boolean {
  const rules = globs.map((glob) => {
    const isNegated = /^!(?!\()/.test(glob);
    const text = below(root, glob.slice(isNegated ? 1 : 0))
      .replace(/(?<![?*+@!\\])\((?=[^()]*\|)/g, "@(").replace(/\/\*\*$/, "/**/*");
    return { isNegated, pattern: globToRegExp(text) };
  });
  return (file) =>
    rules.findLast(({ pattern }) => pattern.test(below(root, file)))?.isNegated === false;
}

/** The folders and config files that a config's `projects` name. */
export function projectPaths(root: string, globs: string[]): { folder: string; file?: string }[] {
  if (globs.length === 0) return [];
  const files = filesBelow(root);
  const matches = matcherOf(root, globs.map((glob) => glob.replace(/\/$/, "")));
  const found = [
    ...globs.some((glob) => pathOf(root, glob) === root) ? [{ folder: root }] : [],
    ...[...new Set(files.flatMap((file) => foldersAbove(root, file)))].filter(matches).map((
      folder,
    ) => ({ folder })),
    ...files.filter((file) =>
      /(vite|jest).*\.(json|[cm]?[jt]s)$/.test(file.slice(dirname(file).length))
    )
      .filter(matches).map((file) => ({ folder: dirname(file), file })),
  ];
  if (found.length > 0) return found;
  throw new UsageError(`Cannot find the projects ${globs.join(", ")} in ${shownPath(root)}.`);
}

/** The folders between `root` and a file below it, outermost first. */
function foldersAbove(root: string, file: string): string[] {
  const folder = dirname(file);
  return folder.length > root.length ? [...foldersAbove(root, folder), folder] : [];
}
