import { stripAnsiCode } from "@std/fmt/colors";
import { findFlag, type TestArguments, wordsOf } from "../arguments/arguments.ts";
import { startDeno } from "../system/deno_process.ts";

const CHOOSES_FILES = ["--ignore", "--config", "--no-config", "--shard", "--ext"];

/**
 * Deno reads the import map once it has chosen the files, so an empty one stops it there, before it
 * can resolve, fetch or write anything. The other flags are a guard in case a later Deno goes on.
 */
const LISTS_ONLY = `--import-map=data:, --no-run --no-check --log-level=debug --allow-all --no-lock
  --cached-only --vendor=false --node-modules-dir=none`.split(/\s+/);

const UNLISTED = "Cannot find the test files: this version of Deno did not list them.";

/** What Deno found. */
export interface Discovery {
  /** The URLs of the files that it would run, in its order, in all shards together. */
  files: string[];
  /** The paths of the `deno.json` and `package.json` files that it read. */
  configs: string[];
  /** Deno's error message if it listed no files, unless the error is only that there are none. */
  error?: string;
}

/**
 * Asks Deno which files these paths mean. It has no command for that, but its debug log names each.
 * If it does not say, as when a flag is wrong, there are none.
 */
export async function discover(args: TestArguments, paths = args.paths): Promise<Discovery> {
  const flags = wordsOf(args.flags, (name) => CHOOSES_FILES.includes(name));
  // The user's own DENO_LOG would override the flag.
  const deno = startDeno(["test", ...paths, ...LISTS_ONLY, ...flags], { DENO_LOG: "debug" });
  let log = "";
  deno.stdout.resume();
  deno.stderr.on("data", (chunk: string) => log += chunk);
  await deno.ended;
  if (!log.includes("Unable to load 'data:,' import map")) {
    const [, message = UNLISTED] = /^error: ([^]*\S)/m.exec(stripAnsiCode(log)) ?? [];
    const error = message.startsWith("No test modules") ? undefined : message;
    return { files: [], configs: [], error };
  }

  const all = (pattern: RegExp): string[] => [...log.matchAll(pattern)].map((match) => match[1]!);
  // Deno comes back to a file that it takes for documentation, such as a .d.ts, and never runs it.
  const isRun = new Map<string, boolean>();
  for (const url of all(/FileFetcher::.* specifier: (?!data:,$)(\S+)$/gm)) {
    isRun.set(url, !isRun.has(url));
  }
  return {
    files: [...isRun.keys()].filter((url) => isRun.get(url)),
    configs: [...new Set(all(/(?<![tj]sconfig\.json) file found at '(.*)'$/gm))],
    error: isRun.size === 0 ? UNLISTED : undefined,
  };
}

/** The files that `--shard` picks, as Deno picks them: one of COUNT slices of the sorted list. */
export function shardOf(files: string[], { flags }: TestArguments): string[] {
  const [index, count] = findFlag(flags, "--shard")?.value?.split("/").map(Number) ?? [];
  if (!index || !count) return files;
  const edge = (part: number): number => Math.floor(files.length * part / count);
  return files.toSorted().slice(edge(index - 1), edge(index));
}
