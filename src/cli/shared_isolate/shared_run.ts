import { stripAnsiCode } from "@std/fmt/colors";
import { hasFlag, type TestArguments, wordsOf } from "../arguments.ts";
import { startDeno } from "../deno_process.ts";
import { printError } from "../output/terminal.ts";
import { inTemporaryFolder } from "../temporary_folder.ts";
import { runDenoTest } from "../test_run.ts";
import { startCheck } from "../type_check.ts";
import { type Plan, planSharedRun } from "./plan.ts";

const JOB_EVENT = /^(Uncaught error|running \d+ tests?) from .*\b(job\d+)_test\.mjs/gm;

/** Runs the tests under `--no-isolate`, and resolves to the exit code. */
export function runShared(args: TestArguments): Promise<number> {
  return inTemporaryFolder(async (folder) => {
    const { notice, shared } = await planSharedRun(args, folder);
    if (notice) printError(`--no-isolate: ${notice}\n`);
    if (!shared) return await runDenoTest(args);

    const { onOutput, hasLostIsolate } = watchForLostIsolate();
    const code = await runPlan(args, { ...shared, onOutput });
    if (code === 0 || !hasLostIsolate() || hasFlag(args.flags, "--watch")) return code;
    printError(
      "--no-isolate: A file never finished loading, or left an uncaught error as it loaded. " +
        "Running again, with an isolate for each file.\n",
    );
    // That run repeats every test and check of the first, so its verdict is the only one.
    return await runDenoTest(args);
  });
}

/**
 * Tells from Deno's output whether a shared isolate ended before its first test. Code in the isolate
 * cannot: nothing more runs once Deno finds that a top-level `await` can never resolve.
 */
function watchForLostIsolate(): { onOutput(chunk: string): void; hasLostIsolate(): boolean } {
  const firstEvents = new Map<string, string>();
  let partial = "";
  return {
    onOutput(chunk): void {
      const text = partial + chunk;
      partial = text.slice(-1000);
      for (const [, event, job] of stripAnsiCode(text).matchAll(JOB_EVENT)) {
        if (!firstEvents.has(job!)) firstEvents.set(job!, event!);
      }
    },
    hasLostIsolate: () => [...firstEvents.values()].includes("Uncaught error"),
  };
}

function runPlan(args: TestArguments, shared: NonNullable<Plan["shared"]>): Promise<number> {
  const flags = args.flags.filter(({ name }) => name !== "--shard");
  // Even unchecked, Deno fails a shard for a missing import in another shard.
  const checksNothing = wordsOf(flags).includes("--no-check") && !hasFlag(args.flags, "--shard");
  if (hasFlag(flags, "--watch") || checksNothing) {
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
    finish: startCheck(startDeno(["test", "--no-run", ...args.paths, ...checkFlags])),
  });
}
