/**
 * The `rhum` command. Both Node and Deno can run it.
 *
 * @module
 */

import process from "node:process";
import { ownModule } from "../runtime/own_source.ts";
import { hasFlag, parseArguments } from "./arguments/arguments.ts";
import { UsageError } from "./arguments/usage_error.ts";
import { runTests } from "./run/run_tests.ts";
import { handOverToDeno, relaySignals } from "./system/deno_process.ts";

const VERSION = "0.1.0";

const HELP = `Runs \`deno test\`, and draws its results as a tree of plans, suites and cases.

Usage:
  rhum [test] [paths] [flags]
  rhum PATH:LINE              Run the case or group that holds that line
  rhum --vitest[=CONFIG] -A   Run a Vitest suite, through its own config and plugins
  rhum --jest[=CONFIG] -A     Run a Jest suite, through its own config and transformers
  rhum make PATH              Write a new test file
  rhum --init                 Set up deno.json for a suite written for Vitest or Jest

Flags:
  --filter-test-suite=NAME    Run the suites of exactly this name
  --filter-test-case=NAME     Run the cases of exactly this name
  --tags="db and not slow"    Run the cases that have these tags
  --last-failed               Run the cases and files that failed last time
  --list                      Print each case with its line, and run none
  --watch                     Run again on each change, and take keys
  --ignore=a,b                Leave out these files or folders
  --no-isolate                Load the files into one isolate: much faster
  --browser[=firefox]         Run *_test.browser.* files in Chromium or Firefox; repeat for both
  --headed                    Show that browser
  --full-stacks               Keep the frames of packages in stacks
  --reporter=summary          Print a line for each file, and each failure with its output
  --slowest[=N]               Name the slowest cases
  --fail-on-flaky             Fail the run if a case passed only on a retry
  --json-path=FILE            Write the results as JSON
  --flat                      Print "plan | suite | case" (the default in CI)
  --tree                      Print the tree, even in CI
  -h, --help                  Print this
  -V, --version               Print the version

Every other flag goes to Deno: see \`deno test --help\`.`;

async function main(words: string[]): Promise<number> {
  const args = parseArguments(words[0] === "test" ? words.slice(1) : words);

  // What only some runs need is loaded only for them.
  if (hasFlag(args.flags, "--help")) console.log(HELP);
  else if (hasFlag(args.flags, "--version")) console.log(`rhum ${VERSION}`);
  else if (hasFlag(args.flags, "--init")) {
    await (await import("./init/init_command.ts")).initCommand(words);
  } else if (words[0] === "make") {
    console.log((await import("./init/make_command.ts")).makeCommand(words.slice(1)));
  } else {
    relaySignals();
    if (args.browser && typeof Deno === "undefined") {
      const flags = ["-A", "--no-lock", "--node-modules-dir=manual"];
      return handOverToDeno(["run", ...flags, ownModule("cli/main"), ...words]);
    }
    if (hasFlag(args.flags, "--watch")) {
      return (await import("./watch/session.ts")).watchTests(args);
    }
    return (await runTests(args)).code;
  }
  return 0;
}

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
  if (process.argv.some((word) => word.startsWith("--json-path"))) {
    (await import("./reports/json_report.ts")).writeRefused(process.argv.slice(2), error.message);
  }
}
