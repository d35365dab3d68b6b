/**
 * Benchmarks that run inside a test and return their figures, which `Deno.bench` cannot do.
 *
 * @module
 */

import { Error, live, Number, Object, TypeError } from "../runtime/globals.ts";
import { format, plural } from "../values/format.ts";

/** What a benchmark calls around the work to be timed. */
export interface BenchmarkTimer {
  /** Starts the clock. */
  start(): void;
  /** Stops it. */
  stop(): void;
}

/** A benchmark. */
export interface BenchmarkDefinition {
  /** What filters and results call it. */
  name: string;
  /** How often it runs, by default once. */
  runs?: number;
  /** One run. It may be async. */
  func(timer: BenchmarkTimer): unknown;
}

/** The figures of one benchmark, in milliseconds. */
export interface BenchmarkResult {
  /** The benchmark's name. */
  name: string;
  /** The sum of the runs. */
  totalMs: number;
  /** How many runs there were. */
  runsCount: number;
  /** Their mean. */
  measuredRunsAvgMs: number;
  /** Each run. */
  measuredRunsMs: number[];
  /** Their median. */
  medianMs: number;
}

interface Report {
  /** How many benchmarks `only` and `skip` left out. */
  filtered: number;
  results: BenchmarkResult[];
}

interface Progress extends Report {
  state:
    | "benchmarking_start"
    | "bench_start"
    | "bench_partial_result"
    | "bench_result"
    | "benchmarking_end";
  queued: { name: string; runsCount: number }[];
  running?: { name: string; runsCount: number; measuredRunsMs: number[] };
}

interface RunOptions {
  /** Runs only those whose names hold this text or match this pattern. */
  only?: RegExp | string;
  /** Leaves out those whose names do. */
  skip?: RegExp | string;
  /** Prints nothing. */
  silent?: boolean;
}

// fakeTime() shadows the method on the object, and leaves the prototype's alone.
const realNow: () => number = Object.getPrototypeOf(live.performance).now.bind(live.performance);
let benchmarks: Required<BenchmarkDefinition>[] = [];

/**
 * Registers a benchmark: a named function, or a definition.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { bench, runBenchmarks } from "rhum/bench";
 *
 * bench(function parse(b) {
 *   b.start();
 *   JSON.parse("[1, 2, 3]");
 *   b.stop();
 * });
 * const { results } = await runBenchmarks({ silent: true });
 * assertEquals(results[0].runsCount, 1);
 * ```
 */
export function bench(benchmark: BenchmarkDefinition | BenchmarkDefinition["func"]): void {
  const given = typeof benchmark === "function"
    ? { name: benchmark.name, func: benchmark }
    : benchmark;
  const { name, runs = 1, func } = (given ?? {}) as BenchmarkDefinition;
  const refuse = (fault: string): never => {
    throw new TypeError(`Cannot add the benchmark ${format(name)}: ${fault}`);
  };
  if (typeof name !== "string" || name === "") {
    refuse("it has no name. Name the function, or pass { name, func }.");
  }
  if (typeof func !== "function") refuse("it has no function. Pass { name, func }.");
  if (!Number.isSafeInteger(runs) || runs < 1) {
    refuse(`runs is ${format(runs)}. Make it a whole number, 1 or more.`);
  }
  benchmarks.push({ name, runs, func });
}

/** Forgets every registered benchmark. */
export function clearBenchmarks(): void {
  benchmarks = [];
}

/** Runs the registered benchmarks one after another, in real time even under `fakeTime`. */
export async function runBenchmarks(
  { only = "", skip, silent = false }: RunOptions = {},
  onProgress?: (progress: Progress) => unknown,
): Promise<Report> {
  const has = (name: string, part: RegExp | string): boolean =>
    typeof part === "string" ? name.includes(part) : name.search(part) >= 0;
  const chosen = benchmarks.filter(({ name }) => has(name, only) && !(skip && has(name, skip)));
  const report: Report = { filtered: benchmarks.length - chosen.length, results: [] };
  const queued = chosen.map(({ name, runs }) => ({ name, runsCount: runs }));
  const tell = (state: Progress["state"], running?: Progress["running"]): unknown =>
    onProgress?.({ ...report, state, queued: [...queued], results: [...report.results], running });

  await tell("benchmarking_start");
  for (const { name, runs, func } of chosen) {
    const running = { ...queued.shift()!, measuredRunsMs: [] as number[] };
    await tell("bench_start", running);
    for (let run = 0; run < runs; run++) {
      running.measuredRunsMs.push(await measure(name, func));
      await tell("bench_partial_result", running);
    }
    const result = summarise(name, running.measuredRunsMs);
    report.results.push(result);
    if (!silent) {
      live.console.log(
        "%s",
        `${name}: median ${result.medianMs.toFixed(4)} ms of ${plural(runs, "run")}`,
      );
    }
    await tell("bench_result");
  }
  await tell("benchmarking_end");
  return report;
}

async function measure(name: string, func: BenchmarkDefinition["func"]): Promise<number> {
  const [starts, stops]: [number[], number[]] = [[], []];
  let isInOrder = true;
  await func({
    start: () => void starts.push(realNow()),
    stop(): void {
      stops.push(realNow());
      isInOrder &&= starts.length > 0;
    },
  });
  if (starts.length === 1 && stops.length === 1 && isInOrder) return stops[0]! - starts[0]!;
  throw new Error(
    `Cannot time the benchmark ${format(name)}: it called start() ${
      plural(starts.length, "time")
    } ` +
      `and stop() ${plural(stops.length, "time")}. Call b.start(), then b.stop(), once each.`,
  );
}

function summarise(name: string, measuredRunsMs: number[]): BenchmarkResult {
  const runsCount = measuredRunsMs.length;
  const totalMs = measuredRunsMs.reduce((sum, ms) => sum + ms);
  const sorted = measuredRunsMs.toSorted((a, b) => a - b);
  const medianMs = (sorted[(runsCount - 1) >> 1]! + sorted[runsCount >> 1]!) / 2;
  return {
    name,
    totalMs,
    runsCount,
    measuredRunsAvgMs: totalMs / runsCount,
    measuredRunsMs,
    medianMs,
  };
}
