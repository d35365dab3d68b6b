// What both runners' coverage needs: the counts of a run, and V8's offsets as a runner would see them.

import { isAbsolute } from "node:path";
import process from "node:process";
import type {
  CoverageOutcome,
  CoveredRun,
  IsolateCoverage,
  ScriptProfile,
} from "../runtime/suite.ts";
import type { Scripts } from "./scripts.ts";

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

/** How a runner's own script lies around a module: the length of what precedes it, and of the whole. */
export interface Wrapping {
  before: number;
  length: number;
}

/** The profiles of the project's files, each with its path. Virtual modules have none. */
export function profilesOfFiles(
  { profiles = [] }: IsolateCoverage,
  scripts: Scripts,
): { path: string; wrappedIn(wrapping: Wrapping): ScriptProfile }[] {
  return profiles.flatMap((profile) => {
    const { path = "", start = 0, end = 0 } = scripts.originOf(profile.url) ?? {};
    if (!isAbsolute(path)) return [];
    const wrappedIn = ({ before, length }: Wrapping): ScriptProfile => {
      // What is outside the module keeps its order, so that the wrapper's ranges still nest.
      const move = (at: number): number =>
        at < start ? Math.min(at, before) : at <= end ? at - start + before : at - end + length;
      const functions = profile.functions.map((each) => ({
        ...each,
        ranges: each.ranges.map(({ startOffset, endOffset, count }) => (
          { startOffset: move(startOffset), endOffset: move(endOffset), count }
        )),
      }));
      return { ...profile, functions };
    };
    return { path, wrappedIn };
  });
}
