// Coverage under a toolchain. The isolates hand it their counts, and the runner's own code reports them.

import { rmSync } from "node:fs";
import process from "node:process";
import { hasFlag, type TestArguments } from "../../arguments/arguments.ts";
import type { UsageError } from "../../arguments/usage_error.ts";
import { printerOf } from "../../reports/final_reports.ts";
import { asText } from "../../reports/live_report.ts";
import { addError, type RunRecord } from "../../results/record.ts";
import { printError } from "../../system/terminal.ts";

/** An exit code above this is that of a run which was interrupted. */
const SIGNALLED = 128;

/** Tells the toolchain of the run that is about to start, if it is one that collects coverage. */
export async function startCoverage(
  isolates: number,
  paths: string[] | undefined,
  { opened, listing, flags, isPartial = false }: TestArguments,
): Promise<void> {
  const { suite: { coverage }, control } = opened!;
  if (!coverage || listing) return;
  if (hasFlag(flags, "--clean")) rmSync(coverage.directory, { recursive: true, force: true });
  const named = hasFlag(flags, "--changed") ? { changed: paths } : { related: paths };
  await control.startCoverage({ isolates, isPartial, ...named });
}

/** Has the reports written, and fails the run for each missed threshold. It gives those, if they were checked. */
export async function reportCoverage(
  record: RunRecord,
  args: TestArguments,
): Promise<string[] | undefined> {
  if (!args.opened?.suite.coverage || record.code > SIGNALLED) return;
  const { text, shortfalls } = await args.opened.control
    .reportCoverage(record.code !== 0, process.stdout.columns ?? null)
    .catch(({ message }: UsageError) => ({ text: "", shortfalls: [message] }));
  printerOf(args)(asText(text));
  for (const shortfall of shortfalls ?? []) {
    printError(`error: ${shortfall}\n`);
    addError(record, shortfall);
  }
  return shortfalls;
}
