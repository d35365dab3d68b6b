import { createRequire } from "node:module";
import { dirname } from "node:path";
import { UsageError } from "../arguments/usage_error.ts";
import type { Json } from "../project/config_files.ts";
import { evaluate } from "./evaluate.ts";
import { holds, isFile, majorOf, pathOf, shown, specifierOf } from "../system/files.ts";
import { below, escapeRegExp, globOfRegExp, matcherOf } from "./globs.ts";
import { jestConfigIn, projectPaths } from "./locate.ts";
import {
  type Alias,
  domOf,
  noteRest,
  type Notes,
  serializerStatement,
  type Suite,
} from "./suite.ts";

const EXTENSIONS = ["js", "mjs", "cjs", "jsx", "ts", "mts", "cts", "tsx"];

/** The projects of the Jest config at `path`, or of the defaults if there is none. */
export function jestSuites(folder: string, path: string | undefined, notes: Notes): Suite[] {
  let json = path ? evaluate(path, "jest", folder) : {};
  if (path?.endsWith("/package.json")) json = json.jest;
  if (typeof json === "string") {
    const named = pathOf(folder, json);
    return jestSuites(dirname(named), named, notes);
  }
  const source = path ? shown(path) : "Jest's defaults";
  const { projects, ...config } = json;
  if (!projects?.length) return [suiteOf(folder, config, source, notes)];

  const { rootDir = ".", testTimeout, ...rest } = config;
  noteRest(notes, source, rest);
  const root = pathOf(folder, rootDir);
  const named = projects.filter((each: unknown) => typeof each === "string")
    .map((each: string) => each.replace("<rootDir>", root));
  return [
    ...projectPaths(root, named).flatMap((each) => {
      const file = each.file ?? jestConfigIn(each.folder);
      return file === path
        ? suiteOf(folder, config, source, notes)
        : jestSuites(each.folder, file, notes);
    }),
    ...projects.filter((each: unknown) => typeof each !== "string")
      .map((each: Json) => suiteOf(root, { testTimeout, ...each }, source, notes)),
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
  source: string,
  notes: Notes,
): Suite {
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
  noteRest(notes, source, rest);
  if (!enableGlobally) noteRest(notes, source, clock, "fakeTimers.");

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
  const translated = sources.map((each) => globOfRegExp(root, each));
  const listed = sources.length === 0
    ? testMatch && globs.filter((glob) => !glob.startsWith("!"))
    : translated.every(Boolean)
    ? translated as string[]
    : undefined;
  if (sources.length > 0 && !listed) {
    notes.add(`${source}: testRegex, for files that are added later`);
  }
  const specifier = (name: string): string => specifierOf(root, rooted(name));
  const text = JSON.stringify;
  return {
    runner: "jest",
    root,
    source,
    runs: (file) =>
      folders.some((each) => holds(each, file)) && !anyOf(ignored, file) &&
      moduleFileExtensions.some((each: string) => file.endsWith(`.${each}`)) &&
      (sources.length > 0 ? anyOf(sources, file) : matchesGlob(file)),
    include:
      listed?.map((glob: string) => below(root, glob)).flatMap((glob: string) =>
        (glob.startsWith("**/") ? folders : [root]).map((each) => `${each}/${glob}`)
      ) ?? folders,
    exclude: [
      ...ignored.flatMap((each) => globOfRegExp(root, each) ?? []),
      ...globs.filter((glob) => glob.startsWith("!")).map((glob) =>
        `${root}/${below(root, glob.slice(1))}`
      ),
    ],
    settings: {
      dom: domOf(testEnvironment, source, notes),
      globals: injectGlobals,
      clearMocks,
      resetMocks,
      timeout: testTimeout,
      setup: [...setupFiles, ...setupFilesAfterEnv].map(specifier),
    },
    statements: [
      ...Object.entries(globals).map(([key, value]) =>
        `globalThis[${text(key)}] = ${text(value)};`
      ),
      // Jest asks the first of the list first, and the one that was added last is asked first.
      ...snapshotSerializers.map(specifier).map(serializerStatement).reverse(),
      ...restoreMocks ? ["beforeEach(() => void jest.restoreAllMocks());"] : [],
      ...enableGlobally ? [`beforeAll(() => void jest.useFakeTimers(${text(clock)}));`] : [],
    ],
    aliases: Object.entries(moduleNameMapper).map(([key, targets]): Alias => {
      const find = new RegExp(key);
      const replace = (name: string): string[] =>
        ([targets].flat() as string[]).map((target) =>
          rooted(String(target).replace(/\$(\d+)/g, (_, index) => find.exec(name)![index] ?? ""))
        );
      return { find, replace };
    }),
    moduleFolders: [...modulePaths, ...moduleDirectories].filter((each) =>
      !each.endsWith("node_modules")
    )
      .map((each) => pathOf(root, rooted(each))),
    usesTsconfigPaths: false,
    compilerOptions: {},
  };
}
