// `--reporter=summary`: a line for each file, and then each failure with its own output.

import { bold, gray, green, red, stripAnsiCode, yellow } from "@std/fmt/colors";
import { escapeName } from "../../runner/names.ts";
import { plural } from "../../values/format.ts";
import type { Isolate, Test } from "../results/cases.ts";
import { countsIn, type Ending } from "../results/ending.ts";
import type { Event } from "../results/output_reader.ts";
import { type CaseRecord, isFailure, type RunRecord } from "../results/record.ts";
import { shownPath } from "../system/paths.ts";
import { countsOf, errorsOf, nameOf, placeOf } from "./case_lists.ts";
import { rewriteErrors } from "./failure_report.ts";
import { duration, forTerminal, type LiveOptions, type LiveReport } from "./live_report.ts";

/** A file's results so far. */
interface Tally {
  cases: number;
  failed: number;
  skipped: number;
  ms: number;
  /** It has an error outside its cases. */
  isBroken?: boolean;
}

/** How many of the cancelled cases are named. */
const MOST_CANCELLED = 10;

function tallyOf(tallies: Map<string, Tally>, file: string): Tally {
  if (!tallies.has(file)) tallies.set(file, { cases: 0, failed: 0, skipped: 0, ms: 0 });
  return tallies.get(file)!;
}

function count(tally: Tally, hasFailed: boolean, isSkipped: boolean, ms: number): void {
  tally.cases++;
  tally.failed += Number(hasFailed);
  tally.skipped += Number(isSkipped);
  tally.ms += ms;
}

const isRed = ({ failed, isBroken }: Tally): boolean => failed > 0 || isBroken === true;

function fileLine(file: string, tally: Tally): string {
  const { cases, failed, skipped, ms, isBroken } = tally;
  const verdict = isRed(tally)
    ? red("FAILED")
    : skipped < cases
    ? green("ok    ")
    : yellow("skip  ");
  const notes = [
    cases > 0 && plural(cases, "case"),
    failed > 0 && `${failed} did not pass`,
    skipped > 0 && `${skipped} skipped`,
    isBroken && "an error outside any case",
    skipped < cases && duration(ms),
  ];
  return `${verdict} ${escapeName(shownPath(file))} ${
    gray(`(${notes.filter(Boolean).join(", ")})`)
  }\n`;
}

/** The record has no colour, so the sides of a diff get theirs again. */
function paintDiffs(lines: string[]): string[] {
  let indent: string | undefined;
  return lines.map((line) => {
    indent = /^( *)- Expected$/.exec(line)?.[1] ?? indent;
    if (indent === undefined || !line.startsWith(indent)) return line;
    const sign = line.slice(indent.length, indent.length + 2);
    return sign === "- " ? green(line) : sign === "+ " ? red(line) : line;
  });
}

/** Shows little of what passes. */
export class SummaryReport implements LiveReport {
  readonly #start = performance.now();
  readonly #tallies = new Map<string, Tally>();
  /** For each file that has its line, whether that said it failed. */
  readonly #shown = new Map<string, boolean>();
  /** For each isolate, how many tests of each of its files have no result yet. */
  readonly #waiting = new Map<Isolate, Map<string, number>>();
  /** Deno's own lines since the last test, such as the table of coverage. */
  #remarks: string[] = [];

  constructor(private readonly options: LiveOptions) {}

  take(event: Event): string {
    if (event.type === "fileEnd") return this.#endFiles(event.isolate);
    if (event.type === "other" && event.crashed) return this.#crash(event.crashed);
    if (event.type === "other") this.#remarks.push(event.line);
    if (event.type !== "test") return "";
    this.#remarks = [];
    return event.phase === "end" ? this.#endTest(event.test) : "";
  }

  end(record: RunRecord, lines: readonly string[], ending: Ending): string {
    if (record.files.size === 0 && record.code !== 0) return "";
    const { cases, errors, code, output } = record;
    const parts = [this.#text(this.#lateLines(record))];
    if (code !== 0) parts.push(this.#output("Output outside any case:", output));
    for (const each of cases) if (each.status === "failed") parts.push(this.#failure(each));
    for (const { file, text } of errors) {
      const title = file ? escapeName(shownPath(file)) : "the run";
      parts.push(this.#error(title, "outside any case", text));
    }
    const cancelled = cases.filter(({ status }) => status === "cancelled");
    parts.push(this.#cancelled(cancelled));
    for (const each of cancelled) {
      parts.push(this.#output(`Output of ${nameOf(each)}:`, each.output));
    }

    // After the errors come a heading, a blank line, and a line for each failure.
    const remarks = [
      ...this.#remarks,
      ...lines.slice(ending.errorLines + 2 + ending.failures.length),
    ]
      .filter((line) => stripAnsiCode(line).trim() !== "" && !countsIn(stripAnsiCode(line)));
    if (remarks.length > 0) parts.push(this.#text(`\n${remarks.join("\n")}\n`));
    const time = gray(`(${duration(performance.now() - this.#start)})`);
    const verdict = code === 0 ? green("ok") : red("FAILED");
    return parts.join("") + this.#text(`\n${verdict} | ${countsOf(record)} ${time}\n`);
  }

  #endTest({ record: { file, ms }, ms: ownTime, isolate, verdict, failsFile }: Test): string {
    const tally = tallyOf(this.#tallies, file);
    const hasFailed = verdict === "FAILED" || verdict === "cancelled";
    if (failsFile) tally.isBroken ||= hasFailed;
    else count(tally, hasFailed, verdict === "ignored", ownTime ?? ms);
    if (file === isolate.file) return "";
    // A file that shares its isolate ends with its last test.
    const waiting = this.#filesOf(isolate);
    waiting.set(file, waiting.get(file)! - 1);
    return waiting.get(file) === 0 ? this.#line(file) : "";
  }

  #filesOf(isolate: Isolate): Map<string, number> {
    if (!this.#waiting.has(isolate)) {
      const counts = new Map<string, number>();
      for (const { record: { file } } of isolate.tests) {
        counts.set(file, (counts.get(file) ?? 0) + 1);
      }
      this.#waiting.set(isolate, counts);
    }
    return this.#waiting.get(isolate)!;
  }

  /** A file that was cut short gets its line from the record. */
  #endFiles(isolate: Isolate): string {
    if (isolate.isCutShort) return "";
    return [...this.#filesOf(isolate).keys()].map((file) => this.#line(file)).join("");
  }

  #crash({ file }: Isolate): string {
    // Only the record knows the files of a generated module.
    if (this.options.rename) return "";
    tallyOf(this.#tallies, file).isBroken = true;
    return this.#line(file);
  }

  #line(file: string): string {
    const tally = this.#tallies.get(file);
    if (!tally || this.#shown.has(file)) return "";
    this.#shown.set(file, isRed(tally));
    return this.#text(fileLine(file, tally));
  }

  /** The lines of the files that have none yet, or whose line the record has proved wrong. */
  #lateLines({ cases, errors }: RunRecord): string {
    const tallies = new Map<string, Tally>();
    for (const each of cases) {
      count(tallyOf(tallies, each.file), isFailure(each), each.status === "skipped", each.ms);
    }
    for (const { file } of errors) if (file) tallyOf(tallies, file).isBroken = true;
    return [...tallies].filter(([file, tally]) => this.#shown.get(file) !== isRed(tally))
      .map(([file, tally]) => fileLine(file, tally)).join("");
  }

  #failure(each: CaseRecord): string {
    const errors = errorsOf(each).map(({ title, result, text }) =>
      this.#error(title, placeOf(result), text)
    );
    return errors.join("") + this.#output("Its output:", each.output);
  }

  #error(title: string, place: string, text: string): string {
    const lines = rewriteErrors(paintDiffs(text.split("\n")), this.options);
    return this.#text(
      `\n${red(bold("FAILED"))} ${bold(title)} ${gray(`(${place})`)}\n${
        lines.join("\n").trimEnd()
      }\n`,
    );
  }

  #cancelled(cases: CaseRecord[]): string {
    const lines = cases.slice(0, MOST_CANCELLED).map((each) => `${placeOf(each)}  ${nameOf(each)}`);
    if (cases.length > lines.length) lines.push(`… and ${cases.length - lines.length} more`);
    return lines.length > 0
      ? this.#text(`\n${yellow("Cancelled:")}\n  ${lines.join("\n  ")}\n`)
      : "";
  }

  /** What a test printed is passed on unchanged, as in the other reports. */
  #output(heading: string, text: string): string {
    return text && this.#text(`\n${gray(heading)}\n`) + text + (text.endsWith("\n") ? "" : "\n");
  }

  #text(text: string): string {
    return forTerminal(text, this.options);
  }
}
