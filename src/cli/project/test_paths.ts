import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { EXTENSIONS } from "../../runtime/extensions.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { findFlag, type Flag } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { holds, isFolder } from "../system/files.ts";
import {
  excluder,
  type Glob,
  isLocal,
  narrow,
  readGlob,
  split,
  wordOf,
  wordsFor,
} from "./globs.ts";
import type { Project } from "./projects.ts";

/** The names that Deno takes for tests, and those that each runner adds. */
const NAMES = {
  deno: ["*_test", "*.test", "test", "__tests__/**/*"],
  vitest: ["*.spec"],
  jest: ["*.spec", "spec"],
};

// Deno's globs have no braces.
const patternsOf = (runner?: "vitest" | "jest" | false): string[] =>
  [...NAMES.deno, ...runner ? NAMES[runner] : []]
    .flatMap((name) => EXTENSIONS.map((each) => `**/${name}.${each}`));

/** The globs that a folder stands for under `compat`. */
export function defaultGlobs(folder: string, runner: "vitest" | "jest"): string[] {
  return patternsOf(runner).map((pattern) => `${folder}/${pattern}`);
}

const folderOf = ({ root }: Project): string => resolve(fileURLToPath(root));
const namesFolder = ({ base, parts }: Glob): boolean => parts.length === 0 && isFolder(base);

/**
 * Rewrites the globs for which Deno would lose exclusions. It walks a glob that starts above a
 * workspace's members once for each, with only that member's `exclude`. And of globs that start in
 * several folders, it applies `--ignore` only to those of the first.
 */
function keepExclusions(
  list: Glob[],
  projects: readonly Project[],
  ignored: string[],
  isExcluded: (path: string) => boolean,
): Glob[] {
  const roots = projects.map(folderOf);
  const losesIgnore = ignored.length > 0 && new Set(list.map(({ base }) => base)).size > 1;
  return split(
    list.filter(({ base }) => !losesIgnore || !isExcluded(base)),
    (base) => losesIgnore || roots.some((root) => root !== base && holds(base, root)),
    (path) => roots.includes(path) || isExcluded(path),
  );
}

/** The paths to give Deno, so that under `compat` it finds the files that the other runner would. */
export function withCompatPaths(
  paths: string[],
  projects: readonly Project[],
  flags: readonly Flag[] = [],
): string[] {
  const includesOf = (project: Project): Glob[] =>
    (project.include ?? ["."]).filter((path) => !path.startsWith("!")).map((path) =>
      readGlob(path, folderOf(project))
    );
  const ownerOf = (path: string): Project | undefined =>
    projects.find((project) => holds(folderOf(project), path));
  const standsForFolder = (word: string): boolean => isLocal(word) && namesFolder(readGlob(word));

  // Paths on the command line replace the configs' own lists, so those are passed on too.
  const asked = (paths.length > 0 ? paths : ["."]).filter(standsForFolder).flatMap((word) => {
    const glob = readGlob(word);
    const [folder, owner] = [glob.base, ownerOf(glob.base)];
    const inside = projects.filter((each) => each !== owner && holds(folder, folderOf(each)));
    const isListed = owner && (owner.compat || paths.length === 0);
    const listed = [
      ...isListed ? includesOf(owner).flatMap((entry) => narrow(entry, folder)) : [glob],
      ...inside.flatMap(includesOf),
    ];
    return listed.length > 0 ? listed : [glob];
  });

  // Beside a folder, Deno would not take a glob's matches for tests. So each folder becomes globs.
  const listed = asked.flatMap((glob) =>
    namesFolder(glob)
      ? patternsOf(ownerOf(glob.base)?.compat).map((each) => ({ ...glob, parts: each.split("/") }))
      : glob
  );
  const own = paths.filter((word) => !standsForFolder(word));
  const ignored = findFlag(flags, "--ignore")?.value?.split(",") ?? [];
  const isExcluded = excluder([
    ...projects.toReversed().flatMap((project) =>
      project.exclude.map((text): [string, string] => [text, folderOf(project)])
    ),
    ...ignored.map((text): [string] => [text]),
  ]);
  const kept = keepExclusions(listed, projects, ignored, isExcluded);
  const negated = (asked.length > 0 ? projects : []).flatMap((project) =>
    (project.include ?? []).filter((path) => path.startsWith("!"))
      .map((path) => `!${wordOf(readGlob(path.slice(1), folderOf(project)))}`)
  );
  if (own.length + kept.length > 0) return wordsFor([...own, ...kept, ...negated], isExcluded);
  throw new UsageError("Cannot find a test file that is not excluded or ignored.");
}

/** Adds the configs' excluded paths to `--ignore`, since in Deno that flag replaces them. */
export function withCompatIgnore(flags: Flag[], projects: readonly Project[]): Flag[] {
  const given = findFlag(flags, "--ignore");
  const excluded = projects.toReversed().flatMap((project) =>
    project.exclude.map((entry) => {
      const [, sign, path] = /^(!?)(.*)$/s.exec(entry)!;
      const glob = readGlob(path!, folderOf(project));
      // A comma would end the path. Only a URL can escape it, and a URL cannot be negated.
      return sign || glob.parts.length > 0
        ? sign + wordOf(glob).replaceAll(",", "?")
        : urlOfPath(glob.base).replaceAll(",", "%2C");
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
