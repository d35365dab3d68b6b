// Has Jest's own reporter add the files that no test loads, write the reports and check the thresholds.

import { relative } from "node:path";
import type { CoveredRun, IsolateCoverage, SuiteCoverage } from "../../runtime/suite.ts";
import { asWrapped, type ReportCoverage } from "../coverage.ts";
import { Refusal } from "../toolchain.ts";
import type { Untyped } from "./installed.ts";
import type { JestProject, Run } from "./project.ts";

/** How the config has coverage collected, if it does. */
export function coverageOf({ globalConfig }: Run): SuiteCoverage | undefined {
  if (!globalConfig.collectCoverage) return;
  const variable = globalConfig.coverageProvider === "v8" ? undefined : "__coverage__";
  return { directory: globalConfig.coverageDirectory, variable, countsRanges: !variable };
}

/** The options by which Jest tells which files count. When it runs only what a change affects, fewer do. */
async function optionsOf(
  { jest, globalConfig }: Run,
  projects: JestProject[],
  { changed, related }: CoveredRun,
): Promise<Untyped> {
  const options = projects[0]?.modules.coverageOptions;
  if (changed) {
    const changedFiles = new Set(changed);
    const sources = await Promise.all(
      projects.map(({ context }) =>
        new (jest.load("@jest/core").SearchSource)(context)
          .findRelatedSourcesFromTestsInChangedFiles({
            changedFiles,
            repos: { git: new Set(["."]) },
          })
      ),
    );
    return {
      ...options,
      changedFiles,
      sourcesRelatedToTestsInChangedFiles: new Set(sources.flat()),
    };
  }
  const { shouldInstrument } = jest.load("@jest/transform");
  const collectCoverageFrom = related
    ?.filter((path) => projects.some(({ config }) => shouldInstrument(path, options, config)))
    .map((path) => relative(globalConfig.rootDir, path).replaceAll("\\", "/"))
    .map((path) => path.replace(/[()[\]{}*?!+@|]/g, "\\$&"));
  return collectCoverageFrom?.length ? { ...options, collectCoverageFrom } : options;
}

/** The part of a test's result that has V8's counts. */
function profilesOf(
  { jest, scripts }: Run,
  { modules }: JestProject,
  { profiles }: IsolateCoverage,
  counts: (path: string) => boolean,
): object[] {
  return scripts.withOrigins(profiles!).flatMap(([profile, origin]) => {
    const transformed = origin && counts(origin.id) && modules.transformed.get(origin.id);
    if (!transformed) return [];
    // Before Jest 30 a module is a named method in a script, and then it is compiled as a function.
    const isWrapped = jest.major < 30;
    const wrapperLength = isWrapped ? origin.start : 0;
    const result = asWrapped(profile, origin, wrapperLength, transformed.code.length);
    const wrapper = result.functions[1];
    if (wrapper && origin.start > 1) {
      if (isWrapped) wrapper.functionName = "Object.<anonymous>";
      else result.functions.shift();
    }
    return {
      codeTransformResult: { ...transformed, wrapperLength },
      result: { ...result, url: origin.id },
    };
  });
}

/** What reports the coverage of these projects. */
export function coverageReporter(run: Run, projects: JestProject[]): ReportCoverage {
  const { jest, globalConfig } = run;
  return async (isolates, covered) => {
    const options = await optionsOf(run, projects, covered);
    const { shouldInstrument } = jest.load("@jest/transform");
    const reporter = new (jest.load("@jest/reporters").CoverageReporter)({
      ...globalConfig,
      collectCoverageFrom: options?.collectCoverageFrom,
      coverageThreshold: covered.isPartial ? undefined : globalConfig.coverageThreshold,
      maxWorkers: 1,
    }, options);
    reporter.log = (): void => {};
    for (const isolate of isolates) {
      const project = projects[isolate.project]!;
      const counts = (path: string): boolean => shouldInstrument(path, options, project.config);
      const isWhole = !covered.changed && !covered.related;
      const counters = Object.entries(isolate.counters ?? {})
        .filter(([path]) => isWhole || counts(path));
      const root = jest.major < 30 ? project.config.rootDir : globalConfig.rootDir;
      reporter.onTestResult({}, {
        coverage: Object.fromEntries(counters),
        v8Coverage: isolate.profiles &&
          profilesOf(run, project, isolate, (path) => path.startsWith(root) && counts(path)),
      });
    }
    // Jest looks for untested files only in the projects that have run a test.
    const ran = new Set(isolates.map(({ project }) => projects[project]!.context));
    const results: Untyped = {};
    await reporter.onRunComplete(ran, results);
    if (!results.coverageMap) throw new Refusal("Cannot write the reports of coverage. See above.");
    return covered.isPartial ? undefined : reporter.getLastError()?.message.split("\n") ?? [];
  };
}
