// Chooses among the files that a runner has listed.

import { existsSync, realpathSync } from "node:fs";
import { urlOfPath } from "../../../runtime/paths.ts";
import type { SuiteFile } from "../../../runtime/suite.ts";
import { findFlag, hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { printError } from "../../system/terminal.ts";
import { shardOf } from "../discovery.ts";
import { excluder, matches, readGlob } from "../globs.ts";

/** A runner may list a file by a link's path or by its real one. */
function matcherOf(word: string): (file: SuiteFile) => boolean {
  const glob = readGlob(word);
  const real = existsSync(glob.base) ? { ...glob, base: realpathSync(glob.base) } : glob;
  return ({ path }) => matches(glob, path) || matches(real, path);
}

function inAllShards({ opened, paths, flags }: TestArguments): SuiteFile[] {
  const isNegation = (word: string): boolean => word.startsWith("!") && !existsSync(word);
  const wanted = paths.filter((word) => !isNegation(word)).map(matcherOf);
  const isIgnored = excluder([
    ...findFlag(flags, "--ignore")?.value?.split(",") ?? [],
    ...paths.filter(isNegation).map((word) => word.slice(1)),
  ].map((text) => [text]));
  return opened!.suite.files.filter((file) =>
    !isIgnored(file.path) && (wanted.length === 0 || wanted.some((isWanted) => isWanted(file)))
  ).sort((a, b) =>
    (a.rank ?? 0) - (b.rank ?? 0) ||
    (a.path < b.path ? -1 : a.path > b.path ? 1 : a.project - b.project)
  );
}

/** The files that the paths, `--ignore` and `--shard` choose, in order. */
export function chooseFiles(args: TestArguments): SuiteFile[] {
  const files = inAllShards(args);
  const shard = new Set(shardOf([...new Set(files.map(({ path }) => urlOfPath(path)))], args));
  return files.filter(({ path }) => shard.has(urlOfPath(path)));
}

/** Refuses a path that does not exist and a run with no file, and warns of a path that gives none. */
export function checkSuitePaths(args: TestArguments): void {
  const { runner } = args.toolchain!;
  const files = inAllShards(args);
  const shard = findFlag(args.flags, "--shard")?.value;
  const [, index, count] = /^([1-9]\d*)\/(\d+)$/.exec(shard ?? "1/1") ?? [];
  if (!(Number(index) <= Number(count))) {
    throw new UsageError(`Cannot use --shard=${shard}. Give INDEX/COUNT, such as --shard=1/3.`);
  }
  const mayBeEmpty = hasFlag(args.flags, "--permit-no-files");
  for (const word of args.paths.filter((word) => !word.startsWith("!"))) {
    const { base, parts } = readGlob(word);
    if (parts.length === 0 && !existsSync(base)) {
      throw new UsageError(`Cannot find ${word}. Check the path.`);
    }
    if (mayBeEmpty || files.length === 0 || files.some(matcherOf(word))) continue;
    printError(
      `warning: ${word} gives no test file. Check the path, and what the config includes.\n`,
    );
  }
  if (files.length > 0 || mayBeEmpty || args.opened!.suite.passesEmpty) return;
  const where = args.paths.length > 0 ? ` in ${args.paths.join(", ")}` : "";
  throw new UsageError(
    `Cannot run the tests: ${runner} finds no test file${where}. Check what its config includes.`,
  );
}
