// What both runners' coverage needs: the counts of a run, and V8's offsets as a runner would see them.

import process from "node:process";
import type {
  CoverageOutcome,
  CoveredRun,
  IsolateCoverage,
  ScriptProfile,
} from "../runtime/suite.ts";
import type { Origin } from "./scripts.ts";

/** Has the runner write its reports. It gives the missed thresholds, if it has checked them. */
export type ReportCoverage = (
  isolates: IsolateCoverage[],
  run: CoveredRun & { hasFailed: boolean },
) => Promise<string[] | undefined>;

/** Keeps what the isolates of a run have counted. */
export class CoverageStore {
  /** An isolate that hands over its counts again has only more of them. */
  readonly #isolates = new Map<string, IsolateCoverage>();
  #run?: CoveredRun;

  readonly answers = {
    addCoverage: (coverage: IsolateCoverage): void =>
      void this.#isolates.set(`${coverage.project} ${coverage.url}`, coverage),
  };

  start(run: CoveredRun): void {
    this.#run = run;
    this.#isolates.clear();
  }

  async report(
    report: ReportCoverage,
    hasFailed: boolean,
    columns: number | null,
  ): Promise<CoverageOutcome> {
    const run = this.#run;
    this.#run = undefined;
    if (!run) return { text: "" };
    // Without one isolate's files, the others might meet a threshold.
    if (this.#isolates.size < run.isolates && !hasFailed) {
      throw new Error("an isolate ended before it had handed over its counts.");
    }
    const { stdout } = process;
    const { write } = stdout;
    let text = "";
    Object.assign(stdout, { columns, write: (chunk: unknown) => (text += chunk, true) });
    try {
      const shortfalls = await report([...this.#isolates.values()], { ...run, hasFailed });
      return { text, shortfalls };
    } finally {
      stdout.write = write;
    }
  }
}

/**
 * A profile as it would be in a runner's own script.
 * @param before How much precedes the module there.
 * @param length How much there is from the module's start.
 */
export function asWrapped(
  profile: ScriptProfile,
  { start, end }: Origin,
  before: number,
  length: number,
): ScriptProfile {
  const beyond = Math.max(length - (end - start), 0);
  // What is outside the module keeps its order, so that the wrapper's ranges still nest.
  const move = (at: number): number =>
    at < start ? Math.min(at, before) : at - start + before + (at > end ? beyond : 0);
  const functions = profile.functions.map((each) => ({
    ...each,
    ranges: each.ranges.map(({ startOffset, endOffset, count }) => (
      { startOffset: move(startOffset), endOffset: move(endOffset), count }
    )),
  }));
  return { ...profile, functions };
}
