// Finds the old runner's configs, and the packages of a workspace.

import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { UsageError } from "../arguments/usage_error.ts";
import { configIn, type Json, membersOf } from "../project/config_files.ts";
import { readStrictly } from "./evaluate.ts";
import { filesBelow, isFile, pathOf, shown } from "../system/files.ts";
import { matcherOf } from "./globs.ts";
import type { Runner } from "./suite.ts";

const ENDINGS = ["ts", "mts", "cts", "js", "mjs", "cjs", "json"];

/** The first script or JSON file in a folder that has one of these names. */
export function configFileIn(folder: string, ...names: string[]): string | undefined {
  return names.flatMap((name) => ENDINGS.map((ending) => `${folder}/${name}.${ending}`)).find(
    isFile,
  );
}

function packageIn(folder: string): Json {
  return isFile(`${folder}/package.json`) ? readStrictly(`${folder}/package.json`) : {};
}

export function jestConfigIn(folder: string): string | undefined {
  return configFileIn(folder, "jest.config") ??
    (packageIn(folder).jest && `${folder}/package.json`);
}

/** The runner that a folder's tests are written for, with its config if it has one. */
export function runnerIn(
  folder: string,
): { runner: Runner; path?: string; isBare: boolean } | undefined {
  const { dependencies, devDependencies, scripts } = packageIn(folder);
  const packages = { ...dependencies, ...devDependencies };
  const [vite, jest] = [configFileIn(folder, "vite.config"), jestConfigIn(folder)];
  const hasVitest = configFileIn(folder, "vitest.config", "vitest.workspace", "vitest.projects") ||
    (vite && /\btest\s*:/.test(readFileSync(vite, "utf8")));
  const prefersJest = /\bjest\b/.test(scripts?.test ?? "") && (jest || packages.jest);
  if (!prefersJest && (hasVitest || (packages.vitest && !jest))) {
    const path = configFileIn(folder, "vitest.config") ?? vite;
    return { runner: "vitest", path, isBare: !hasVitest };
  }
  if (jest || packages.jest) return { runner: "jest", path: jest, isBare: !jest };
}

/** The packages of the workspace whose root is this folder, be it Deno's, npm's or pnpm's. */
export async function packagesOf(folder: string): Promise<string[]> {
  const [yaml, config] = [`${folder}/pnpm-workspace.yaml`, configIn(folder)];
  const text = isFile(yaml) ? readFileSync(yaml, "utf8").replace(/(^|\s)#.*/g, "") : "";
  const list = /^\ufeff?packages:\s*(\[[^\]]*\]|(?:\s*- .*)+)/m.exec(text)?.[1] ?? "";
  const pnpm = list.split(/^\s*- |[[\],]/m).map((each) => each.trim().replace(/^["']|["']$/g, ""));
  const own = config ? readStrictly(config).workspace : [];
  const workspace = [...pnpm.filter(Boolean), ...own?.members ?? own ?? []];
  return (await membersOf(folder, { workspace })).map((each) => pathOf(each))
    .filter((each) => each !== folder && isFile(`${each}/package.json`));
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
  throw new UsageError(`Cannot find the projects ${globs.join(", ")} in ${shown(root)}.`);
}

/** The folders between `root` and a file below it, outermost first. */
function foldersAbove(root: string, file: string): string[] {
  const folder = dirname(file);
  return folder.length > root.length ? [...foldersAbove(root, folder), folder] : [];
}
