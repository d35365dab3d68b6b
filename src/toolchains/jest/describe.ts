// Describes Jest's resolved config for `--init`.

import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Opening } from "../../runtime/suite.ts";
import type {
  GlobalSetup,
  ProjectDescription,
  SuiteDescription,
} from "../../runtime/suite_description.ts";
import { readCommandLine } from "./command_line.ts";
import type { InstalledJest, Untyped } from "./installed.ts";
import { LINTER, readConfigs } from "./open.ts";
import { checkOptions, shortName } from "./options.ts";
import { findFiles, ownGlobals, searchRoots } from "./project.ts";

const DOMS = new Map<string, "jsdom" | "happy-dom" | false>([
  ["jest-environment-node", false],
  ["jest-environment-jsdom", "jsdom"],
  ["@happy-dom/jest-environment", "happy-dom"],
]);
/** The options that `--jest` acts on, and that no setting stands for. */
const OTHER_OPTIONS = `automock resetModules resolver snapshotResolver snapshotFormat timers testURL
  testEnvironmentOptions testNamePattern randomize waitForUnhandledRejections`.split(/\s+/);
/** Babel's presets and plugins that only turn standard syntax, types or JSX into older code. */
const PLAIN_BABEL =
  /^@babel\/(preset-)?(env|typescript|react)$|^@babel\/(plugin-)?(syntax|transform)-/;

/** The transformers whose work Deno's compiler may not do. */
function transformersOf({ transform = [], rootDir }: Untyped, filename?: string): string[] {
  return transform.flatMap(([, path, options]: Untyped) => {
    const name = shortName(path);
    if (name === "ts-jest") return "the transformer ts-jest, with any type check that it makes";
    if (name !== "babel-jest") return `the transformer ${name}`;
    const { presets = [], plugins = [] } = createRequire(path)("@babel/core")
      .loadPartialConfigSync({ cwd: rootDir, filename, ...options })?.options ?? {};
    const own = [...presets, ...plugins].map(({ file }) => file?.request ?? "an inline plugin")
      .filter((each) => !PLAIN_BABEL.test(each));
    return own.length > 0 ? `Babel, with ${own.join(", ")}` : [];
  });
}

function othersOf(jest: InstalledJest, config: Untyped, file?: string): string[] {
  const { defaults } = jest.load("jest-config");
  const { enableGlobally, ...clock } = config.fakeTimers ?? {};
  const environment = shortName(config.testEnvironment);
  const others = [
    ...DOMS.has(environment) ? [] : [`the environment ${environment}`],
    ...OTHER_OPTIONS.filter((name) =>
      config[name] && !isDeepStrictEqual(config[name], defaults[name])
    ),
    ...enableGlobally ? [] : Object.keys(clock).map((name) => `fakeTimers.${name}`),
  ];
  try {
    others.push(...transformersOf(config, file));
  } catch (error) {
    others.push(`Babel, whose config did not load: ${(error as Error).message.split("\n")[0]}`);
  }
  try {
    checkOptions(jest, config);
  } catch (refusal) {
    others.push((refusal as Error).message);
  }
  return others;
}

function globalSetupOf({ globalSetup, globalTeardown }: Untyped): GlobalSetup {
  const listed = (path?: string): string[] => path ? [path] : [];
  return { modules: listed(globalSetup), teardowns: listed(globalTeardown), provided: {} };
}

function coverageOf(globalConfig: Untyped): SuiteDescription["coverage"] {
  const { global: thresholds = {}, ...byPath } = globalConfig.coverageThreshold ?? {};
  if (Object.keys({ ...thresholds, ...byPath }).length === 0) return;
  return {
    isOn: globalConfig.collectCoverage,
    thresholds,
    others: [
      ...Object.keys(byPath).map((path) => `coverageThreshold[${JSON.stringify(path)}]`),
      ...globalConfig.collectCoverageFrom?.length > 0 ? ["collectCoverageFrom"] : [],
    ],
  };
}

async function describeProject(
  jest: InstalledJest,
  globalConfig: Untyped,
  config: Untyped,
): Promise<ProjectDescription> {
  const { rootDir, roots, testMatch, testRegex, moduleDirectories, modulePaths = [] } = config;
  const isLinter = LINTER.test(shortName(config.runner));
  const files = isLinter
    ? []
    : await findFiles({ jest, globalConfig }, await searchRoots(jest, config));
  const { "ts-jest": _, ...globals } = ownGlobals(config.globals);
  const { enableGlobally, ...clock } = config.fakeTimers ?? {};
  // Jest escapes the signs in the name of the folder that it puts in for <rootDir>.
  const globs: string[] = testMatch.map((glob: string) => glob.replace(/\\(\W)/g, "$1"));
  const placed = (glob: string): string[] =>
    glob.startsWith("**/") ? roots.map((root: string) => `${root}/${glob}`) : [glob];
  const isUsual = isDeepStrictEqual(testMatch, jest.load("jest-config").defaults.testMatch);
  return {
    root: rootDir,
    files,
    include: isLinter
      ? []
      : isUsual
      ? roots
      : globs.filter((glob) => glob[0] !== "!").flatMap(placed),
    exclude: globs.filter((glob) => glob[0] === "!").flatMap((glob) => placed(glob.slice(1))),
    includePatterns: testRegex.map((each: Untyped) => each.source ?? each),
    excludePatterns: [...config.testPathIgnorePatterns, ...config.modulePathIgnorePatterns],
    settings: {
      dom: DOMS.get(shortName(config.testEnvironment)),
      globals: config.injectGlobals !== false,
      clearMocks: config.clearMocks,
      resetMocks: config.resetMocks,
      timeout: config.testTimeout ?? globalConfig.testTimeout,
    },
    setupFiles: [...config.setupFiles, ...config.setupFilesAfterEnv],
    globalSetup: globalSetupOf(config),
    serializers: config.snapshotSerializers.toReversed(),
    variables: {},
    definitions: Object.fromEntries(
      Object.entries(globals).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    resets: config.restoreMocks ? ["restoreAllMocks"] : [],
    clock: enableGlobally ? clock : undefined,
    // With no rule, it is an object in some versions.
    aliases: Object.values<Untyped>(config.moduleNameMapper).map(([source, targets]) => (
      { find: [source, ""], targets: [targets].flat().map(String), isWhole: true }
    )),
    moduleFolders: [...modulePaths, ...moduleDirectories]
      .filter((each) => !each.endsWith("node_modules")).map((each) => resolve(rootDir, each)),
    usesTsconfigPaths: false,
    compilerOptions: {},
    others: isLinter
      ? [`the project that runs ${shortName(config.runner)}`]
      : othersOf(jest, { ...globalConfig, ...config }, files[0]),
  };
}

/** Loads the config, lists the files, and runs nothing. */
export async function describe(opening: Opening): Promise<SuiteDescription> {
  const commandLine = await readCommandLine(opening);
  const { jest, argv } = commandLine;
  const { globalConfig, configs } = await readConfigs(commandLine, opening);
  const projects = [];
  for (const config of configs) projects.push(await describeProject(jest, globalConfig, config));
  return {
    projects,
    globalSetup: globalSetupOf(globalConfig),
    // With two cores, one worker is only the default.
    isSerial: !!argv.runInBand || globalConfig.maxWorkers === 1 && availableParallelism() > 2,
    coverage: coverageOf(globalConfig),
  };
}
