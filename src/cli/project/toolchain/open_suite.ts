import { resolve } from "node:path";
import process from "node:process";
import type { Opening } from "../../../runtime/suite.ts";
import { findFlag, flagOf, hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { workersOf } from "../../arguments/workers.ts";
import { holds } from "../../system/files.ts";
import { inTemporaryFolder } from "../../system/temporary_folder.ts";
import { printError } from "../../system/terminal.ts";
import { checkProfiling, limitsOf } from "./permissions.ts";
import { startToolchain } from "./session.ts";
import { checkSuitePaths } from "./suite_files.ts";
import { findStart } from "./test_script.ts";

/** Sets variables for every Deno that the command starts. A value of `null` deletes one. */
export function setVariables(variables: [name: string, value: string | null][]): void {
  for (const [name, value] of variables) {
    if (value === null) delete process.env[name];
    else process.env[name] = value;
  }
}

/** Calls `work` with these variables set. Afterwards every variable is as it was. */
export function withVariables<T>(
  variables: Record<string, string>,
  work: () => Promise<T>,
): Promise<T> {
  const before = { ...process.env };
  setVariables(Object.entries(variables));
  return work().finally(() =>
    setVariables(
      Object.keys({ ...before, ...process.env }).map((name) => [name, before[name] ?? null]),
    )
  );
}

function coverageOf({ flags, list }: TestArguments): Opening["coverage"] {
  const flag = findFlag(flags, "--coverage");
  const directory = flag?.value ? resolve(flag.value) : undefined;
  return { isOn: list ? false : flag && true, directory };
}

function checkCoverage({ flags, opened, toolchain }: TestArguments): void {
  const { coverage } = opened!.suite;
  if (coverage && !coverage.variable) checkProfiling(toolchain!.runner, flags);
  if (!hasFlag(flags, "--clean")) return;
  if (!coverage) throw new UsageError("Cannot use --clean: coverage is off. Add --coverage.");
  if (![opened!.root, process.cwd()].some((folder) => holds(coverage.directory, folder))) return;
  throw new UsageError(
    `Cannot use --clean: ${coverage.directory} holds the project. Name another with --coverage=DIR.`,
  );
}

/** Calls `run` while the suite's toolchain is running. */
export function withSuite<T>(
  args: TestArguments,
  run: (args: TestArguments) => Promise<T>,
): Promise<T> {
  const { runner, config } = args.toolchain!;
  const { cwd, variables, notices, ...start } = findStart(runner, config, process.cwd());
  const tell = (lines: string[]): void =>
    lines.forEach((line) => printError(`--${runner}: ${line}\n`));
  const inFolder = async (folder: string): Promise<T> => {
    const limits = limitsOf(runner, args.flags, cwd);
    tell(notices);
    const { control, end } = startToolchain(cwd);
    try {
      const updatesSnapshots = hasFlag(args.flags, "--update-snapshots");
      const { suite, link } = await control.open({
        runner,
        folder,
        updatesSnapshots,
        workers: workersOf(args.flags),
        coverage: coverageOf(args),
        ...start,
        ...limits,
      });
      tell(suite.notices);
      const exposesGc = start.nodeFlags.some((flag) => /^--expose.gc$/.test(flag));
      const flags = exposesGc ? [...args.flags, flagOf("--v8-flags", "--expose-gc")] : args.flags;
      const opened = { ...args, flags, opened: { suite, control, link, root: cwd } };
      checkSuitePaths(opened);
      checkCoverage(opened);
      if (args.noIsolate && suite.coverage?.countsRanges) {
        tell(["Each file gets its own isolate, or V8's coverage would count other branches."]);
        opened.noIsolate = false;
      }
      return await run(opened);
    } finally {
      await end();
    }
  };
  return withVariables(variables, () => inTemporaryFolder(inFolder));
}
