import { createRequire } from "node:module";
import { dirname } from "node:path";
import { EXTENSIONS } from "../../../runtime/extensions.ts";
import { UsageError } from "../../arguments/usage_error.ts";
import type { Json } from "../../project/config_files.ts";
import { holds, isFile, pathOf } from "../../system/files.ts";
import { shownPath } from "../../system/paths.ts";
import { below, escapeRegExp } from "../globs.ts";
import { evaluate } from "./evaluate.ts";
import { jestConfigIn, matcherOf, projectPaths } from "./locate.ts";
import { domOf, majorOf, moduleIn, noteRest, type Reading } from "./reading.ts";

/** The projects of the Jest config at `path`, or of the defaults if there is none. */
export function jestSuites(folder: string, path: string | undefined, lost: Set<string>): Reading[] {
  let json = path ? evaluate(path, "jest", folder) : {};
  if (path?.endsWith("/package.json")) json = json.jest;
  if (typeof json === "string") {
    const named = pathOf(folder, json);
    return jestSuites(dirname(named), named, lost);
  }
  const { projects, ...config } = json;
  if (!projects?.length) return [suiteOf(folder, config, path, lost)];

  const { rootDir = ".", testTimeout, ...rest } = config;
  noteRest(lost, shownPath(path!), rest);
  const root = pathOf(folder, rootDir);
  const named = projects.filter((each: unknown) => typeof each === "string")
    .map((each: string) => each.replace("<rootDir>", root));
  return [
    ...projectPaths(root, named).flatMap((each) => {
      const file = each.file ?? jestConfigIn(each.folder);
      return file === path
        ? suiteOf(folder, config, path, lost)
        : jestSuites(each.folder, file, lost);
    }),
    ...projects.filter((each: unknown) => typeof each !== "string")
      .map((each: Json) => suiteOf(root, { testTimeout, ...each }, path, lost)),
  ];
}

function withPreset({ preset, ...own }: Json, root: string, source: string): Json {
  if (!preset) return own;
  const name = preset.replace("<rootDir>", root);
  const path = [".json", ".js", ".cjs", ".mjs", ""].map((ending) => `${name}/jest-preset${ending}`)
    .concat(name).flatMap((each) => {
      try {
        return createRequire(`${root}/`).resolve(each);
      } catch {
        return [];
      }
    }).find(isFile);
  if (!path) {
    throw new UsageError(
      `Cannot find the preset ${preset} of ${source}. Install the project's packages first.`,
    );
  }
  const base = evaluate(pathOf(path), "jest", root);
  const joined = (key: string): string[] => [...base[key] ?? [], ...own[key] ?? []];
  return {
    ...base,
    ...own,
    setupFiles: joined("setupFiles"),
    setupFilesAfterEnv: joined("setupFilesAfterEnv"),
    // The project's own rules come first, and win.
    moduleNameMapper: {
      ...own.moduleNameMapper,
      ...base.moduleNameMapper,
      ...own.moduleNameMapper,
    },
  };
}

function suiteOf(
  folder: string,
  { rootDir = ".", ...own }: Json,
  configFile: string | undefined,
  lost: Set<string>,
): Reading {
  const source = configFile ? shownPath(configFile) : "Jest's defaults";
  const root = pathOf(folder, rootDir.replace("<rootDir>", folder));
  const major = majorOf(root, "jest") ?? 30;
  const {
    roots = [root],
    testMatch,
    testRegex = [],
    testPathIgnorePatterns = [],
    modulePathIgnorePatterns = [],
    moduleFileExtensions = EXTENSIONS,
    testEnvironment = major < 27 ? "jsdom" : "node",
    injectGlobals = true,
    setupFiles = [],
    setupFilesAfterEnv = [],
    testTimeout,
    clearMocks,
    resetMocks,
    restoreMocks,
    snapshotSerializers = [],
    moduleNameMapper = {},
    modulePaths = [],
    moduleDirectories = [],
    globals: { "ts-jest": _tsJest, ...globals } = {} as Json,
    fakeTimers: { enableGlobally, ...clock } = {} as Json,
    displayName: _name,
    ...rest
  } = withPreset(own, root, source);
  noteRest(lost, source, rest);
  if (!enableGlobally) noteRest(lost, source, clock, "fakeTimers.");

  const rooted = (text: string): string => text.replaceAll("<rootDir>", () => root);
  const pattern = (text: string): string => text.replaceAll("<rootDir>", () => escapeRegExp(root));
  const folders: string[] = roots.map((each: string) => pathOf(root, rooted(each)));
  const sources: string[] = [testRegex].flat().map((each) => pattern(each.source ?? each));
  const ignored: string[] = [...testPathIgnorePatterns, ...modulePathIgnorePatterns].map(pattern);
  const ending = major < 30 ? "[jt]s?(x)" : "?([mc])[jt]s?(x)";
  const globs: string[] = testMatch?.map(rooted) ??
    [`**/__tests__/**/*.${ending}`, `**/?(*.)+(spec|test).${ending}`];
  const [matchesGlob, anyOf] = [
    matcherOf(root, globs),
    (list: string[], file: string) => list.some((each) => new RegExp(each).test(file)),
  ];
  const placed = (glob: string): string[] =>
    (glob.startsWith("**/") ? folders : [root]).map((each) => `${each}/${below(root, glob)}`);
  const listed = testMatch ? globs.filter((glob) => glob[0] !== "!").flatMap(placed) : folders;
  const moduleOf = (name: string): string => moduleIn(root, rooted(name));
  return {
    root,
    configFile,
    runs: (file) =>
      folders.some((each) => holds(each, file)) && !anyOf(ignored, file) &&
      moduleFileExtensions.some((each: string) => file.endsWith(`.${each}`)) &&
      (sources.length > 0 ? anyOf(sources, file) : matchesGlob(file)),
    include: sources.length > 0 ? [] : listed,
    exclude: globs.filter((glob) => glob[0] === "!").flatMap((glob) => placed(glob.slice(1))),
    includePatterns: sources,
    excludePatterns: ignored,
    settings: {
      dom: domOf(testEnvironment, source, lost),
      globals: injectGlobals,
      clearMocks,
      resetMocks,
      timeout: testTimeout,
    },
    setupFiles: [...setupFiles, ...setupFilesAfterEnv].map(moduleOf),
    serializers: snapshotSerializers.map(moduleOf).reverse(),
    variables: {},
    definitions: Object.fromEntries(
      Object.entries(globals).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    resets: restoreMocks ? ["restoreAllMocks"] : [],
    clock: enableGlobally ? clock : undefined,
    aliases: Object.entries(moduleNameMapper).map(([key, targets]) => (
      { find: [key, ""], targets: [targets].flat().map(String).map(rooted), isWhole: true }
    )),
    moduleFolders: [...modulePaths, ...moduleDirectories].filter((each) =>
      !each.endsWith("node_modules")
    )
      .map((each) => pathOf(root, rooted(each))),
    usesTsconfigPaths: false,
    compilerOptions: {},
  };
}
