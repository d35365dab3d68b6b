// Sorts Jest's resolved options into those that are acted on, those with no bearing, and the rest.

import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../toolchain.ts";
import type { InstalledJest, Untyped } from "./installed.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** These go to the isolate as they are. */
const PASSED = words(`testTimeout clearMocks resetMocks restoreMocks maxConcurrency testNamePattern
  snapshotFormat fakeTimers timers randomize seed waitForUnhandledRejections`);

/** Jest's own search, resolver and compiler act on these, or the toolchain and the module runner do. */
const ACTED_ON = words(`automock cache cacheDirectory cwd dependencyExtractor displayName
  extensionsToTreatAsEsm findRelatedTests globalSetup globalTeardown globals haste id injectGlobals
  moduleDirectories moduleFileExtensions moduleNameMapper modulePathIgnorePatterns modulePaths name
  nonFlagArgs passWithNoTests projects resetModules resolver rootDir roots runTestsByPath setupFiles
  setupFilesAfterEnv snapshotResolver snapshotSerializers testEnvironment testEnvironmentOptions
  testMatch testPathIgnorePatterns testPathPattern testPathPatterns testRegex testURL transform
  transformIgnorePatterns unmockedModulePathPatterns`);

const COVERAGE = words(`collectCoverage collectCoverageFrom collectCoverageOnlyFrom
  coverageDirectory coveragePathIgnorePatterns coverageProvider coverageReporters coverageThreshold
  forceCoverageMatch`);

/** These choose how Jest prints, watches or spreads its work, and change no case's verdict. */
const NO_BEARING = words(`bail changedFilesWithAncestor ci detectOpenHandles errorOnDeprecated
  expand extraGlobals forceExit json logHeapUsage maxWorkers noStackTrace notify notifyMode
  openHandlesTimeout prettierPath replname runInBand runnerOptions sandboxInjectedGlobals showSeed
  silent skipFilter skipNodeResolution slowTestThreshold testFailureExitCode testLocationInResults
  useStderr verbose watch watchAll watchPathIgnorePatterns watchPlugins watchman
  workerGracefulExitTimeout workerIdleMemoryLimit workerThreads`);

const inPackage = (path: string, name: string): boolean =>
  path.replaceAll("\\", "/").includes(`/node_modules/${name}/`);
const runsAll = (name: string) => (): string =>
  `Every file runs, in spite of "${name}". Use Rhum's own flag to choose.`;

/** The run goes on without these. Each gives what the user is told, if its value calls for that. */
const TOLD: Record<string, (value: Untyped) => string | false> = {
  reporters(list: (string | [string])[]) {
    const others = list.map((each) => [each].flat()[0]!).filter((name) => /[\\/]/.test(name));
    return others.length > 0 &&
      `Jest's reporters do not run: ${others.map(shortName).join(", ")}. Use --reporter.`;
  },
  testResultsProcessor: (path) => `"testResultsProcessor" does not run: ${shortName(path)}.`,
  outputFile: () => `Jest's "outputFile" is not written. Use --json-path.`,
  updateSnapshot: (mode) => mode === "all" && "Snapshots are updated only if you pass Rhum -u.",
  testSequencer: (path) =>
    !inPackage(path, "@jest/test-sequencer") &&
    `"testSequencer" does not run. Files start in the order of their paths.`,
  testRunner(path) {
    if (inPackage(path, "jest-circus")) return false;
    if (!inPackage(path, "jest-jasmine2")) refuse("testRunner", path);
    return "Cases run as under jest-circus, without Jasmine's globals.";
  },
  // Files run in turn unless Rhum is given --parallel.
  runner: (path) =>
    !/^(@.*\/)?jest-(serial-)?runner$/.test(shortName(path)) && refuse("runner", path),
  onlyChanged: runsAll("onlyChanged"),
  changedSince: runsAll("changedSince"),
  lastCommit: runsAll("lastCommit"),
  onlyFailures: runsAll("onlyFailures"),
};

const KNOWN = new Set([...PASSED, ...ACTED_ON, ...COVERAGE, ...NO_BEARING]);

/** The name of the package that holds a file, or else its path. */
export function shortName(path: string): string {
  return /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(path.replaceAll("\\", "/"))?.[1] ?? path;
}

function refuse(name: string, value: unknown): never {
  throw new Refusal(
    `Cannot use --jest: Rhum cannot act on Jest's "${name}" option, which is ` +
      `${JSON.stringify(value) ?? "a function"}. Leave it out of the config or the script.`,
  );
}

/** Throws for an option that cannot be followed, and gives what the user must be told of others. */
export function checkOptions(jest: InstalledJest, config: Untyped): string[] {
  const { defaults } = jest.load("jest-config");
  return Object.entries(config).flatMap(([name, value]) => {
    if (KNOWN.has(name) || !value || isDeepStrictEqual(value, defaults[name])) return [];
    return (Object.hasOwn(TOLD, name) ? TOLD[name]!(value) : refuse(name, value)) || [];
  });
}

/** The options that an isolate acts on. */
export function isolateOptions(globalConfig: Untyped, config: Untyped): Record<string, unknown> {
  const { compareKeys, plugins } = config.snapshotFormat ?? {};
  if (typeof compareKeys === "function") refuse("snapshotFormat.compareKeys", compareKeys);
  if (plugins?.length > 0) refuse("snapshotFormat.plugins", plugins);
  return Object.fromEntries(PASSED.map((name) => [name, config[name] ?? globalConfig[name]]));
}
