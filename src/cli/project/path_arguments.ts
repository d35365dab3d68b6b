// Makes sure that Deno reads each path as it was meant. It would also pass over one that gives no
// test file, so long as another gives one.

import { existsSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { findFlag, hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { isFolder } from "../system/files.ts";
import { discover } from "./discovery.ts";
import {
  excluder,
  isLocal,
  isSpoiled,
  listItem,
  matches,
  readGlob,
  split,
  wordsFor,
} from "./globs.ts";
import { printError } from "../system/terminal.ts";
import { findConfigs } from "./config_files.ts";

/** Rewrites the paths that Deno would misread, and checks them. */
export async function preparePaths(args: TestArguments): Promise<void> {
  const given = args.givenPaths ?? args.paths;
  if (!args.givenPaths) {
    const asked = given.length > 0 ? given : await spoiledIncludes(args);
    if (asked.length > 0) {
      [args.givenPaths, args.paths] = [given, wordsFor(asked, await exclusionsOf(args))];
    }
  }
  if (given.length > 1) checkPaths(given, (await discover(args)).files, args);
}

/** Tells what the run leaves out: `--ignore`, or without it the configs' exclusions. */
export async function exclusionsOf({ flags }: TestArguments): Promise<(path: string) => boolean> {
  const ignored = findFlag(flags, "--ignore")?.value?.split(",");
  if (ignored) return excluder(ignored.map((text) => [text]));
  return excluder(
    (await findConfigs(flags)).flatMap(({ path, json }) =>
      [json.exclude, json.test?.exclude].flat().filter((each) => typeof each === "string")
        .map((text): [string, string] => [text, dirname(path)])
    ),
  );
}

/** The config's `test.include`, if it has a glob in which Deno would find nothing. */
async function spoiledIncludes({ flags }: TestArguments): Promise<string[]> {
  const configs = await findConfigs(flags);
  for (const { path, json } of configs) {
    const include: string[] = [json.test?.include].flat().filter((each) =>
      typeof each === "string"
    );
    const spoiled = include.find((each) =>
      isLocal(each) && isSpoiled(readGlob(each, dirname(path)))
    );
    if (!spoiled) continue;
    if (configs.length === 1 && dirname(path) === process.cwd()) return include;
    throw new UsageError(
      `Cannot use ${spoiled} in the test.include of ${path}: Deno cannot match a glob in a folder ` +
        "whose path has [, ], * or ?. List folders there, or give the glob on the command line.",
    );
  }
  return [];
}

/** Keeps Deno from splitting a `--related` that names one file at a comma in that name. */
export function escapeRelated({ flags }: TestArguments): void {
  for (const flag of flags) {
    if (flag.name !== "--related" || !flag.value?.includes(",") || !existsSync(flag.value)) {
      continue;
    }
    flag.value = listItem(flag.value);
    flag.words = [`--related=${flag.value}`];
  }
}

/**
 * Refuses a path that does not exist, and warns of each that gives no test file.
 * @param given The paths as the user wrote them.
 * @param files The URLs of the files that Deno found for all of them, in all shards.
 */
export function checkPaths(given: string[], files: string[], { flags }: TestArguments): void {
  // Deno reports that by itself.
  if (files.length === 0) return;
  const paths = new Set(
    files.filter((url) => url.startsWith("file:")).map((u) => fileURLToPath(u)),
  );
  for (const word of given.filter(isLocal)) {
    const glob = readGlob(word);
    const isPath = glob.parts.length === 0;
    if (isPath && !existsSync(glob.base)) {
      throw new UsageError(`Cannot find ${word}. Check the path.`);
    }
    if (hasFlag(flags, "--permit-no-files") || paths.has(glob.base)) continue;
    if ([...paths].some((path) => matches(glob, path))) continue;
    // Any script or document may hold examples.
    const all = isPath && isFolder(glob.base) ? { ...glob, parts: ["**", "*"] } : glob;
    if (hasFlag(flags, "--doc") && split([all], () => true).length > 0) continue;
    printError(`warning: ${word} gives no test file. Check the path, and what is excluded.\n`);
  }
}
