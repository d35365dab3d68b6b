// One way through for every mode: the project, then a plan of Deno runs, their record, and its reports.

import { hasFlag, reporterOf, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { openProject } from "../project/open_project.ts";
import { finishReports, startReports } from "../reports/final_reports.ts";
import { addError, emptyRecord, type RunRecord } from "../results/record.ts";
import { printError } from "../system/terminal.ts";
import { checkChoice } from "./check_choice.ts";
import { runDeno } from "./deno_run.ts";

/** Starts the Denos that the mode needs. */
async function runPlan(args: TestArguments): Promise<RunRecord> {
  if (args.opened) return (await import("./toolchain/suite_run.ts")).runSuite(args);
  if (args.browser) return (await import("./browser/each_browser.ts")).runInEachBrowser(args);
  if (args.noIsolate) return (await import("./shared_isolate/shared_run.ts")).runShared(args);
  return runDeno(args);
}

async function runAndCheck(args: TestArguments): Promise<RunRecord> {
  const isHidden = reporterOf(args.flags) !== "pretty" && args.needsLists;
  if (args.list || isHidden || args.lines.length > 0) {
    return (await import("./listing.ts")).runWithListing(args, runPlan);
  }
  return checkChoice(await runPlan(args), args);
}

async function runAndNote(args: TestArguments): Promise<RunRecord> {
  // It loads while Deno runs.
  const [record, { noteFailures }] = await Promise.all([
    runAndCheck(args),
    import("./note_failures.ts"),
  ]);
  await noteFailures(record, args);
  return record;
}

/** Runs the tests of a project that has been opened, and whose global set-up is running. */
export async function runChosen(args: TestArguments): Promise<RunRecord> {
  if (!args.lastFailed) return runAndNote(args);
  return (await import("./last_failed.ts")).runLastFailed(args, runAndNote);
}

async function runAndCover(args: TestArguments): Promise<RunRecord> {
  const record = await runChosen(args);
  await (await import("./toolchain/coverage.ts")).reportCoverage(record, args);
  return record;
}

/** Calls `run` between the project's global set-up and its teardown. */
export async function withSetup(
  args: TestArguments,
  run: (args: TestArguments) => Promise<RunRecord>,
): Promise<RunRecord> {
  if (args.opened) return (await import("./toolchain/suite_run.ts")).withTeardown(args, run);
  const setsUp = args.projects?.some(({ globalSetup }) => globalSetup?.length);
  if (!setsUp || hasFlag(args.flags, "--no-run")) return run(args);
  return (await import("./global_setup/global_setup.ts")).withGlobalSetup(args, run);
}

/** Prints a mistake of the user's, and gives the record of the run that it stopped. Any other error is thrown. */
export function recordOfMistake(error: unknown): RunRecord {
  if (!(error instanceof UsageError)) throw error;
  printError(`error: ${error.message}\n`);
  return addError(emptyRecord(), error.message);
}

/** Gives the reports of the record that `run` makes, or of the mistake that stops it. */
export async function withReports(
  args: TestArguments,
  run: () => Promise<RunRecord>,
): Promise<RunRecord> {
  await startReports(args);
  const record = await run().catch(recordOfMistake);
  await finishReports(record, args);
  return record;
}

/** Runs the tests once. */
export function runTests(args: TestArguments): Promise<RunRecord> {
  return withReports(args, async () => {
    const project = await openProject(args);
    if (!args.toolchain) return withSetup(project, runChosen);
    const { withSuite } = await import("../project/toolchain/open_suite.ts");
    return withSuite(project, (opened) => withSetup(opened, runAndCover));
  });
}
