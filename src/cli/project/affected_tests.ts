// Makes `--changed` and `--related` follow the imports that Deno cannot see.

import { existsSync, realpathSync } from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { findFlag, type Flag, flagOf, type TestArguments } from "../arguments/arguments.ts";
import { changedFiles } from "./changed_files.ts";
import { discover } from "./discovery.ts";
import { listItem, splitList } from "./globs.ts";
import { findHiddenImports } from "./hidden_imports.ts";
import { Configs } from "./configs.ts";

/** Deno's `--changed` misses a file whose name git prints in quotes, or that ends in a space. */
const QUOTED_BY_GIT = sep === "/" ? /[^ -~]|["\\]|\/ | $/ : /[^ -~]|\\ /;

/** The flags that add to `--changed` and `--related` the tests that Deno would miss. */
export async function relatedFlags(args: TestArguments): Promise<Flag[]> {
  const { files, configs } = await discover(args);
  const hidden = findHiddenImports(files, new Configs(configs, args.flags), args);
  const realPath = (path: string): string => existsSync(path) ? realpathSync(path) : path;
  const related = args.flags.filter(({ name }) => name === "--related")
    .flatMap(({ value = "" }) => splitList(value));
  const since = findFlag(args.flags, "--changed");
  const changed = since ? changedFiles(since.value) : [];
  const paths = new Set([...related, ...changed ?? []].map(realPath));
  const mayHaveChanged = (url: string): boolean =>
    !changed || paths.has(realPath(fileURLToPath(url)));
  const tests = hidden.filter(({ urls, computedIn }) => computedIn || urls.some(mayHaveChanged));
  const missed = (changed ?? []).filter((path) => QUOTED_BY_GIT.test(path) && existsSync(path));
  const added = [...tests.map(({ test }) => fileURLToPath(test)), ...missed];
  return added.map((path) => flagOf("--related", listItem(path)));
}
