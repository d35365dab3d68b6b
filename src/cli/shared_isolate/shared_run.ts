import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasFlag, type TestArguments, wordsOf } from "../arguments.ts";
import { startDenoTest } from "../deno_process.ts";
import { printError } from "../output/terminal.ts";
import { runDenoTest } from "../test_run.ts";
import { type Plan, planSharedRun } from "./plan.ts";

/** Runs the tests under `--no-isolate`, and resolves to the exit code. */
export async function runShared(args: TestArguments): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), "rhum-"));
  try {
    const { notice, shared } = await planSharedRun(args, folder);
    if (notice) printError(`--no-isolate: ${notice}\n`);
    return await (shared ? runPlan(args, shared) : runDenoTest(args));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function runPlan(args: TestArguments, shared: NonNullable<Plan["shared"]>): Promise<number> {
  const flags = args.flags.filter(({ name }) => name !== "--shard");
  if (hasFlag(flags, "--watch") || wordsOf(flags).includes("--no-check")) {
    return runDenoTest(args, { ...shared, flags });
  }

  // Types are checked on the user's own paths: Deno's cache would never hit on a generated module,
  // and a file that does not compile would hide the rest.
  const checkFlags = wordsOf(args.flags, (name) => !/^--(coverage|clean|junit)/.test(name));
  const check = startDenoTest(["--no-run", ...args.paths, ...checkFlags]);
  let complaints = "";
  check.stdout.resume();
  check.stderr.on("data", (chunk: string) => complaints += chunk);
  return runDenoTest(args, {
    ...shared,
    flags: [
      ...flags.filter(({ name }) => !/^--(no-)?check$/.test(name)),
      { name: "--no-check", words: ["--no-check"] },
    ],
    async finish(): Promise<number> {
      const code = await check.ended;
      if (code !== 0) printError(complaints);
      return code;
    },
  });
}
