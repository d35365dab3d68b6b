/**
 * The `rhum` command. Both Node and Deno can run it.
 *
 * @module
 */

import process from "node:process";
import { ownModule } from "../runtime/own_source.ts";
import { hasFlag, parseArguments, type TestArguments, UsageError } from "./arguments.ts";
import { handOverToDeno, relaySignals } from "./deno_process.ts";
import { printError } from "./output/terminal.ts";
import { escapeRelated, preparePaths } from "./path_arguments.ts";
import { allowDomLines } from "./run/dom_lines.ts";
import { hintAtInit, readProjects } from "./settings/projects.ts";
import { runDenoTest } from "./test_run.ts";

const VERSION = "0.1.0";

const HELP = `Runs \`deno test\`, and draws its results as a tree of plans, suites and cases.

Usage:
  rhum [test] [paths] [flags]
  rhum make PATH              Write a new test file
  rhum --init                 Set up deno.json for a suite written for Vitest or Jest

Flags:
  --filter-test-suite=NAME    Run the suites of exactly this name
  --filter-test-case=NAME     Run the cases of exactly this name
  --ignore=a,b                Leave out these files or folders
  --no-isolate                Load the files into one isolate: much faster
  --browser[=firefox]         Run *_test.browser.* files in Chromium or Firefox; repeat for both
  --headed                    Show that browser
  --full-stacks               Keep the frames of packages in stacks
  --flat                      Print "plan | suite | case" (the default in CI)
  --tree                      Print the tree, even in CI
  -h, --help                  Print this
  -V, --version               Print the version

Every other flag goes to Deno: see \`deno test --help\`.`;

/** The variables by which code tells that it runs under each runner. */
const VARIABLES = {
  vitest: { VITEST: "true", TEST: "true", VITEST_POOL_ID: "1", VITEST_WORKER_ID: "1" },
  jest: { JEST_WORKER_ID: "1" },
};

/** Adds to the arguments what the configs' "rhum" keys ask for. */
async function applySettings(args: TestArguments): Promise<void> {
  const projects = await readProjects(args.flags);
  if (projects.length === 0) return printError(hintAtInit());
  args.projects = projects;
  if (!projects.some(({ compat }) => compat)) return;
  process.env.NODE_ENV ??= "test";
  for (const { compat } of projects) if (compat) Object.assign(process.env, VARIABLES[compat]);
  if (hasFlag(args.flags, "--doc")) {
    throw new UsageError(
      'Cannot use --doc with the "compat" setting. Run deno test --doc instead.',
    );
  }
  const { withCompatIgnore, withCompatPaths } = await import("./settings/test_paths.ts");
  if (!args.browser) {
    args.givenPaths = args.paths;
    args.paths = withCompatPaths(args.paths, projects, args.flags);
  }
  args.flags = withCompatIgnore(args.flags, projects);
}

async function runTests(args: TestArguments): Promise<number> {
  if (args.browser) return (await import("./each_browser.ts")).runInEachBrowser(args);
  if (args.noIsolate) return (await import("./shared_isolate/shared_run.ts")).runShared(args);
  return runDenoTest(args);
}

async function main(words: string[]): Promise<number> {
  const args = parseArguments(words[0] === "test" ? words.slice(1) : words);

  // What only some runs need is loaded only for them.
  if (hasFlag(args.flags, "--help")) console.log(HELP);
  else if (hasFlag(args.flags, "--version")) console.log(`rhum ${VERSION}`);
  else if (hasFlag(args.flags, "--init")) {
    console.log(await (await import("./init/init_command.ts")).initCommand(words));
  } else if (words[0] === "make") {
    console.log((await import("./make_command.ts")).makeCommand(words.slice(1)));
  } else {
    relaySignals();
    if (args.browser && typeof Deno === "undefined") {
      const flags = ["-A", "--no-lock", "--node-modules-dir=manual"];
      return handOverToDeno(["run", ...flags, ownModule("cli/main"), ...words]);
    }
    await applySettings(args);
    escapeRelated(args);
    if (!args.browser) {
      await preparePaths(args);
      await allowDomLines(args);
    }
    const setsUp = args.projects?.some(({ globalSetup }) => globalSetup?.length);
    if (!setsUp || hasFlag(args.flags, "--no-run")) return runTests(args);
    return (await import("./run/global_setup.ts")).withGlobalSetup(args, runTests);
  }
  return 0;
}

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
