// `--last-failed`: runs what the cache has noted, as far as the other arguments choose it.

import process from "node:process";
import { escapeName, TREE_SEPARATOR } from "../../runner/names.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { hasFlag, type TestArguments } from "../arguments/arguments.ts";
import { discover, shardOf } from "../project/discovery.ts";
import { asText } from "../reports/live_report.ts";
import { fileOfUrl } from "../results/cases.ts";
import { addError, type RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { projectRoot, readNotes } from "./failure_cache.ts";
import { type Failures, keyOfTest, narrowTo, urlOfCase } from "./failures.ts";
import { finishedFiles, isGone } from "./note_failures.ts";

const shown = (url: string): string => shownPath(fileOfUrl(url));

function warn(text: string): void {
  printError(asText(`warning: ${escapeName(text)}\n`));
}

function isBelow(path: string, url: string): boolean {
  return `${url}/`.startsWith(urlOfPath(path).replace(/\/?$/, "/"));
}

/** Gives a test of whether the paths, `--ignore` and `--shard` choose a file. */
async function chooserOf(args: TestArguments): Promise<(url: string) => boolean> {
  if (args.opened) {
    const chosen = (await import("../project/toolchain/suite_files.ts")).chooseFiles(args);
    const urls = new Set(chosen.map(({ path }) => urlOfPath(path)));
    return (url) => urls.has(url);
  }
  const given = args.givenPaths ?? args.paths;
  if (given.length === 0 && !hasFlag(args.flags, "--shard", "--ignore")) {
    // Discovery would miss a file that is not named like a test, and ran by its path.
    return (url) => projectRoot() === process.cwd() || isBelow(process.cwd(), url);
  }
  const { files } = args.browser
    ? await (await import("./browser/browser_run.ts")).findBrowserTests(args)
    : await discover(args);
  const chosen = new Set(shardOf(files, args));
  // It does not list the files whose examples `--doc` runs.
  const documented = !hasFlag(args.flags, "--doc") ? [] : given.length > 0 ? given : ["."];
  return (url) =>
    chosen.has(url) || (!files.includes(url) && documented.some((path) => isBelow(path, url)));
}

function warnOfMissing(failures: Failures, record: RunRecord, args: TestArguments): void {
  const found = new Set(record.cases.flatMap((each) => {
    const url = urlOfCase(each, record);
    return [url, `${url} ${keyOfTest(each)}`, `${url} ${each.index} ${each.place}`];
  }));
  for (const url of finishedFiles(record, args)) {
    const tests = failures.get(url) ?? [];
    if (tests === "all" && !found.has(url)) {
      warn(`${shown(url)} failed last time, and has no case.`);
    }
    for (const test of tests === "all" ? [] : tests) {
      const keys = [keyOfTest(test), `${test.index} ${test.place}`];
      if (keys.some((key) => found.has(`${url} ${key}`))) continue;
      const name = test.path.join(TREE_SEPARATOR);
      warn(`"${name}" failed last time, and is no longer in ${shown(url)}.`);
    }
  }
}

/** Calls `run` for the noted failures, or for everything if there are none. */
export async function runLastFailed(
  args: TestArguments,
  run: (args: TestArguments) => Promise<RunRecord>,
): Promise<RunRecord> {
  const noted = readNotes(projectRoot())[args.browser ? "browser" : "deno"];
  const isChosen = noted.size > 0 ? await chooserOf(args) : undefined;
  const failures: Failures = new Map();
  for (const [url, tests] of noted) {
    if (isGone(url)) warn(`${shown(url)} failed last time, and no longer exists.`);
    else if (isChosen!(url)) failures.set(url, tests);
  }
  if (failures.size === 0) {
    const where = noted.size > 0 ? " in these files" : "";
    printError(`--last-failed: No failure is noted${where}, so every test is chosen.\n`);
    return run({ ...args, lastFailed: false });
  }
  const narrowed = narrowTo(args, failures);
  const record = await run(narrowed);
  if (hasFlag(args.flags, "--no-run")) return record;
  warnOfMissing(failures, record, narrowed);
  const hasRun = record.cases.some(({ status }) => args.list || status !== "skipped");
  if (hasRun || record.code !== 0) return record;
  const fault = "Cannot rerun a failure: each is gone, skipped, or left out by another flag. " +
    "Leave out --last-failed.";
  printError(`error: ${fault}\n`);
  return addError(record, fault);
}
