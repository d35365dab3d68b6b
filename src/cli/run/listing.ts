// A Deno that loads the files and runs nothing: for `--list`, to find the cases at a line, and for
// the lists of tests that Deno's other reporters hide.

import { findFlag, flagOf, reporterOf, type TestArguments } from "../arguments/arguments.ts";
import { listOf } from "../reports/list_report.ts";
import { asText, print } from "../reports/live_report.ts";
import type { RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { checkChoice } from "./check_choice.ts";
import { withinChosen } from "./failures.ts";
import { casesAtLines, sourcesOf } from "./lines.ts";

type RunPlan = (args: TestArguments) => Promise<RunRecord>;

/** The flags that act on a run of the tests, and would spoil or repeat something in a listing. */
const FOR_RUNNING =
  /^--(reporter|junit-path|update-snapshots|coverage.*|clean|inspect.*|fail-fast|shuffle|(no-)?check|quiet)$/;

function list(args: TestArguments, runPlan: RunPlan, withCalls: boolean): Promise<RunRecord> {
  const flags = args.flags.filter(({ name }) => !FOR_RUNNING.test(name));
  // A list is wanted quickly, and while the code is half written.
  const check = args.list && !withCalls && findFlag(args.flags, "--check");
  const browser = args.browser && { ...args.browser, kinds: args.browser.kinds.slice(0, 1) };
  return runPlan({
    ...args,
    flags: [...flags, check || flagOf("--no-check"), flagOf("--quiet")],
    browser,
    noIsolate: false,
    keepsOutput: false,
    needsLists: true,
    listing: { sources: withCalls ? sourcesOf(args.lines) : undefined },
  });
}

function printErrors(record: RunRecord): RunRecord {
  for (const { file, text } of record.errors) {
    if (file) printError(`error: ${shownPath(file)} did not load: ${text}\n`);
  }
  return record;
}

/** Lists the tests, or lists what the run needs to know and then runs it. */
export async function runWithListing(given: TestArguments, runPlan: RunPlan): Promise<RunRecord> {
  let args = given;
  if (args.lines.length > 0) {
    const flags = args.flags.filter(({ name }) => !/^--(filter|shard|changed|related)$/.test(name));
    const paths = [...new Set(args.lines.map(({ url }) => url))];
    const whole = {
      ...args,
      flags,
      paths,
      suite: undefined,
      testCase: undefined,
      selection: undefined,
    };
    const found = await list(whole, runPlan, true);
    if (found.code !== 0) return printErrors(found);
    const tests = withinChosen(casesAtLines(args, found), args);
    args = { ...args, selection: { ...args.selection, tests } };
  }
  if (args.list) {
    const record = printErrors(await list(args, runPlan, false));
    print(asText(listOf(record)));
    return checkChoice(record, args);
  }
  const found = reporterOf(args.flags) !== "pretty" && args.needsLists &&
    await list(args, runPlan, false);
  if (!found) return checkChoice(await runPlan(args), args);
  const record = await runPlan({ ...args, lists: found.lists });
  const failed = new Set(record.errors.map(({ file }) => file));
  if (record.code !== 0) {
    record.errors.push(...found.errors.filter(({ file }) => file && !failed.has(file)));
  }
  return checkChoice(record, args);
}
