// Sorts the options under `test` in a config: those that Rhum acts on, those that have no bearing on a
// verdict, and those that stop the run.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Opening } from "../../runtime/suite.ts";
import type { Scripts } from "../scripts.ts";
import { Refusal } from "../toolchain.ts";
import { type Foreign, type Installed, serverOf, workerConfigOf } from "./installed.ts";

const names = (text: string): string[] => text.split(/\s+/);

/** An isolate acts on these, as they are. */
const PASSED = names(`name testTimeout hookTimeout allowOnly passWithNoTests clearMocks mockReset
  restoreMocks unstubEnvs unstubGlobals maxConcurrency expect chaiConfig tags strictTags
  taskTitleValueFormatTruncate`);
/** Vitest has acted on these by the time it lists and compiles files, or this toolchain does. */
const ACTED_ON = names(`config configLoader mode root dir include exclude cliExclude includeSource
  projects workspace project alias deps server css env provide globals dom environment
  environmentOptions environmentMatchGlobs testTransformMode setupFiles globalSetup retry sequence
  fakeTimers testNamePattern snapshotFormat snapshotSerializers resolveSnapshotPath onConsoleLog
  onUnhandledError dangerouslyIgnoreUnhandledErrors typecheck browser coverage forceRerunTriggers
  sharedViteServer fsModuleCache fsModuleCachePath`);
/** These choose how Vitest schedules files, reports and watches. */
const NO_BEARING = names(`isolate maxWorkers minWorkers fileParallelism vmMemoryLimit bail
  teardownTimeout cache reporter reporters outputFile silent hideSkippedTests slowTestThreshold diff
  expandSnapshotDiff onStackTrace printConsoleTrace disableConsoleIntercept includeTaskLocation
  logHeapUsage detectAsyncLeaks attachmentsDir clearScreen watch watchExclude watchTriggerPatterns
  standalone api ui uiBase open inspector benchmark compare outputJson`);

const OWN_POOLS = names("threads forks vmThreads vmForks browser typescript");
const HARMLESS_FLAG =
  /^--(max[-_](old|semi)[-_]space[-_]size|no-warnings|no-deprecation|disable-warning|trace-|enable-source-maps|no-(experimental-)?webstorage|(cpu|heap)-prof|diagnostic-dir|experimental-vm-modules|expose[-_]gc)/;

/** Gives why an option's value cannot be followed, if it cannot. */
type Check = (value: Foreign, config: Foreign, opening: Opening) => string | false | undefined;

const poolFault = (pool: string): string | false =>
  !OWN_POOLS.includes(pool) && `tests cannot run in the pool "${pool}"`;

function flagFault(flags: string[] = []): string | undefined {
  const flag = flags.find((each) => !HARMLESS_FLAG.test(each));
  return flag && `Deno cannot act on Node's ${flag}`;
}

const CHECKS: Record<string, Check> = {
  pool: poolFault,
  poolMatchGlobs: (pairs: string[][]) => pairs.map(([, pool]) => poolFault(pool!)).find(Boolean),
  poolOptions: (pools, { pool }) => flagFault(pools[pool]?.execArgv),
  execArgv: (flags) => flagFault(flags),
  update: (value, _, { updatesSnapshots }) =>
    (value === true || value === "all") && !updatesSnapshots &&
    "only `rhum -u` rewrites snapshots, so pass that",
  experimental: ({ viteModuleRunner, importDurations }) =>
    viteModuleRunner === false
      ? "Rhum needs its viteModuleRunner"
      : importDurations?.failOnDanger && "Rhum does not time imports for its failOnDanger",
  injectCjsGlobals: (value) => !value && "Rhum always defines require and __dirname",
  shard: (value) => value && "pass Rhum's own --shard instead",
  changed: (value) => value && "pass Rhum's own --changed instead",
  related: (value) => value && "pass Rhum's own --related instead",
  tagsFilter: (value) => value.length > 0 && "pass Rhum's own --tags instead",
};

/** The options that this Vitest's types declare. Any other key is its own note, or one that it ignores. */
function declaredOptions({ home }: Installed): string[] {
  const folder = join(home, "dist");
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".d.ts"))
    .flatMap((name) =>
      readFileSync(join(folder, name), "utf8").match(/^interface (Inline|User)Config\b[^]*?^}/gm) ??
        []
    )
    .flatMap((body) => body.match(/(?<=^(\t| {2}| {4}))\w+(?=\??[:(])/gm) ?? []);
}

function refuse(project: Foreign, option: string, reason: string): never {
  const owner = project.config.name ? ` of the project "${project.config.name}"` : "";
  throw new Refusal(`Cannot follow Vitest's option "${option}"${owner}: ${reason}.`);
}

/** Throws a refusal that names the first option that Rhum cannot follow. */
export function checkOptions(projects: Foreign[], installed: Installed, opening: Opening): void {
  const known = new Set([...PASSED, ...ACTED_ON, ...NO_BEARING]);
  let declared: string[] | undefined;
  for (const project of projects) {
    for (const [option, value] of Object.entries(project.config)) {
      if (known.has(option) || value === undefined || value === null) continue;
      const reason = Object.hasOwn(CHECKS, option)
        ? CHECKS[option]!(value, project.config, opening)
        : value && (declared ??= declaredOptions(installed)).includes(option) &&
          "Rhum has nothing like it. Remove it, or name another config with --vitest=CONFIG";
      if (reason) refuse(project, option, reason);
    }
  }
}

/** Throws unless tests may read the project's `.env` files, whose variables Vite and its plugins pass on. */
export function checkEnvFiles(project: Foreign, scripts: Scripts): void {
  const { envDir, mode } = serverOf(project).config;
  for (const name of envDir ? [".env", ".env.local", `.env.${mode}`, `.env.${mode}.local`] : []) {
    const path = join(envDir, name);
    try {
      if (existsSync(path)) scripts.checkRead(path);
    } catch {
      throw new Refusal(
        `Cannot use --vitest: Vite would pass on the variables in ${path}, which tests may not read. ` +
          "Allow that file, or set Vite's envDir to another folder.",
      );
    }
  }
}

/** The export conditions that Vitest gives Node, by which packages find each other. */
export function conditionsOf(project: Foreign, vitest: Foreign, { major }: Installed): string[] {
  const { isProduction, environments, resolve, ssr } =
    serverOf(major < 4 ? vitest : project).config;
  const mode = isProduction ? "production" : "development";
  const all: string[] = environments && major >= 3
    ? ssr.resolve?.conditions ?? []
    : [mode, ...resolve.conditions];
  return all.map((each) => each === "development|production" ? mode : each)
    .filter((each) => each === mode || !/^(development|production|node)$/.test(each));
}

/** What a project's tests need of Deno's command line. */
export function denoFlagsOf({ config }: Foreign, conditions: string[]): [string, string][] {
  const nodeFlags: string[] = config.poolOptions?.[config.pool]?.execArgv ?? config.execArgv ?? [];
  const flags = conditions.map((each): [string, string] => ["--conditions", each]);
  if (nodeFlags.some((flag) => /^--expose.gc$/.test(flag))) {
    flags.push(["--v8-flags", "--expose-gc"]);
  }
  return flags;
}

function patternOf(pattern: RegExp | string): [source: string, flags: string] {
  const { source, flags } = new RegExp(pattern);
  return [source, flags];
}

/** The options that an isolate acts on: `VitestOptions` of compat/options.ts. */
export function isolateOptions(project: Foreign, vitest: Foreign): Record<string, unknown> {
  const config = workerConfigOf(project);
  const { retry, fakeTimers, testNamePattern, snapshotOptions } = config;
  const { plugins: _, ...snapshotFormat } = snapshotOptions.snapshotFormat ?? {};
  if (typeof snapshotFormat.compareKeys === "function") {
    refuse(project, "snapshotFormat", "a function as compareKeys cannot reach the tests");
  }
  const [source, flags] = testNamePattern ? patternOf(testNamePattern) : [];
  if (flags) refuse(project, "testNamePattern", `Rhum cannot pass on its flags, "${flags}"`);
  const withPattern = (retry: Foreign): unknown =>
    retry?.condition ? { ...retry, condition: patternOf(retry.condition) } : retry;
  const { hooks, concurrent, shuffle, seed } = config.sequence;
  const root = vitest.config;
  return {
    ...Object.fromEntries(PASSED.map((name) => [name, config[name]])),
    tags: config.tags?.map((tag: Foreign) => ({ ...tag, retry: withPattern(tag.retry) })),
    retry: withPattern(retry),
    testNamePattern: source,
    fakeTimers: fakeTimers?.now instanceof Date
      ? { ...fakeTimers, now: fakeTimers.now.getTime() }
      : fakeTimers,
    sequence: { hooks, concurrent, shuffle, seed },
    snapshotFormat,
    updateSnapshot: snapshotOptions.updateSnapshot,
    dangerouslyIgnoreUnhandledErrors: root.dangerouslyIgnoreUnhandledErrors,
    onConsoleLog: root.onConsoleLog && true,
    onUnhandledError: root.onUnhandledError && true,
  };
}
