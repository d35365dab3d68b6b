import { findFlag, type TestArguments, UsageError, wordsOf } from "../arguments.ts";
import { startDenoTest } from "../deno_process.ts";

const CHOOSES_FILES = ["--ignore", "--config", "-c", "--no-config", "--ext"];

/**
 * The URLs of the files that `deno test` would run for these paths, or none if Deno does not say.
 *
 * Deno has no command that lists them, but its debug log names each before it loads any. Asking
 * takes about 15 ms, and cannot drift from its rules for names, globs, configs and workspaces.
 */
export async function listTestFiles(args: TestArguments, paths = args.paths): Promise<string[]> {
  const flags = wordsOf(args.flags, (name) => CHOOSES_FILES.includes(name));
  const deno = startDenoTest(["--no-run", "--no-check", "--log-level=debug", ...flags, ...paths]);
  const END = "Preparing module load";
  let log = "";
  deno.stdout.resume();
  deno.stderr.on("data", (chunk: string) => {
    const recent = log.slice(-END.length) + chunk;
    log += chunk;
    if (recent.includes(END)) deno.kill("SIGKILL");
  });
  await deno.ended;
  if (!log.includes(END)) return [];
  const fetches = log.slice(0, log.indexOf(END)).matchAll(/FileFetcher::.* specifier: (\S+)$/gm);
  return [...new Set([...fetches].map((match) => match[1]!))]
    .filter((url) => !/\.jsonc?$/.test(url));
}

/** The files that `--shard` picks, as Deno picks them: one of COUNT runs of the sorted list. */
export function shardOf(files: string[], { flags }: TestArguments): string[] {
  const shard = findFlag(flags, "--shard");
  if (!shard) return files;
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(shard.value ?? "")?.slice(1).map(Number) ??
    [];
  if (index < 1 || index > count) {
    throw new UsageError(`Cannot use ${shard.words.join(" ")}. Write INDEX/COUNT, as in 1/3.`);
  }
  const edge = (part: number): number => Math.floor(files.length * part / count);
  return files.toSorted().slice(edge(index - 1), edge(index));
}
