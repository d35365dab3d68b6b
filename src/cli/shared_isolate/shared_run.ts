import { hasFlag, type TestArguments, wordsOf } from "../arguments.ts";
import { printError } from "../output/terminal.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { runDenoTest } from "../test_run.ts";
import { startCheck } from "../type_check.ts";
import { type Plan, planSharedRun } from "./plan.ts";

/** Runs the tests under `--no-isolate`, and resolves to the exit code. */
export function runShared(args: TestArguments): Promise<number> {
  return inTemporaryFolder(async (folder) => {
    const { notice, shared } = await planSharedRun(args, folder);
    if (notice) printError(`--no-isolate: ${notice}\n`);
    return await (shared ? runPlan(args, shared) : runDenoTest(args));
  });
}

function runPlan(args: TestArguments, shared: NonNullable<Plan["shared"]>): Promise<number> {
  const flags = args.flags.filter(({ name }) => name !== "--shard");
  if (hasFlag(flags, "--watch") || wordsOf(flags).includes("--no-check")) {
    return runDenoTest(args, { ...shared, flags });
  }

  // Types are checked on the user's own paths: Deno's cache would never hit on a generated module,
  // and a file that does not compile would hide the rest.
  const checkFlags = wordsOf(args.flags, (name) => !/^--(coverage|clean|junit)/.test(name));
  return runDenoTest(args, {
    ...shared,
    flags: [
      ...flags.filter(({ name }) => !/^--(no-)?check$/.test(name)),
      { name: "--no-check", words: ["--no-check"] },
    ],
    finish: startCheck(["test", "--no-run", ...args.paths, ...checkFlags]),
  });
}
