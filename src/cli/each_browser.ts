// Runs the tests in each browser that was asked for, one after the other.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { findBrowser } from "../browser/host/find_browser.ts";
import { findFlag, hasFlag, reporterOf, type TestArguments, UsageError } from "./arguments.ts";
import { runInBrowser } from "./browser_run.ts";
import { wasInterrupted } from "./deno_process.ts";
import { joinReports } from "./junit_report.ts";

/** The first browser checks the types and writes the snapshots, which the others must then match. */
const FIRST_ONLY = ["--update-snapshots", "--check", "--no-check"];

/** Resolves to the first exit code that is not 0, if there is one. */
export async function runInEachBrowser(args: TestArguments): Promise<number> {
  const { kinds } = args.browser!;
  if (kinds.length <= 1) return await runInBrowser(args, kinds[0]);
  checkSeveral(args);
  const junitPath = findFlag(args.flags, "--junit-path")?.value;
  const laterFlags = [
    ...args.flags.filter(({ name }) => !FIRST_ONLY.includes(name)),
    { name: "--no-check", words: ["--no-check"] },
  ];
  const codes = new Map<string, number>();
  const reports = new Map<string, string>();
  for (const kind of kinds) {
    console.log(`${codes.size > 0 ? "\n" : ""}In ${kind}:`);
    const code = await runInBrowser(codes.size > 0 ? { ...args, flags: laterFlags } : args, kind);
    codes.set(kind, code);
    if (junitPath && existsSync(junitPath)) reports.set(kind, readFileSync(junitPath, "utf8"));
    if (wasInterrupted() || (code !== 0 && hasFlag(args.flags, "--fail-fast"))) break;
  }
  if (reports.size > 0) writeFileSync(junitPath!, joinReports(reports));
  // Otherwise the last line would be the last browser's, even if an earlier one failed.
  const verdictOf = (code?: number): string =>
    code === undefined ? "not run" : code === 0 ? "ok" : "FAILED";
  console.log(`\n${kinds.map((kind) => `${kind}: ${verdictOf(codes.get(kind))}`).join(" | ")}`);
  return [...codes.values()].find((code) => code !== 0) ?? Number(codes.size < kinds.length);
}

function checkSeveral({ flags, browser }: TestArguments): void {
  const obstacle = hasFlag(flags, "--watch")
    ? "--watch"
    : ["junit", "tap"].includes(reporterOf(flags))
    ? `--reporter=${reporterOf(flags)}`
    : findFlag(flags, "--junit-path")?.value === "-" && "--junit-path=-";
  if (obstacle) {
    throw new UsageError(`Cannot use ${obstacle} with two browsers. Run one command for each.`);
  }
  for (const found of browser!.kinds.map(findBrowser)) {
    if (typeof found === "string") throw new UsageError(found);
  }
}
