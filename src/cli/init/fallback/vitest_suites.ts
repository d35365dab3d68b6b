import { basename, dirname } from "node:path";
import { UsageError } from "../../arguments/usage_error.ts";
import type { Json } from "../../project/config_files.ts";
import { holds, pathOf } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { below } from "../globs.ts";
import { evaluate } from "./evaluate.ts";
import { configFileIn, matcherOf, projectPaths } from "./locate.ts";
import { domOf, majorOf, moduleIn, noteRest, type Reading } from "./reading.ts";

const INCLUDE = ["**/*.{test,spec}.?(c|m)[jt]s?(x)"];
const EXCLUDE_BEFORE_4 = ["**/dist/**", "**/cypress/**", "**/.{idea,cache,output,temp}/**"];

/** The projects of the Vitest config at `path`, or of the defaults if there is none. */
export function vitestSuites(
  folder: string,
  path: string | undefined,
  lost: Set<string>,
): Reading[] {
  const config = path ? evaluate(path, "vitest", folder) : {};
  const listFile = configFileIn(folder, "vitest.workspace", "vitest.projects");
  const { projects, workspace, ...test } = config.test ?? {};
  const listed = projects ?? workspace ?? listFile;
  if (!listed) return [suiteOf(folder, config, path, lost)];

  const entries: (string | Json)[] = Object.values(
    typeof listed === "string" ? evaluate(pathOf(folder, listed), "vitest", folder) : listed,
  );
  // Every project gets the root's variables, even one that does not extend it.
  const shared = { test: { env: test.env } };
  const extendsByDefault = (majorOf(folder, "vitest") ?? 5) >= 5;
  suiteOf(folder, { ...config, test }, path, lost);
  return [
    ...projectPaths(folder, entries.filter((each) => typeof each === "string")).map((each) => {
      const file = each.file ?? configFileIn(each.folder, "vitest.config", "vite.config");
      const own = file === path ? { ...config, test } : file && evaluate(file, "vitest", folder);
      return suiteOf(each.folder, merge(shared, own || {}), file, lost);
    }),
    ...entries.filter((each) => typeof each !== "string").map((entry) => {
      const { extends: parent = extendsByDefault, ...own } = entry;
      const file = typeof parent === "string" && pathOf(folder, parent);
      const base = file && file !== path
        ? evaluate(file, "vitest", dirname(file))
        : parent && { ...config, test };
      return suiteOf(folder, merge(base || shared, own), path, lost);
    }),
  ];
}

/** Merges as Vite does: lists are joined. */
function merge(base: Json, own: Json): Json {
  const merged = { ...base };
  for (const [key, value] of Object.entries(own)) {
    const old = merged[key];
    if (old && key === "alias") merged[key] = [...aliasList(value), ...aliasList(old)];
    else if (old && [old, value].some(Array.isArray)) merged[key] = [old, value].flat();
    else merged[key] = old && value?.constructor === Object ? merge(old, value) : value;
  }
  return merged;
}

function aliasList(given: Json = []): Json[] {
  if (Array.isArray(given)) return given;
  return Object.entries(given).map(([find, replacement]) => ({ find, replacement }));
}

function suiteOf(
  folder: string,
  config: Json,
  configFile: string | undefined,
  lost: Set<string>,
): Reading {
  const source = configFile ? shownPath(configFile) : "Vitest's defaults";
  const { test = {}, root: viteRoot, resolve = {}, plugins = [], define = {}, ...others } = config;
  const { alias: viteAlias, tsconfigPaths, ...restOfResolve } = resolve;
  const {
    esbuild: { jsxImportSource, jsxFactory, jsxFragment, jsx: _, ...restOfEsbuild } = {} as Json,
    ...rest
  } = others;
  const major = majorOf(folder, "vitest") ?? 5;
  const {
    root: testRoot,
    dir = ".",
    include,
    exclude = major < 4 ? EXCLUDE_BEFORE_4 : [],
    alias,
    environment = "node",
    globals,
    setupFiles = [],
    testTimeout,
    clearMocks = major >= 5,
    mockReset,
    restoreMocks,
    unstubEnvs,
    unstubGlobals,
    env = {},
    snapshotSerializers = [],
    name: _name,
    browser: { enabled: inBrowser, provider: _provider, headless: _headless, ...restOfBrowser } =
      {} as Json,
    ...restOfTest
  } = test;
  noteRest(lost, source, rest);
  noteRest(lost, source, restOfResolve, "resolve.");
  noteRest(lost, source, restOfEsbuild, "esbuild.");
  noteRest(lost, source, restOfTest, "test.");
  noteRest(lost, source, restOfBrowser, "test.browser.");
  const isPathsPlugin = (name: string): boolean => /tsconfig-paths/.test(name);
  const unused = plugins.filter((name: string) => !isPathsPlugin(name));
  if (unused.length > 0) lost.add(`${source}: plugins (${unused.join(", ")})`);
  if (![include ?? [], exclude].every(Array.isArray)) {
    throw new UsageError(
      `Cannot use ${basename(source)}: make test.include and test.exclude lists.`,
    );
  }

  const root = pathOf(folder, testRoot ?? viteRoot ?? ".");
  const base = pathOf(root, dir);
  const negated = (include ?? []).filter((glob: string) => /^!(?!\()/.test(glob));
  const wanted: string[] | undefined = include?.filter((glob: string) => !negated.includes(glob));
  const unwanted: string[] = [...exclude, ...negated.map((glob: string) => glob.slice(1))];
  const isWanted = matcherOf(base, wanted ?? INCLUDE);
  const isUnwanted = matcherOf(
    base,
    unwanted.flatMap((glob) => [glob, `${glob.replace(/\/$/, "")}/**`]),
  );
  const absolute = (glob: string): string => `${base}/${below(base, glob)}`;
  const definitions: Record<string, string> = {};
  for (const [key, value] of Object.entries(define)) {
    const name = key.replace(/^import\.meta\.env\./, "process.env.");
    if (!/^(process\.env\.)?[\w$]+$/.test(name)) lost.add(`${source}: define.${key}`);
    // A string here is an expression.
    else definitions[name] = typeof value === "string" ? value : JSON.stringify(value);
  }
  const resets = {
    restoreAllMocks: restoreMocks,
    unstubAllEnvs: unstubEnvs,
    unstubAllGlobals: unstubGlobals,
  };
  return {
    root,
    configFile,
    runs: (file) => holds(base, file) && isWanted(file) && !isUnwanted(file),
    inBrowser,
    include: wanted?.map(absolute) ?? [base],
    exclude: unwanted.map(absolute),
    includePatterns: [],
    excludePatterns: [],
    settings: {
      dom: domOf(environment, source, lost),
      globals,
      clearMocks,
      resetMocks: mockReset,
      timeout: testTimeout === null ? 0 : testTimeout, // JSON has no Infinity.
    },
    setupFiles: [setupFiles].flat().map((name) => moduleIn(root, name)),
    serializers: snapshotSerializers.map((name: string) => moduleIn(root, name)),
    variables: env,
    definitions,
    resets: Object.entries(resets).filter(([, isOn]) => isOn).map(([name]) => name),
    aliases: [...aliasList(alias), ...aliasList(viteAlias)].map(({ find, replacement }) => ({
      find: typeof find === "string" ? find : [find.source, find.flags],
      targets: [replacement],
      isWhole: false,
    })),
    moduleFolders: [],
    usesTsconfigPaths: !!tsconfigPaths || plugins.some(isPathsPlugin),
    compilerOptions: {
      jsxImportSource: jsxImportSource ??
        (plugins.join().includes("preact") ? "preact" : undefined),
      jsxFactory,
      jsxFragmentFactory: jsxFragment,
    },
  };
}
