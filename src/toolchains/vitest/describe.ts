// Describes Vitest's resolved config for `--init`.

import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";
import { isDeepStrictEqual } from "node:util";
import { urlOfPath } from "../../runtime/paths.ts";
import type { Opening } from "../../runtime/suite.ts";
import type {
  GlobalSetup,
  ProjectDescription,
  SuiteDescription,
} from "../../runtime/suite_description.ts";
import { listFiles } from "./files.ts";
import { findVitest, type Foreign, loadConfig, serverOf, slashed } from "./installed.ts";
import { checkOptions, conditionsOf } from "./options.ts";

/** What a config with nothing in it resolves to. */
interface Defaults {
  major: number;
  test: Foreign;
  plugins: string[];
}

/** Vitest's own plugins, and those whose work Deno's compiler or an import map does. */
const NEEDLESS_PLUGIN =
  /^(vitest\b|builtin:|native:|rhum-init|vite:react|(vite:)?preact|prefresh)|tsconfig-paths/;
const MEASURES = ["lines", "branches", "functions", "statements"];
const RESETS = {
  restoreMocks: "restoreAllMocks",
  unstubEnvs: "unstubAllEnvs",
  unstubGlobals: "unstubAllGlobals",
};

const isFilled = (value: Foreign): boolean =>
  typeof value === "object" && value && !(value instanceof RegExp)
    ? Object.values(value).some((each) => each !== undefined)
    : !!value;

/** The options that `--vitest` acts on, and that no setting stands for. */
function otherOptions(config: Foreign, { major, test }: Defaults): string[] {
  const { sequence, snapshotOptions, server, css } = config;
  const inline = [server?.deps?.inline ?? []].flat();
  const asGiven = `retry expect tags includeSource environmentMatchGlobs testNamePattern
    onConsoleLog onUnhandledError dangerouslyIgnoreUnhandledErrors`.split(/\s+/);
  return Object.entries({
    ...Object.fromEntries(asGiven.map((name) => [name, config[name]])),
    // Some versions leave an empty object for each environment.
    environmentOptions: Object.values(config.environmentOptions ?? {}).some(isFilled),
    allowOnly: !config.allowOnly && !process.env.CI,
    hookTimeout: !config.browser?.enabled && config.hookTimeout !== 10_000,
    fakeTimers: !isDeepStrictEqual({ ...config.fakeTimers }, { ...test.fakeTimers }),
    snapshotFormat: snapshotOptions?.snapshotFormat,
    resolveSnapshotPath: snapshotOptions?.resolveSnapshotPath,
    css: css === true || css?.include,
    typecheck: config.typecheck?.enabled,
    "sequence.hooks": sequence.hooks !== (major < 2 ? "parallel" : "stack"),
    "sequence.concurrent": sequence.concurrent,
    "sequence.shuffle": sequence.shuffle,
    "deps.interopDefault": config.deps?.interopDefault === false,
    "server.deps.inline": inline.some((each) =>
      each === true || typeof each === "string" && !/^(@nuxt\/|@?vitest|msw)/.test(each)
    ),
  }).filter(([, value]) => isFilled(value)).map(([name]) => `test.${name}`);
}

function globalSetupOf({ globalSetup = [], provide = {} }: Foreign): GlobalSetup {
  return { modules: [globalSetup].flat(), teardowns: [], provided: provide };
}

function coverageOf({ enabled, thresholds = {}, ...rest }: Foreign): SuiteDescription["coverage"] {
  const { 100: isFull, autoUpdate: _, ...given } = thresholds;
  const own = MEASURES.map((name) => [name, isFull ? 100 : given[name]]).filter(([, n]) => n);
  const others = Object.keys(given).filter((name) => given[name] && !MEASURES.includes(name));
  if (own.length + others.length === 0) return;
  return {
    isOn: !!enabled,
    thresholds: Object.fromEntries(own),
    others: [
      ...others.map((name) => `coverage.thresholds[${JSON.stringify(name)}]`),
      ...["all", "include"].filter((name) => isFilled(rest[name]))
        .map((name) => `coverage.${name}`),
    ],
  };
}

function describeProject(
  project: Foreign,
  root: Foreign,
  envDefines: object,
  defaults: Defaults,
): Omit<ProjectDescription, "files"> {
  const { config } = project;
  const { esbuild, oxc, define, configFile, ...vite } = serverOf(project).config;
  const base = slashed(resolve(config.root, config.dir ?? "."));
  const absolute = (glob: string): string =>
    isAbsolute(glob) ? glob : `${base}/${glob.replace(/^\.\//, "")}`;
  const negated = config.include.filter((glob: string) => /^!(?!\()/.test(glob));
  const plugins: string[] = vite.plugins.map(({ name }: Foreign) => name);
  const ownPlugins = plugins.filter((name) =>
    !defaults.plugins.includes(name) && !NEEDLESS_PLUGIN.test(name)
  );
  const aliases = vite.resolve.alias.filter(({ find }: Foreign) => !/@vite\\\//.test(find.source));
  const isPlain = ({ replacement }: Foreign): boolean => typeof replacement === "string";
  const { environment = "node" } = config;
  const dom = (["jsdom", "happy-dom"] as const).find((name) => name === environment);

  // Vitest has sorted `define` into values, variables and code.
  const code = { ...envDefines, ...define, ...config._scriptDefines };
  const definitions = [
    ...Object.entries(config.defines ?? {}).map(([key, value]) => [key, JSON.stringify(value)]),
    ...Object.entries(code).map(([key, value]) => [
      key.replace(/^import\.meta\.env\./, "process.env."),
      typeof value === "string" ? value : JSON.stringify(value),
    ]),
  ].filter(([key, value]) => key !== value && key !== "import.meta.vitest");
  const isAssignable = ([key]: string[]): boolean => /^(process\.env\.)?[\w$]+$/.test(key!);

  return {
    root: config.root,
    configFile,
    inBrowser: config.browser?.enabled,
    include: isDeepStrictEqual(config.include, defaults.test.include)
      ? [base]
      : config.include.filter((glob: string) => !negated.includes(glob)).map(absolute),
    exclude: [...config.exclude, ...negated.map((glob: string) => glob.slice(1))]
      // Before Vitest 4 the default list names each tool's config, none of which looks like a test.
      .filter((glob) => !glob.startsWith("**/{karma,")).map(absolute),
    includePatterns: [],
    excludePatterns: [],
    settings: {
      dom,
      globals: config.globals,
      clearMocks: config.clearMocks,
      resetMocks: config.mockReset,
      timeout: Number.isFinite(config.testTimeout) ? config.testTimeout : 0,
    },
    setupFiles: config.setupFiles,
    globalSetup: globalSetupOf(config),
    serializers: config.snapshotSerializers ?? [],
    variables: { ...root.env, ...config.env },
    definitions: Object.fromEntries(definitions.filter(isAssignable)),
    resets: Object.entries(RESETS).filter(([option]) => config[option]).map(([, name]) => name),
    aliases: aliases.filter(isPlain).map(({ find, replacement }: Foreign) => ({
      find: typeof find === "string" ? find : [find.source, find.flags],
      targets: [replacement],
      isWhole: false,
    })),
    moduleFolders: [],
    usesTsconfigPaths: !!vite.resolve.tsconfigPaths || /tsconfig-paths/.test(plugins.join()),
    compilerOptions: {
      jsxImportSource: oxc?.jsx?.importSource ?? esbuild?.jsxImportSource,
      jsxFactory: oxc?.jsx?.pragma ?? esbuild?.jsxFactory,
      jsxFragmentFactory: oxc?.jsx?.pragmaFrag ?? esbuild?.jsxFragment,
    },
    others: [
      ...ownPlugins.length > 0 ? [`plugins (${[...new Set(ownPlugins)].join(", ")})`] : [],
      ...dom || environment === "node" ? [] : [`the environment ${environment}`],
      ...otherOptions(config, defaults),
      ...definitions.filter((each) => !isAssignable(each)).map(([key]) => `define.${key}`),
      ...aliases.filter((each: Foreign) => !isPlain(each) || each.customResolver)
        .map(({ find }: Foreign) => `the function in the alias ${find}`),
      ...oxc?.jsxInject || esbuild?.jsxInject ? ["jsxInject"] : [],
      ...vite.mode === "test" ? [] : [`the mode ${vite.mode}`],
    ],
  };
}

/** Loads the config, lists the files, and runs nothing. */
export async function describe(opening: Opening): Promise<SuiteDescription> {
  const installed = await findVitest();
  const { home, major } = installed;
  let envDefines = {};
  // Vitest moves these into `process.env`, where they could not be told from a secret.
  const keepEnvDefines = ({ define = {} }: Foreign): void => {
    envDefines = Object.fromEntries(
      Object.entries(define).filter(([key]) => /^(import\.meta|process)\.env\./.test(key)),
    );
  };
  const { vitest, filters } = await loadConfig(installed, opening, [
    { name: "rhum-init", config: { order: "pre", handler: keepEnvDefines } },
  ]);
  try {
    const viteHome = dirname(createRequire(join(home, "x")).resolve("vite/package.json"));
    const vite = await import(urlOfPath(join(viteHome, "dist", "node", "index.js")));
    const empty = await vite.resolveConfig({ configFile: false }, "serve");
    const defaults = {
      major,
      test: (await import(urlOfPath(join(home, "dist", "config.js")))).configDefaults,
      plugins: empty.plugins.map(({ name }: Foreign) => name),
    };
    const described = vitest.projects.map((project: Foreign) => {
      const own = describeProject(project, vitest.config, envDefines, defaults);
      const conditions = conditionsOf(project, vitest, installed)
        .filter((name) => !/^(development|production|module|browser)$/.test(name));
      if (conditions.length > 0) {
        own.others.push(`the export conditions ${[...new Set(conditions)].join(", ")}`);
      }
      try {
        checkOptions([project], installed, opening);
      } catch (refusal) {
        own.others.push((refusal as Error).message);
      }
      // Tests in source files have been named as lost, and those files are no test files.
      project.config.includeSource = [];
      return own;
    });
    const found = (await listFiles(vitest, filters)).filter(({ pool }) => pool !== "typescript");
    const { coverage, fileParallelism, maxWorkers, pool, poolOptions } = vitest.config;
    const { singleThread, singleFork } = poolOptions?.[pool] ?? {};
    return {
      projects: described.map((own: Foreign, i: number) => ({
        ...own,
        files: found.filter(({ project }) => project === vitest.projects[i]).map(({ path }) =>
          path
        ),
      })),
      globalSetup: globalSetupOf(vitest.config),
      // With two cores, one worker is only the default.
      isSerial: fileParallelism === false || !!(singleThread || singleFork) ||
        maxWorkers === 1 && availableParallelism() > 2,
      coverage: coverageOf(coverage),
    };
  } finally {
    await vitest.close();
  }
}
