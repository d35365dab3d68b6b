// Runs the tests in each browser that was asked for, one after the other.

import { findBrowser } from "../../../browser/host/find_browser.ts";
import {
  findFlag,
  flagOf,
  hasFlag,
  reporterOf,
  type TestArguments,
} from "../../arguments/arguments.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import { runInBrowser } from "./browser_run.ts";
import { wasInterrupted } from "../../system/deno_process.ts";
import { addError, type RunRecord } from "../../results/record.ts";
import { joinReports } from "../../reports/junit_report.ts";

/** The first browser checks the types and writes the snapshots, which the others must then match. */
const FIRST_ONLY = ["--update-snapshots", "--check", "--no-check"];

/** Gives one record for all the browsers. Its exit code is the first that is not 0. */
export async function runInEachBrowser(args: TestArguments): Promise<RunRecord> {
  const { kinds } = args.browser!;
  if (kinds.length <= 1) return await runInBrowser(args, kinds[0]);
  checkSeveral(args);
  const laterFlags = [
    ...args.flags.filter(({ name }) => !FIRST_ONLY.includes(name)),
    flagOf("--no-check"),
  ];
  const records = new Map<string, RunRecord>();
  for (const kind of kinds) {
    console.log(`${records.size > 0 ? "\n" : ""}In ${kind}:`);
    const record = await runInBrowser(
      records.size > 0 ? { ...args, flags: laterFlags } : args,
      kind,
    );
    records.set(kind, record);
    if (wasInterrupted() || (record.code !== 0 && hasFlag(args.flags, "--fail-fast"))) break;
  }
  // Otherwise the last line would be the last browser's, even if an earlier one failed.
  const verdictOf = (record?: RunRecord): string =>
    !record ? "not run" : record.code === 0 ? "ok" : "FAILED";
  console.log(`\n${kinds.map((kind) => `${kind}: ${verdictOf(records.get(kind))}`).join(" | ")}`);
  const joined = join(records);
  const isCutShort = joined.code === 0 && records.size < kinds.length;
  return isCutShort ? addError(joined, "The run was stopped before its last browser.") : joined;
}

function join(records: Map<string, RunRecord>): RunRecord {
  const all = [...records.values()];
  const reports = [...records].flatMap(([kind, { junit }]) =>
    junit ? [[kind, junit] as const] : []
  );
  return {
    ...all[0]!,
    code: all.find(({ code }) => code !== 0)?.code ?? 0,
    cases: [...records].flatMap(([browser, { cases }]) =>
      cases.map((each) => ({ ...each, browser }))
    ),
    errors: all.flatMap(({ errors }) => errors),
    junit: reports.length > 0 ? joinReports(new Map(reports)) : undefined,
  };
}

function checkSeveral({ flags, browser }: TestArguments): void {
  const obstacle = ["junit", "tap"].includes(reporterOf(flags))
    ? `--reporter=${reporterOf(flags)}`
    : findFlag(flags, "--junit-path")?.value === "-" && "--junit-path=-";
  if (obstacle) {
    throw new UsageError(`Cannot use ${obstacle} with two browsers. Run one command for each.`);
  }
  for (const found of browser!.kinds.map(findBrowser)) {
    if (typeof found === "string") throw new UsageError(found);
  }
}
