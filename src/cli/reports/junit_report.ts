// What the command does to the JUnit file that Deno writes.

import { stripAnsiCode } from "@std/fmt/colors";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { addError, type RunError, type RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { printError } from "../system/terminal.ts";
import { print } from "./live_report.ts";

const ENTITIES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
/** XML cannot hold these, even as entities. Deno drops the control characters, but not the others. */
const NOT_XML = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

const escape = (text: string): string => text.replace(/[<>&"]/g, (sign) => ENTITIES[sign]!);

/** A suite for one failure outside any case. */
function suiteOf({ file, text }: RunError): string {
  const name = escape(file ? shownPath(file) : "the run");
  const plain = escape(stripAnsiCode(text));
  return `
    <testsuite name="${name}" tests="1" disabled="0" errors="1" failures="0">
        <testcase name="ends without an error" classname="${name}">
            <error message="${plain.split("\n")[0]}">${plain}</error>
        </testcase>
    </testsuite>`;
}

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
 * Adds the failures that are no case's, so that the report of a failed run is red and says why. Deno
 * leaves out a file that does not load, and after a type error it writes nothing.
 */
function withErrors(xml: string, record: RunRecord): string {
  const [attributes, suites] = partsOf(xml);
  const isExplained = record.errors.length > 0 || / (failures|errors)="[1-9]/.test(attributes);
  const errors = isExplained ? record.errors : [{ text: "The run failed. See its output." }];
  if (record.code === 0 || errors.length === 0) return xml;
  const totals = ` tests="${errors.length}" errors="${errors.length}"`;
  return reportOf([attributes, totals], `${suites.trimEnd()}${errors.map(suiteOf).join("")}\n`);
}

/** Writes a run's report to a file, or for "-" to stdout. */
export function writeReport(path: string, record: RunRecord): void {
  try {
    // With no temporary folder, Deno has written to the path itself.
    const isFile = path !== "-" && statSync(path, { throwIfNoEntry: false })?.isFile();
    const own = record.junit ?? (isFile ? readFileSync(path, "utf8") : "");
    const xml = withErrors(own, record)
      .replace(NOT_XML, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
    if (path === "-" || !xml) return print(xml);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, xml);
  } catch (error) {
    const fault = `Cannot write the JUnit report to ${path}: ${(error as Error).message}.`;
    printError(`error: ${fault}\n`);
    addError(record, fault);
  }
}
