// What the command does to the JUnit file that Deno writes.

import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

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
    // There is none, or Deno will say that it cannot write there.
  }
}

/**
 * Makes the report of a failed run red, if it is not. Deno leaves out a file that does not load, and
 * after a type error it writes nothing.
 */
export function markFailed(path: string): void {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  // A pipe or a device has had the report already.
  if (isFile === false) return;
  const [attributes, suites] = partsOf(isFile ? readFileSync(path, "utf8") : "");
  if (/ (failures|errors)="[1-9]/.test(attributes)) return;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      reportOf([attributes, ' tests="1" errors="1"'], suites.trimEnd() + FAILED_RUN),
    );
  } catch {
    // Deno has said that it cannot write there.
  }
}
