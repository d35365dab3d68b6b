// What is written and printed from the record, once every Deno of a run has ended.

import { findFlag, type TestArguments } from "../arguments/arguments.ts";
import type { RunRecord } from "../results/record.ts";

/** Makes sure that no earlier run's report stands for this one, whatever becomes of it. */
export async function startReports({ flags }: TestArguments): Promise<void> {
  const junitPath = findFlag(flags, "--junit-path")?.value;
  if (junitPath) (await import("./junit_report.ts")).clearReport(junitPath);
}

/** Gives each report that was asked for. One that cannot be written fails the run. */
export async function finishReports(record: RunRecord, { flags }: TestArguments): Promise<void> {
  const junitPath = findFlag(flags, "--junit-path")?.value;
  if (junitPath) (await import("./junit_report.ts")).writeReport(junitPath, record);
}
