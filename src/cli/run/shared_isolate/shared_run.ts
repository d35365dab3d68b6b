import { hasFlag, type TestArguments, wordsOf } from "../../arguments/arguments.ts";
import type { RunRecord } from "../../results/record.ts";
import { startDeno } from "../../system/deno_process.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";
import { printError } from "../../system/terminal.ts";
import { runDeno } from "../deno_run.ts";
import { startCheck } from "../type_check.ts";
import { type Plan, planSharedRun } from "./plan.ts";

/** Runs the tests under `--no-isolate`. */
export function runShared(args: TestArguments): Promise<RunRecord> {
  return inTemporaryFolder(async (folder) => {
    const { notice, shared } = await planSharedRun(args, folder);
    if (notice) printError(`--no-isolate: ${notice}\n`);
    if (!shared) return await runDeno(args);

    const record = await runPlan(args, shared);
    if (!record.hasLostIsolate) return record;
    printError(
      "--no-isolate: A file never finished loading, or left an uncaught error as it loaded. " +
        "Running again, with an isolate for each file.\n",
    );
    // That run repeats every test and check of the first, so its verdict is the only one.
    return await runDeno(args);
  });
}

function runPlan(args: TestArguments, shared: NonNullable<Plan["shared"]>): Promise<RunRecord> {
  const flags = args.flags.filter(({ name }) => name !== "--shard");
  // Even unchecked, Deno fails a shard for a missing import in another shard.
  const checksNothing = wordsOf(flags).includes("--no-check") && !hasFlag(args.flags, "--shard");
  if (checksNothing) return runDeno(args, { ...shared, flags });

  // Types are checked on the user's own paths: Deno's cache would never hit on a generated module,
  // and a file that does not compile would hide the rest.
  const checkFlags = wordsOf(args.flags, (name) => !/^--(coverage|clean|junit)/.test(name));
  return runDeno(args, {
    ...shared,
    flags: [
      ...flags.filter(({ name }) => !/^--(no-)?check$/.test(name)),
      { name: "--no-check", words: ["--no-check"] },
    ],
    finish: startCheck(startDeno(["test", "--no-run", ...args.paths, ...checkFlags])),
  });
}
