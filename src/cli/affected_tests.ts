// Makes `--watch`, `--changed` and `--related` follow the imports that Deno cannot see.

import { existsSync, realpathSync, unwatchFile, watchFile, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { findFlag, hasFlag, type TestArguments } from "./arguments.ts";
import { changedFiles } from "./changed_files.ts";
import { discover } from "./discovery.ts";
import { listItem, splitList } from "./globs.ts";
import { findHiddenImports, type Hidden } from "./hidden_imports.ts";
import { shortPath } from "./output/paths.ts";
import { printError } from "./output/terminal.ts";
import { Configs } from "./shared_isolate/configs.ts";
import { inTemporaryFolder } from "./temporary_folder.ts";

/** Runs Deno with more flags. It calls `onRestart` when `--watch` is about to run files again. */
type Run = (words: string[], onRestart?: () => void) => Promise<number>;

/** Deno's `--changed` misses a file whose name git prints in quotes, or that ends in a space. */
const QUOTED_BY_GIT = sep === "/" ? /[^ -~]|["\\]|\/ | $/ : /[^ -~]|\\ /;

async function hiddenIn(args: TestArguments): Promise<Hidden[]> {
  const { files, configs } = await discover(args);
  return findHiddenImports(files, new Configs(configs, args.flags), args);
}

/** Runs the tests so that a change to a hidden import counts, and resolves to the exit code. */
export async function followHiddenImports(args: TestArguments, run: Run): Promise<number> {
  const hidden = await hiddenIn(args);
  if (hasFlag(args.flags, "--watch")) return watch(args, hidden, run);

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
  return run(added.map((path) => `--related=${listItem(path)}`));
}

/** Deno runs every file again when an env file changes, so an empty one passes the change on. */
function watch(args: TestArguments, first: Hidden[], run: Run): Promise<number> {
  return inTemporaryFolder(async (folder) => {
    const signal = join(folder, "hidden-imports.env");
    const touch = (): void => writeFileSync(signal, `# ${Date.now()}\n`);
    const [watched, warned] = [new Set<string>(), new Set<string>()];
    let hasEnded = false;
    const follow = (hidden: Hidden[]): void => {
      for (const { urls, computedIn } of hasEnded ? [] : hidden) {
        for (const path of urls.map((url) => fileURLToPath(url))) {
          if (!watched.has(path)) watchFile(path, { interval: 200 }, touch);
          watched.add(path);
        }
        if (!computedIn || warned.has(computedIn)) continue;
        warned.add(computedIn);
        printError(
          `--watch: ${shortPath(computedIn)} gives importWith a URL that is not written in the ` +
            "call. Its module is watched only if a string in that file or the test names it.\n",
        );
      }
    };
    touch();
    follow(first);
    try {
      return await run([`--env-file=${signal}`], () => hiddenIn(args).then(follow));
    } finally {
      hasEnded = true;
      for (const path of watched) unwatchFile(path);
    }
  });
}
