import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import type { JestAnswers } from "../../runtime/jest_modules.ts";
import type { Opening, SuiteFile } from "../../runtime/suite.ts";
import { type OpenToolchain, Refusal } from "../toolchain.ts";
import { Bookends } from "./bookends.ts";
import { type CommandLine, readCommandLine } from "./command_line.ts";
import { coverageOf, coverageReporter } from "./coverage.ts";
import { invalidate, readGraph } from "./graph.ts";
import type { Untyped } from "./installed.ts";
import { useOldRequireCode } from "./old_require.ts";
import { checkOptions, shortName } from "./options.ts";
import { type JestProject, openProject } from "./project.ts";

/** With one of these, Jest runs no test. */
const OTHER_JOBS = ["showConfig", "clearCache", "listTests", "init"];
/** A project with one of these as its `runner` has no cases. */
export const LINTER = /^jest-runner-(eslint|prettier|stylelint|tsc|tsd)$/;

/**
 * Jest 30 loads a TypeScript config natively where Node can, and else with ts-node. A config may be
 * written for either, and Deno's errors do not tell Jest to try the second.
 */
async function withEitherLoader(read: () => Promise<Untyped>): Promise<Untyped> {
  try {
    return await read();
  } catch (error) {
    if (!String(error).includes("TypeScript config file")) throw error;
    Object.defineProperty(process.features, "typescript", { value: false });
    return await read().catch(() => Promise.reject(error));
  }
}

/** The global config, and those of the projects that the script chooses. */
export async function readConfigs(
  { jest, argv, projects }: CommandLine,
  { coverage: { isOn, directory }, workers }: Opening,
): Promise<Untyped> {
  const job = OTHER_JOBS.find((name) => argv[name]);
  if (job) throw new Refusal(`Cannot use --jest: the script passes --${job}, so it runs no test.`);
  // Watching would choose only the changed files.
  const once = { ...argv, watch: false, watchAll: false };
  if (isOn !== undefined) once.coverage = once.collectCoverage = isOn;
  if (directory) once.coverageDirectory = directory;
  const { globalConfig, configs } = await withEitherLoader(() =>
    jest.load("jest-config").readConfigs(once, projects)
  )
    .catch((error: Error) => {
      throw Object.assign(error, { message: stripVTControlCharacters(error.message).trim() });
    });
  const chosen = configs.filter(({ displayName }: Untyped) =>
    (argv.selectProjects?.includes(displayName?.name) ?? true) &&
    !argv.ignoreProjects?.includes(displayName?.name)
  );
  // A global set-up may make a database for each JEST_WORKER_ID.
  return { globalConfig: { ...globalConfig, maxWorkers: workers }, configs: chosen };
}

function answersOf(projects: JestProject[]): JestAnswers {
  return {
    plan: (project, path) => projects[project]!.planOf(path),
    resolve: (project, ...args) => projects[project]!.modules.batches.resolve(...args),
    resolveIn: (project, ...args) => projects[project]!.modules.resolveIn(...args),
    mockBeside: (project, path) => projects[project]!.modules.mockBeside(path),
    namedExports: (project, ...args) => projects[project]!.modules.namedExports(...args),
    isEsm: (project, path) => projects[project]!.modules.isEsm(path),
    compile: (project, ...args) => projects[project]!.modules.compile(...args),
  };
}

/** Loads the project's config. */
export const open: OpenToolchain = async (opening, scripts) => {
  const commandLine = await readCommandLine(opening);
  const { jest } = commandLine;
  if (jest.major < 30) useOldRequireCode();
  const { globalConfig, configs: all } = await readConfigs(commandLine, opening);
  const linters = all.filter(({ runner }: Untyped) => LINTER.test(shortName(runner)));
  const configs = all.filter((config: Untyped) => !linters.includes(config));
  const notices = [globalConfig, ...configs].flatMap((config) => checkOptions(jest, config));
  for (const { runner } of linters) {
    notices.push(`Left out: the project that runs ${shortName(runner)}. Run it with "npx jest".`);
  }
  const hasEsm = [...opening.nodeFlags, ...process.env.NODE_OPTIONS?.split(" ") ?? []]
    .includes("--experimental-vm-modules");
  const run = { jest, globalConfig, scripts, hasEsm };
  const projects: JestProject[] = [];
  const listFiles = async (isReshaped: boolean): Promise<SuiteFile[]> => {
    for (const [i, config] of configs.entries()) {
      projects[i] = await openProject(run, config, isReshaped ? undefined : projects[i]!.context);
    }
    return projects.flatMap(({ files }, project) => files.map((file) => ({ ...file, project })));
  };
  const files = await listFiles(true);

  const bookends = new Bookends(run, projects);
  return {
    suite: {
      version: jest.version,
      projects: projects.map(({ name, settings }) => ({ name, settings })),
      files,
      coverage: coverageOf(run),
      notices: [...new Set(notices)],
      passesEmpty: !!globalConfig.passWithNoTests,
    },
    answers: answersOf(projects),
    reportCoverage: coverageReporter(run, projects),
    readGraph: (...args) =>
      readGraph(run, projects, [commandLine.argv.config ?? []].flat(), ...args),
    refresh: (isReshaped) => invalidate(run, projects).then(() => listFiles(isReshaped)),
    async setUp(files: SuiteFile[]) {
      await bookends.start(files.map(({ project }) => project));
      // It may have written a module that the graph has found missing.
      jest.loadDefault("jest-resolve").clearDefaultResolverCache();
      // Configs of compilers tell by it that they run under Jest.
      process.env.JEST_WORKER_ID = "1";
      // The compilers load while the isolates start. An error comes again with the first question.
      const [first] = files;
      if (first) {
        setTimeout(() => projects[first.project]!.modules.compile(first.path).catch(() => {}), 10);
      }
      return [];
    },
    close: () => bookends.end(opening.updatesSnapshots),
  };
};
