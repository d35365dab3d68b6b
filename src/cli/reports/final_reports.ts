// What is written and printed from the record, once every Deno of a run has ended.

import { resolve } from "node:path";
import process from "node:process";
import { findFlag, reporterOf, type TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { addError, type RunRecord } from "../results/record.ts";
import { printError } from "../system/terminal.ts";
import { asText, isOnGitHub, print } from "./live_report.ts";

/** Makes sure that no earlier run's report stands for this one, whatever becomes of it. */
export async function startReports({ flags, jsonPath }: TestArguments): Promise<void> {
  const junitPath = findFlag(flags, "--junit-path")?.value;
  if (junitPath) (await import("./junit_report.ts")).clearReport(junitPath);
  if (jsonPath === undefined) return;
  if (junitPath && resolve(junitPath) === resolve(jsonPath)) {
    throw new UsageError(`Cannot write both reports to ${jsonPath}. Give each its own file.`);
  }
  const { writeUnfinished } = await import("./json_report.ts");
  const fault = writeUnfinished(jsonPath, "The run has not finished.");
  if (fault) throw new UsageError(fault);
}

function fail(record: RunRecord, fault: string | undefined): void {
  if (!fault) return;
  printError(`error: ${fault}\n`);
  addError(record, fault);
}

/** Prints for a person: on stdout, unless a program is reading that. */
export function printerOf({ flags, list }: TestArguments): (text: string) => void {
  const isForProgram = list || findFlag(flags, "--junit-path")?.value === "-" ||
    ["tap", "junit"].includes(reporterOf(flags));
  return isForProgram ? (text) => void process.stderr.write(text) : print;
}

/** Gives each report that was asked for. One that cannot be written fails the run. */
export async function finishReports(record: RunRecord, args: TestArguments): Promise<void> {
  const { flags, jsonPath, slowest } = args;
  const junitPath = findFlag(flags, "--junit-path")?.value;
  const show = printerOf(args);

  const flaky = record.cases.filter(({ status }) => status === "flaky");
  if (slowest || flaky.length > 0) {
    const { flakyList, slowestList } = await import("./case_lists.ts");
    show(asText((slowest ? slowestList(record, slowest) : "") + flakyList(flaky)));
  }
  if (args.failOnFlaky && flaky.length > 0) {
    const cases = flaky.length === 1 ? "1 case" : `${flaky.length} cases`;
    fail(record, `${cases} passed only on a retry, which --fail-on-flaky does not allow.`);
  }

  const junit = junitPath && await import("./junit_report.ts");
  const json = jsonPath && await import("./json_report.ts");
  // Each file must tell of a failure to write the other.
  if (json) fail(record, json.writeJson(jsonPath, record));
  const known = record.errors.length;
  if (junit) junit.writeReport(junitPath, record);
  if (json && record.errors.length > known) fail(record, json.writeJson(jsonPath, record));

  if (isOnGitHub()) show((await import("./github_report.ts")).reportToGitHub(record, args));
}
