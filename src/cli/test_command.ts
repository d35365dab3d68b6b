import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";
import type { CommandSettings } from "../runner/command_settings.ts";
import { FLAT_SEPARATOR, meansCi, TREE_SEPARATOR } from "../runner/names.ts";
import {
  findFlag,
  hasFlag,
  reporterOf,
  type TestArguments,
  UsageError,
  wordsOf,
} from "./arguments.ts";
import { relaySignals, startDenoTest } from "./deno_process.ts";
import { faultInMatches, filterOf } from "./name_filter.ts";
import { planSharedRun } from "./shared_isolate/plan.ts";
import { SnapshotWriter } from "./inline_snapshots/snapshot_writer.ts";
import { preloadFlag } from "./preload.ts";
import { Rewriter } from "./output/rewriter.ts";
import { printError, show, wantsColor } from "./output/terminal.ts";

/** Runs `deno test`, and resolves to the exit code. */
export async function testCommand(args: TestArguments): Promise<number> {
  relaySignals();
  if (!args.noIsolate) return await runDeno(args, wordsOf(args.flags), args.paths);
  const folder = mkdtempSync(join(tmpdir(), "rhum-"));
  try {
    return await runShared(args, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function runShared(args: TestArguments, folder: string): Promise<number> {
  const { flags } = args;
  const shared = await planSharedRun(args, folder);
  if (!shared) return await runDeno(args, wordsOf(flags), args.paths);
  const run = (words: string[]): Promise<number> =>
    runDeno(args, words, shared.paths, shared.rename);
  if (hasFlag(flags, "--watch") || wordsOf(flags).includes("--no-check")) {
    return await run(wordsOf(flags, (name) => name !== "--shard"));
  }

  // Types are checked on the user's own paths: Deno's cache would never hit on a generated module,
  // and a file that does not compile would hide the rest.
  const checkFlags = wordsOf(flags, (name) => !/^--(coverage|clean|inspect|junit)/.test(name));
  const check = startDenoTest(["--no-run", ...checkFlags, ...args.paths]);
  let complaints = "";
  check.stdout.resume();
  check.stderr.on("data", (chunk: string) => complaints += chunk);
  const runFlags = wordsOf(flags, (name) => !["--shard", "--check", "--no-check"].includes(name));
  const [code, checkCode] = await Promise.all([run(["--no-check", ...runFlags]), check.ended]);
  if (checkCode !== 0) printError(complaints);
  return code || checkCode;
}

async function runDeno(
  args: TestArguments,
  flagWords: string[],
  paths: string[],
  rename?: (line: string) => string,
): Promise<number> {
  const isPretty = reporterOf(args.flags) === "pretty";
  // A filter written for tree names would match nothing among flat ones, and pass.
  const needsTree = findFlag(args.flags, "--filter")?.value?.includes(TREE_SEPARATOR.trim());
  const usual = isPretty ? meansCi(process.env.CI) ? "flat" : "tree" : undefined;
  const layout = args.layout ?? (needsTree ? "tree" : usual);
  // Inline snapshots come back in console output, which only this reporter shows, and which files
  // that run side by side would mix up.
  const writer = isPretty && hasFlag(args.flags, "-u", "--update-snapshots")
    ? new SnapshotWriter()
    : undefined;
  if (writer) flagWords = flagWords.filter((word) => word !== "--parallel");
  const parallel = flagWords.includes("--parallel");
  const watch = hasFlag(args.flags, "--watch");

  const settings: CommandSettings = { filter: filterOf(args) };
  if (layout) settings.separator = layout === "tree" ? TREE_SEPARATOR : FLAT_SEPARATOR;
  const own = [
    preloadFlag(settings, { announcesEnd: isPretty && parallel, writesSnapshots: !!writer }),
  ];
  if (settings.filter) own.push(`--filter=/${settings.filter.pattern}/`);

  const deno = startDenoTest([...own, ...paths, ...flagWords, ...args.rest]);
  let stdout = "";
  const mustMatch = settings.filter && !watch && !hasFlag(args.flags, "--no-run");
  if (mustMatch) deno.stdout.on("data", (chunk: string) => stdout += chunk);
  const color = wantsColor(process.stdout);
  if (writer && watch) {
    deno.stderr.on("data", (chunk: string) => {
      if (chunk.includes("Restarting!")) writer.restart();
      // The two pipes race, and the snapshots come through the other.
      if (chunk.includes("on file change")) {
        setTimeout(() => printError(writer.write().report), 100);
      }
    });
  }
  const code = await show(
    deno,
    isPretty
      ? new Rewriter({
        tree: layout === "tree",
        color,
        parallel,
        watch,
        rename,
        onSnapshots: writer?.add.bind(writer),
      })
      : undefined,
    watch && !hasFlag(args.flags, "--no-clear-screen") && process.stderr.isTTY === true,
  );
  const written = writer?.write();
  if (written) printError(written.report);
  const fault = code === 0 && mustMatch && faultInMatches(args, stripAnsiCode(stdout));
  if (fault) throw new UsageError(fault);
  return code || (written?.hasFailed ? 1 : 0);
}
