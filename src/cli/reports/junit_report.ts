// What the command does to the JUnit file that Deno writes.

import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { addError, type RunRecord } from "../results/record.ts";
import { printError } from "../system/terminal.ts";
import { print } from "./live_report.ts";

const FAILED_RUN = `
    <testsuite name="the run" tests="1" disabled="0" errors="1" failures="0">
        <testcase name="ends without an error" classname="the run">
            <error message="The run failed outside any case, as when a file does not load. See its output."/>
        </testcase>
    </testsuite>
`;

/** One report, of the totals in `attributes` and these suites. */
function reportOf(attributes: string[], suites: string): string {
  const sum = (key: string): number =>
    attributes.reduce(
      (total, text) => total + Number(new RegExp(` ${key}="([^"]*)"`).exec(text)?.[1] ?? 0),
      0,
    );
  return '<?xml version="1.0" encoding="UTF-8"?>\n' +
    `<testsuites name="deno test" tests="${sum("tests")}" failures="${sum("failures")}" ` +
    `errors="${sum("errors")}" time="${sum("time").toFixed(3)}">${suites}</testsuites>\n`;
}

function partsOf(xml: string): [attributes: string, suites: string] {
  const [, attributes = "", suites = ""] = /<testsuites\b([^>]*)>([^]*)<\/testsuites>/.exec(xml) ??
    [];
  return [attributes, suites];
}

/** One report, in which each suite's and class's name starts with its browser's. */
export function joinReports(reports: Map<string, string>): string {
  const parts = [...reports].map(([kind, xml]) => [kind, ...partsOf(xml)] as const);
  const suites = parts.map(([kind, , body]) =>
    body.replace(/<testsuite name="|<testcase [^<]*? classname="/g, `$&${kind}: `)
  );
  return reportOf(parts.map(([, attributes]) => attributes), suites.join(""));
}

/** Empties an earlier run's report, which would stand for this run if Deno wrote none. */
export function clearReport(path: string): void {
  try {
    if (statSync(path).isFile()) writeFileSync(path, reportOf([], ""));
  } catch {
    // There is none, or writing the report will fail too.
  }
}

/**
 * The report of a failed run is red. Deno leaves out a file that does not load, and after a type
 * error it writes nothing.
 */
function withVerdict(xml: string, hasFailed: boolean): string {
  const [attributes, suites] = partsOf(xml);
  if (!hasFailed || / (failures|errors)="[1-9]/.test(attributes)) return xml;
  return reportOf([attributes, ' tests="1" errors="1"'], suites.trimEnd() + FAILED_RUN);
}

/** Writes a run's report to a file, or for "-" to stdout. */
export function writeReport(path: string, record: RunRecord): void {
  try {
    // With no temporary folder, Deno has written to the path itself.
    const isFile = path !== "-" && statSync(path, { throwIfNoEntry: false })?.isFile();
    const own = record.junit ?? (isFile ? readFileSync(path, "utf8") : "");
    const xml = withVerdict(own, record.code !== 0);
    if (path === "-" || !xml) return print(xml);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, xml);
  } catch (error) {
    const fault = `Cannot write the JUnit report to ${path}: ${(error as Error).message}.`;
    printError(`error: ${fault}\n`);
    addError(record, fault);
  }
}
