import { resolve } from "node:path";
import process from "node:process";
import { stripAnsiCode } from "@std/fmt/colors";
import { FLAT_SEPARATOR, meansCi, TREE_SEPARATOR } from "../runner/names.ts";
import { denoIsAtLeast } from "../runtime/deno_core.ts";
import { ownModule } from "../runtime/own_source.ts";
import type { CommandSettings } from "../runtime/protocol.ts";
import {
  findFlag,
  type Flag,
  hasFlag,
  reporterOf,
  type TestArguments,
  UsageError,
  wordsOf,
} from "./arguments.ts";
import { type DenoProcess, startDeno } from "./deno_process.ts";
import type { SnapshotWriter } from "./inline_snapshots/snapshot_writer.ts";
import { faultInMatches, filterOf } from "./name_filter.ts";
import { rerunCommand } from "./output/rerun_command.ts";
import { Rewriter } from "./output/rewriter.ts";
import { printError, show, wantsColor } from "./output/terminal.ts";
import { preloadFlag } from "./preload.ts";
import { settingsPreload } from "./settings/settings_preload.ts";
import type { SnapshotBackups } from "./snapshot_backups.ts";

/** What Deno is given in place of the user's own paths and flags. */
export interface Substitute {
  paths: string[];
  flags: Flag[];
  /** The paths of the test files that it stands for. */
  files?: ReadonlySet<string>;
  /** For the URL of each generated module, that of the first file that it loads. */
  entries?: Record<string, string>;
  /** Replaces the path of a generated module with a label, such as "2 files in one isolate". */
  rename?(text: string): string;
  /** Called with each piece of what Deno prints to stdout. */
  onOutput?(chunk: string): void;
  /** Called once Deno has ended. It resolves to an exit code of its own. */
  finish?(): Promise<number>;
  /** Called when `--watch` is about to run the files again. */
  onRestart?(): void;
}

/** Inline snapshots come back in console output, which these flags would mix up or hide. */
const SPOILS_OUTPUT = ["--parallel", "--quiet"];

/** Runs `deno test`, shows its output, and resolves to the exit code. */
export async function runDenoTest(args: TestArguments, run: Substitute = args): Promise<number> {
  if (!hasFlag(args.flags, "--watch", "--changed", "--related")) {
    return runAndShow(args, run);
  }
  const { followHiddenImports } = await import("./affected_tests.ts");
  const paths = args.browser ? run.paths : args.paths;
  return followHiddenImports({ ...args, paths }, (words, onRestart) =>
    runAndShow(args, {
      ...run,
      flags: [...words.map((word) => ({ name: word.split("=")[0]!, words: [word] })), ...run.flags],
      onRestart: () => (onRestart?.(), run.onRestart?.()),
    }));
}

async function runAndShow(args: TestArguments, run: Substitute): Promise<number> {
  const isPretty = reporterOf(args.flags) === "pretty";
  // A filter written for tree names would match nothing among flat ones, and pass.
  const needsTree = findFlag(args.flags, "--filter")?.value?.includes(TREE_SEPARATOR.trim());
  const usual = isPretty ? meansCi(process.env.CI) ? "flat" : "tree" : undefined;
  const layout = args.layout ?? (needsTree ? "tree" : usual);
  const isFiltered = hasFlag(args.flags, "--filter") || filterOf(args) !== undefined;
  // No other reporter shows console output.
  const writer = isPretty && hasFlag(args.flags, "--update-snapshots")
    ? new (await import("./inline_snapshots/snapshot_writer.ts")).SnapshotWriter(isFiltered)
    : undefined;
  const flags = run.flags.filter(({ name }) => !writer || !SPOILS_OUTPUT.includes(name));
  if (writer && hasFlag(run.flags, "--parallel")) {
    printError("warning: -u runs the files one at a time, despite --parallel.\n");
  }
  const [parallel, watch] = [hasFlag(flags, "--parallel"), hasFlag(flags, "--watch")];

  const settings: CommandSettings = {
    filter: filterOf(args),
    projects: args.projects,
    sharedEntries: run.entries,
  };
  const retry = flags.findLast(({ name }) => name === "--retry");
  if (parallel && process.env.DENO_JOBS !== "1") settings.isParallel = true;
  if (retry) settings.retry = Number(retry.value);
  settings.schedule = {
    filter: settings.filter ? `/${settings.filter.pattern}/` : findFlag(flags, "--filter")?.value,
    isShuffled: hasFlag(flags, "--shuffle"),
    failsFast: hasFlag(flags, "--fail-fast"),
    repeats: Number(findFlag(flags, "--repeats")?.value ?? 0),
    inTurn: args.browser
      ? "a page cannot tell their code apart"
      : hasFlag(flags, "--update-snapshots")
      ? "-u stores snapshots in the order in which it meets them"
      : undefined,
  };
  if (layout) settings.separator = layout === "tree" ? TREE_SEPARATOR : FLAT_SEPARATOR;
  const own = [
    preloadFlag(settings, { announcesEnd: isPretty && parallel, writesSnapshots: !!writer }),
  ];
  if (args.setupPreload) own.push(args.setupPreload);
  // These follow the user's own preloads, since that of the settings may run the test file.
  const last = args.projects && !args.browser ? [settingsPreload(args.projects)] : [];
  // An older Deno cannot mock modules, and would download @types/node for the preload's source.
  const canMock = typeof Deno === "undefined" || denoIsAtLeast("2.9.0");
  if (canMock && !args.browser) {
    (args.projects ? last : own).push(`--preload=${ownModule("fakes/modules/preload")}`);
  }
  const report = findFlag(flags, "--junit-path")?.value?.replace(/^-$/, "");
  const junit = report ? await import("./junit_report.ts") : undefined;
  junit?.clearReport(report!);
  // Writing the report would start a run of no files, which would then replace it.
  if (report && watch) own.push(`--watch-exclude=${resolve(report)}`);
  if (settings.filter) own.push(`--filter=/${settings.filter.pattern}/`);

  const wordsWith = (
    words: string[],
  ): string[] => ["test", ...own, ...run.paths, ...words, ...last, ...args.rest];
  const backups = hasFlag(flags, "--update-snapshots")
    ? await (await import("./snapshot_backups.ts")).SnapshotBackups.of(args, run.paths)
    : undefined;
  const quiet = writer && hasFlag(run.flags, "--quiet") && await import("./output/quiet.ts");
  const started =
    args.browser || args.hasDomLines || args.projects?.some(({ dom, compat }) => dom || compat)
      ? (await import("./assets/stubbed_process.ts")).startWithStubs(
        args.browser ? { ...args, paths: run.paths } : args,
        flags,
        wordsWith,
      )
      : startDeno(wordsWith(wordsOf(flags)));
  const deno = quiet ? quiet.quieted(started) : started;
  for (const pipe of backups ? [deno.stdout, deno.stderr] : []) {
    pipe.on("data", (chunk: string) => backups!.hear(chunk));
  }
  let stdout = "";
  const mustMatch = isFiltered && !watch && !hasFlag(flags, "--no-run");
  if (mustMatch) deno.stdout.on("data", (chunk: string) => stdout += chunk);
  if (run.onOutput) deno.stdout.on("data", run.onOutput);
  if (watch) followRestarts(deno, writer, backups, run.onRestart);
  const rewriter = !isPretty ? undefined : new Rewriter({
    tree: layout === "tree",
    color: wantsColor(process.stdout),
    fullStacks: args.fullStacks,
    parallel,
    watch,
    rename: run.rename,
    onSnapshots: writer?.add.bind(writer),
  });
  const clearsScreen = watch && !hasFlag(flags, "--no-clear-screen") && process.stderr.isTTY;
  const code = await show(deno, rewriter, clearsScreen === true);
  const damage = backups?.restore(code !== 0) ?? "";
  backups?.remove();
  printError(damage);
  const lateCode = await run.finish?.();
  const written = writer?.write();
  if (written) printError(written.report);

  const failure = watch ? undefined : rewriter?.firstFailure;
  if (failure && !args.browser && /[._]test\.browser\.\w+$/.test(failure.path)) {
    process.stdout.write(`\n${failure.path} is named as a browser test. Add --browser.\n`);
  } else if (failure) {
    const command = rerunCommand(failure, args, run.files ?? rewriter!.files, layout === "flat");
    process.stdout.write(`\nTo run the first failure again:\n${command}\n`);
  }
  const unmatched = code === 0 && mustMatch && faultInMatches(args, stripAnsiCode(stdout));
  const isPart = hasFlag(args.flags, "--shard");
  const fault = settings.filter && !isPart && unmatched;
  if (unmatched && !fault) {
    printError(`warning: ${unmatched}${isPart ? " It may be in another shard." : ""}\n`);
  }
  const exitCode = code || lateCode || (fault || damage || written?.hasFailed ? 1 : 0);
  if (exitCode !== 0 && !watch) junit?.markFailed(report!);
  if (fault) throw new UsageError(fault);
  return exitCode;
}

function followRestarts(
  deno: DenoProcess,
  writer?: SnapshotWriter,
  backups?: SnapshotBackups,
  onRestart?: () => void,
): void {
  deno.stderr.on("data", (chunk: string) => {
    if (chunk.includes("Restarting!")) {
      writer?.restart();
      onRestart?.();
    }
    // The two pipes race, and the snapshots come on stdout.
    if (backups && chunk.includes("on file change")) {
      setTimeout(() => {
        printError(backups.restore() + (writer?.write().report ?? ""));
        try {
          backups.renew();
        } catch (error) {
          printError(`warning: Cannot back up the snapshots: ${(error as Error).message}.\n`);
        }
      }, 100);
    }
  });
}
