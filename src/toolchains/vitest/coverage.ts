// Has the project's own coverage provider convert the isolates' counts, report them and check its thresholds.

import { existsSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import type { IsolateCoverage, Opening, SuiteCoverage } from "../../runtime/suite.ts";
import { asWrapped, type ReportCoverage } from "../coverage.ts";
import type { Scripts } from "../scripts.ts";
import { Refusal } from "../toolchain.ts";
import { fileOf } from "./compiler.ts";
import { type Foreign, type Installed, slashed } from "./installed.ts";

/** How much precedes a module in Vitest's own script. Before Vitest 3 its provider assumes that. */
const WRAPPER = 185;
/** How much follows it. */
const CLOSER = "\n}}".length;

function checkProvider({ coverage, root }: Foreign, { home, version }: Installed): void {
  if (coverage.provider === "custom" || coverage.autoAttachSubprocess) {
    const option = coverage.autoAttachSubprocess ? "autoAttachSubprocess" : "provider";
    throw new Refusal(
      `Cannot follow Vitest's option "coverage.${option}": Rhum collects only what the ` +
        `providers "v8" and "istanbul" count in the tests' own process.`,
    );
  }
  const name = `@vitest/coverage-${coverage.provider}`;
  const folders = [root, home].flatMap((from) =>
    createRequire(join(from, "package.json")).resolve.paths(name)!
  );
  if (folders.some((folder) => existsSync(join(folder, name)))) return;
  throw new Refusal(
    `Cannot collect coverage: ${name} is not installed. Run "npm install -D ${name}@${version}".`,
  );
}

/** A provider tells of a missed threshold by the exit code, and by a line on its logger or the console. */
async function shortfallsOf(report: () => Promise<void>, logger: Foreign): Promise<string[]> {
  const before = [logger.error, console.error, process.exitCode];
  const lines: string[] = [];
  logger.error = console.error = (...parts: unknown[]) => void lines.push(parts.join(" "));
  process.exitCode = 0;
  try {
    await report();
    if (!process.exitCode) return [];
    const missed = lines.splice(0).map((line) => line.replace(/^ERROR: /, ""));
    return missed.length > 0 ? missed : ["Coverage has missed a threshold."];
  } finally {
    [logger.error, console.error, process.exitCode] = before;
    for (const line of lines) console.error(line);
  }
}

/** The coverage of one Vitest. */
export class VitestCoverage {
  readonly settings: SuiteCoverage;
  readonly notices: string[] = [];

  /** Loads the provider, if coverage is on. Istanbul's must be there before any module is compiled. */
  static async open(
    vitest: Foreign,
    installed: Installed,
    scripts: Scripts,
    { coverage: { directory, isOn } }: Opening,
  ): Promise<VitestCoverage | undefined> {
    // A config that unsets the provider collects nothing, unless Rhum's own flag asks.
    if (isOn) vitest.config.coverage.provider ||= "v8";
    if (!vitest.config.coverage.enabled || !vitest.config.coverage.provider) return;
    checkProvider(vitest.config, installed);
    // Vitest empties its own directory. One that `--coverage` names is emptied only by `--clean`.
    if (directory) vitest.config.coverage.clean = false;
    await vitest.initCoverageProvider();
    return new VitestCoverage(vitest, vitest.coverageProvider, installed.major, scripts);
  }

  private constructor(
    private readonly vitest: Foreign,
    private readonly provider: Foreign,
    private readonly major: number,
    private readonly scripts: Scripts,
  ) {
    const { reportsDirectory, thresholds, experimentalAstAwareRemapping } = provider.options;
    const variable = provider.name === "istanbul" ? "__VITEST_COVERAGE__" : undefined;
    const countsRanges = !variable && major < 4 && !experimentalAstAwareRemapping;
    this.settings = { directory: reportsDirectory, variable, countsRanges };
    if (!thresholds?.autoUpdate) return;
    thresholds.autoUpdate = false;
    this.notices.push(
      'Rhum leaves the config as it is, in spite of "coverage.thresholds.autoUpdate".',
    );
  }

  /** @param projects Vitest's object for each of the suite's. */
  reporter(projects: Foreign[]): ReportCoverage {
    const { vitest: { config, logger }, provider } = this;
    return async (isolates, { hasFailed, isPartial, changed }) => {
      const { thresholds, clean, reportOnFailure } = provider.options;
      await provider.clean(clean);
      try {
        if (hasFailed && !reportOnFailure) return;
        Object.assign(config, { changed: !!changed, related: changed?.map(slashed) });
        await provider.onTestRunStart?.([]);
        for (const [i, isolate] of isolates.entries()) {
          await this.#add(isolate, projects[isolate.project], i);
        }
        const run = { allTestsRun: !isPartial };
        const map = this.major > 1 && await provider.generateCoverage(run);
        if (isPartial) provider.options.thresholds = undefined;
        const report = (): Promise<void> => provider.reportCoverage(...map ? [map, run] : [run]);
        const shortfalls = await shortfallsOf(report, logger);
        return isPartial ? undefined : shortfalls;
      } finally {
        Object.assign(config, { changed: false, related: undefined });
        provider.options.thresholds = thresholds;
        // A provider that has reported has done this itself.
        if (existsSync(provider.coverageFilesDirectory)) await provider.cleanAfterRun?.();
        rmSync(provider.coverageFilesDirectory, { recursive: true, force: true });
      }
    };
  }

  async #add(isolate: IsolateCoverage, project: Foreign, index: number): Promise<void> {
    const environment = isolate.compiler ?? "ssr";
    const transformMode = environment === "client" ? "web" : "ssr";
    let coverage: unknown = isolate.counters ??
      { result: await this.#profilesOf(isolate, project, transformMode) };
    if (this.major >= 5) {
      const path = join(this.provider.coverageFilesDirectory, `coverage-${index}.json`);
      writeFileSync(path, JSON.stringify(coverage));
      coverage = path;
    }
    const [projectName, testFiles] = [project.config.name, [isolate.url]];
    this.provider.onAfterSuiteRun({ coverage, environment, transformMode, projectName, testFiles });
  }

  async #profilesOf(isolate: IsolateCoverage, project: Foreign, mode: string): Promise<object[]> {
    const found: object[] = [];
    for (const [profile, origin] of this.scripts.withOrigins(isolate.profiles!)) {
      if (!origin) {
        // Deno has loaded it, as it does what a module requires.
        if (existsSync(fileURLToPath(profile.url))) found.push({ ...profile, startOffset: 0 });
      } else if (isAbsolute(origin.id) && !origin.id.includes("/node_modules/")) {
        // Before Vitest 4, the provider takes a module's code from the cache that this fills.
        const { code = "" } = this.major < 4
          ? await project.vitenode.fetchModule(origin.id, mode)
          : {};
        found.push({
          ...asWrapped(profile, origin, WRAPPER, code.length + CLOSER),
          url: urlOfPath(this.major < 4 ? fileOf(origin.id) : origin.id),
          startOffset: WRAPPER,
        });
      }
    }
    return found;
  }
}
