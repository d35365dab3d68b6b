// Runs one `deno test`, shows it as it goes, and gives its record.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import type { IsolateSetup } from "../../runtime/messages.ts";
import { ownModule } from "../../runtime/own_source.ts";
import {
  findFlag,
  type Flag,
  flagOf,
  hasFlag,
  reporterOf,
  type TestArguments,
  wordsOf,
} from "../arguments/arguments.ts";
import { filterOf } from "../arguments/name_filter.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { type LiveReport, print } from "../reports/live_report.ts";
import { rerunHint } from "../reports/rerun_command.ts";
import { TreeReport } from "../reports/tree_report.ts";
import { addError, type RunRecord } from "../results/record.ts";
import { Recorder } from "../results/recorder.ts";
import { type DenoProcess, startDeno } from "../system/deno_process.ts";
import { inTemporaryFolderIfAny } from "../system/temporary_folder.ts";
import { printError, wantsColor } from "../system/terminal.ts";
import { follow } from "./follow.ts";
import { preloadFlag, settingsOf } from "./preload.ts";
import { settingsPreload } from "./settings_preload.ts";

/** One Deno of a run's plan. */
export interface DenoRun {
  /** What it is given in place of the user's own paths and flags. */
  paths: string[];
  flags: Flag[];
  /** For the URL of each generated module, those of the files that it loads. */
  entries?: Record<string, string[]>;
  /** Replaces the path of a generated module with a label, such as "2 files in one isolate". */
  rename?(text: string): string;
  /** Variables for its Deno, besides the command's own. */
  env?: Record<string, string>;
  /** Called once Deno has ended, to add the results of what ran beside it. */
  finish?(record: RunRecord): Promise<void>;
}

/** The flags that Deno gets for a run, without the preloads. */
async function flagsOf(args: TestArguments, run: DenoRun, hidesOutput: boolean): Promise<Flag[]> {
  const dropped = hidesOutput ? ["--quiet"] : [];
  // Inline snapshots come back in messages that are too long to stay whole among other files' output.
  if (hasFlag(run.flags, "--update-snapshots") && reporterOf(run.flags) === "pretty") {
    dropped.push("--parallel");
    if (hasFlag(run.flags, "--parallel")) {
      printError("warning: -u runs the files one at a time, despite --parallel.\n");
    }
  }
  const flags = run.flags.filter(({ name }) => !dropped.includes(name))
    // Deno would break in each preload, and hangs at the second. The test file pauses itself instead.
    .map((flag) => flag.name === "--inspect-brk" ? flagOf("--inspect-wait", flag.value) : flag);
  const filter = filterOf(args);
  if (filter) flags.push(flagOf("--filter", `/${filter.pattern}/`));
  // Only under a filter does Deno keep the snapshots of the tests that it was not given.
  if (args.selection && !hasFlag(flags, "--filter")) flags.push(flagOf("--filter", "/^/"));
  if (!hasFlag(flags, "--changed", "--related")) return flags;
  const { relatedFlags } = await import("../project/affected_tests.ts");
  return [...await relatedFlags(args.browser ? { ...args, paths: run.paths } : args), ...flags];
}

async function start(
  args: TestArguments,
  { paths, env }: DenoRun,
  flags: Flag[],
  preload: string,
): Promise<DenoProcess> {
  const first = [preload, ...args.setupPreload ? [args.setupPreload] : []];
  // These follow the user's own preloads, since that of the settings may run the test file.
  const last = args.projects && !args.browser ? [settingsPreload(args.projects)] : [];
  // An older Deno cannot mock modules, and would download @types/node for the preload's source.
  const canMock = typeof Deno === "undefined" || denoIsAtLeast("2.9.0");
  if (!canMock && hasFlag(args.flags, "--inspect-brk") && !args.listing) {
    throw new UsageError("Cannot use --inspect-brk: it needs Deno 2.9.0. Use --inspect-wait.");
  }
  if (canMock && !args.browser && !args.opened) {
    (args.projects ? last : first).push(`--preload=${ownModule("fakes/modules/preload")}`);
  }
  const wordsWith = (
    words: string[],
  ): string[] => ["test", ...first, ...paths, ...words, ...last, ...args.rest];
  const hasAssets = args.hasDomLines || args.projects?.some(({ dom, compat }) => dom || compat);
  if (!args.browser && !hasAssets) return startDeno(wordsWith(wordsOf(flags)), env);
  const { startWithStubs } = await import("./assets/stubbed_process.ts");
  return startWithStubs(args.browser ? { ...args, paths } : args, flags, wordsWith);
}

async function liveReportOf(
  args: TestArguments,
  run: DenoRun,
  parallel: boolean,
): Promise<LiveReport | undefined> {
  if (args.listing) return;
  const { fullStacks, layout } = args;
  const options = { color: wantsColor(process.stdout), fullStacks, parallel, rename: run.rename };
  if (args.summary) {
    return new (await import("../reports/summary_report.ts")).SummaryReport(options);
  }
  return new TreeReport(options, layout !== "tree");
}

function readReport(path: string): string | undefined {
  try {
    const text = readFileSync(path, "utf8");
    return text.endsWith("</testsuites>\n") ? text : undefined;
  } catch {
    // Deno ended before its first test, or was killed.
    return undefined;
  }
}

/** Runs one Deno. Its record has been shown, unless the tests are only listed. */
export function runDeno(args: TestArguments, run: DenoRun = args): Promise<RunRecord> {
  return inTemporaryFolderIfAny(async (folder) => {
    const isPretty = reporterOf(run.flags) === "pretty";
    const updates = hasFlag(run.flags, "--update-snapshots");
    // Deno's own --quiet, like its other reporters, would hide the isolates' messages too.
    const hidesOutput = isPretty && hasFlag(run.flags, "--quiet") && (updates || args.needsLists);
    let flags = await flagsOf(args, run, hidesOutput);
    const junitPath = folder && !hasFlag(flags, "--no-run") ? join(folder, "junit.xml") : undefined;
    if (junitPath) {
      flags = [
        ...flags.filter(({ name }) => name !== "--junit-path"),
        flagOf("--junit-path", junitPath),
      ];
    }
    const settings = settingsOf(args, flags);
    const entries = Object.entries(run.entries ?? {});
    if (run.entries) {
      const shared = entries.filter(([, files]) => !args.opened || files.length > 1);
      settings.sharedEntries = Object.fromEntries(shared.map(([url, [first]]) => [url, first!]));
    }
    const update = updates
      ? await (await import("../snapshots/update.ts")).startUpdate(
        args,
        run.paths,
        hasFlag(flags, "--filter"),
      )
      : undefined;
    const sources = args.listing?.sources;
    const setup: IsolateSetup = {
      settings,
      token: `rhum:${Math.random().toString(36).slice(2)}${Date.now().toString(36)}:`,
      selection: args.selection,
      isListing: args.listing && true,
      sources,
      listedFiles: sources && Object.fromEntries(entries.map(([url, [file]]) => [url, file!])),
      tellsOutput: args.keepsOutput,
      writesSnapshots: updates && isPretty,
    };
    const parallel = settings.isParallel === true;
    const report = isPretty ? await liveReportOf(args, run, parallel) : undefined;
    const recorder = new Recorder({
      token: setup.token,
      parallel,
      hidesOutput,
      keepsOutput: args.keepsOutput,
      onSnapshots: update?.add,
      isPretty,
      entries,
      lists: args.lists,
      repeats: settings.schedule!.repeats!,
      isFiltered: !!(filterOf(args) ?? findFlag(args.flags, "--filter")),
    });

    const deno = await start(args, run, flags, preloadFlag(setup, folder));
    for (const pipe of update ? [deno.stdout, deno.stderr] : []) pipe.on("data", update!.hear);
    const record = await follow(deno, recorder, {
      report,
      isPretty,
      hidesProgress: hidesOutput,
      isListing: !!args.listing,
      readJunit: () => junitPath && readReport(junitPath),
    });
    await run.finish?.(record);
    const fault = update?.finish(record.code !== 0);
    if (fault) addError(record, fault);
    if (report) print(rerunHint(recorder.firstFailure, args, record.files));
    return record;
  });
}
