import { stripAnsiCode } from "@std/fmt/colors";
import { Cases, fileOfUrl } from "./cases.ts";
import { countsIn, type Ending, type Failure, readEnding } from "./ending.ts";
import { type Event, OutputReader, type ReaderOptions } from "./output_reader.ts";
import { addError, emptyRecord, isFailure, type RunRecord } from "./record.ts";
import { settle } from "./settle.ts";

/** How the Deno runs. */
export interface RecorderOptions extends ReaderOptions {
  isPretty: boolean;
  /** The URL of each generated module, and those of the files that it loads. */
  entries: [string, string[]][];
  /** From an earlier Deno, the lists of tests that this one's reporter will hide. */
  lists?: RunRecord["lists"];
  repeats: number;
  isFiltered: boolean;
}

/** Deno's stderr without its closing "Test failed", and the backtrace that `RUST_BACKTRACE` adds. */
export function withoutVerdict(stderr: string): string {
  return stderr.replace(/\nStack backtrace:[^]*/, "").split(/(?<=\n)/)
    .filter((line) => stripAnsiCode(line) !== "error: Test failed\n").join("");
}

/** Makes the record of one Deno. */
export class Recorder {
  readonly reader: OutputReader;
  onEvent?: (event: Event) => void;
  /** The first in Deno's list of failures. */
  firstFailure?: Failure;
  readonly #record = emptyRecord();
  readonly #cases = new Cases(this.#record);

  constructor(private readonly options: RecorderOptions) {
    this.reader = new OutputReader(this.#cases, options, (event) => this.onEvent?.(event));
    for (const list of options.lists ?? []) this.#cases.list(list);
  }

  /**
   * @param stderr What Deno itself printed there.
   * @returns The record, and those of its errors that Deno has not printed.
   */
  end(
    code: number,
    junit: string | undefined,
    stderr: string,
  ): { record: RunRecord; ending: Ending; faults: string[] } {
    const { reader, options } = this;
    const record = this.#record;
    reader.end();
    const ending = readEnding(reader.ending);
    const { failures } = ending;
    // A test may have printed a summary, in a run that never got to its own.
    const hasEnded = code === 0 || code === 1;
    const counts = hasEnded ? countsIn(ending.summary ?? reader.summary) : undefined;
    const shared = new Map(
      options.entries.map(([url, urls]) => [fileOfUrl(url), urls.map(fileOfUrl)]),
    );
    Object.assign(record, { code, output: reader.output });
    [this.firstFailure] = failures;
    const faults = [settle(record, this.#cases, { ...options, junit, failures, counts, shared })];

    if (code === 0 && record.cases.some(isFailure)) {
      faults.push("A test ended the run with exit code 0, before every test had finished.");
    }
    const isExplained = record.errors.length > 0 || record.cases.some(isFailure);
    if (code !== 0 && (!isExplained || (options.isPretty && !counts))) {
      const said = withoutVerdict(stderr).trim();
      addError(
        record,
        said || `Deno ended with exit code ${code}${hasEnded ? ". See its output." : "."}`,
      );
    }
    for (const fault of faults) if (fault) addError(record, fault);
    return { record, ending, faults: faults.filter((fault) => fault !== undefined) };
  }
}
