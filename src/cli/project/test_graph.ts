// Tells which tests depend on a file, by Deno's module graph and the imports that Deno cannot see.

import { existsSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SCRIPT } from "../../runtime/extensions.ts";
import { OWN_SOURCE } from "../../runtime/own_source.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { flagOf, hasFlag, type TestArguments, wordsOf } from "../arguments/arguments.ts";
import { startDeno } from "../system/deno_process.ts";
import { inTemporaryFolder } from "../system/temporary_folder.ts";
import { findConfigs } from "./config_files.ts";
import type { Configs } from "./configs.ts";
import { findHiddenImports } from "./hidden_imports.ts";

/** With these, Deno neither fetches nor writes, and finds a file that is named without its ending. */
const LOCAL_ONLY = "--no-remote --node-modules-dir=manual --no-lock --unstable-sloppy-imports"
  .split(" ");
/** The `compat` setting resolves these to Rhum, unknown to Deno. */
const RUNNERS = ["vitest", "@jest/globals"];
/** A module that may load one which no graph shows. A false match only makes more tests run. */
const LOADS_UNSEEN =
  /\bimport\s*\(\s*(?!\s|["'][^"']*["']\s*[,)])|\brequire\s*\(|\bnew\s+Worker\b|\bimport\.meta\.glob\b/;

/** What the tests depend on. Tests are given by their URLs, and other files by their paths. */
export interface TestGraph {
  /** Every file that a test is known to load, or fails to find. */
  files: string[];
  /** The tests whose result may change with these files. */
  affectedBy(paths: readonly string[]): string[];
  /** Whether a global set-up may load this file. */
  isSetup(path: string): boolean;
}

type Target = { specifier?: string; error?: string };
interface Info {
  modules: {
    specifier: string;
    dependencies?: { specifier: string; code?: Target; type?: Target }[];
    typesDependency?: { dependency?: Target };
  }[];
  redirects: Record<string, string>;
}

/** Deno's graph of these modules, unless it gives none. */
export function askDeno(
  roots: readonly string[],
  { flags }: TestArguments,
): Promise<Info | undefined> {
  return inTemporaryFolder(async (folder) => {
    const entry = join(folder, "roots.mjs");
    writeFileSync(entry, roots.map((url) => `import ${JSON.stringify(url)};\n`).join(""));
    const [config] = hasFlag(flags, "--config") ? [] : await findConfigs(flags);
    const words = wordsOf(
      [...flags, ...config ? [flagOf("--config", config.path)] : []],
      (name) => ["--config", "--no-config", "--import-map", "--conditions"].includes(name),
    );
    const deno = startDeno(["info", "--json", ...LOCAL_ONLY, ...words, urlOfPath(entry)]);
    let text = "";
    deno.stdout.on("data", (chunk: string) => text += chunk);
    deno.stderr.resume();
    return await deno.ended === 0 ? JSON.parse(text) : undefined;
  });
}

/** The path of a local module. A package's has none, unless it is a link to a folder elsewhere. */
function pathOf(url: string): string | undefined {
  try {
    const path = fileURLToPath(url);
    if (!url.includes("/node_modules/")) return path;
    const real = realpathSync(path);
    return /[\\/]node_modules[\\/]/.test(real) ? undefined : real;
  } catch {
    // It is no file.
    return undefined;
  }
}

/** Whether an import that Deno could not resolve may mean a file of the project. */
function mayBeLocal({ error }: Target = {}): boolean {
  return !!error && !error.includes("'npm:");
}

function loadsUnseen(path: string): boolean {
  try {
    return SCRIPT.test(path) && LOADS_UNSEEN.test(readFileSync(path, "utf8"));
  } catch {
    // It is missing.
    return false;
  }
}

/** Reads the graph of the tests at these URLs. */
export async function readTestGraph(
  tests: readonly string[],
  configs: Configs,
  args: TestArguments,
): Promise<TestGraph> {
  const { projects = [], flags } = args;
  const here = urlOfPath("any.js");
  const preloads = flags.filter(({ name }) => ["--preload", "--require"].includes(name))
    .flatMap(({ value = "" }) =>
      existsSync(value) ? urlOfPath(value) : configs.resolve(value, here)
    );
  const setups = projects.flatMap(({ globalSetup = [], root }) =>
    globalSetup.flatMap((each) => configs.resolve(each, root))
  );
  const hidden = findHiddenImports(tests, configs, args);
  const roots = new Set([...tests, ...preloads, ...setups, ...hidden.flatMap(({ urls }) => urls)]);
  const info = await askDeno([...roots], args);

  // For each file, those that load it.
  const importers = new Map<string, string[]>();
  const link = (from: string, url?: string): void => {
    const redirected = url && info?.redirects[url];
    for (const path of [url, redirected].map((each) => each && pathOf(each))) {
      if (!path) continue;
      if (!importers.has(path)) importers.set(path, []);
      importers.get(path)!.push(from);
    }
  };
  const SETUP = "the global set-up";
  // The modules that may load any script.
  const open: string[] = [];
  for (const test of tests) for (const url of [test, ...preloads]) link(test, url);
  for (const url of setups) link(SETUP, url);
  for (const { test, urls, computedIn } of hidden) {
    for (const url of urls) link(test, url);
    if (computedIn) open.push(test);
  }
  for (const { specifier, dependencies = [], typesDependency } of info?.modules ?? []) {
    const path = pathOf(specifier);
    if (!path) continue;
    const targets = dependencies.flatMap(({ code, type }) => [code, type]);
    for (const target of [...targets, typesDependency?.dependency]) link(path, target?.specifier);
    if (specifier.startsWith(OWN_SOURCE)) continue;
    const own = dependencies.filter(({ specifier }) => !RUNNERS.includes(specifier));
    if (own.some(({ code }) => mayBeLocal(code)) || loadsUnseen(path)) open.push(path);
  }
  // An editor changes the file behind a link.
  for (const path of [...importers.keys()].filter((path) => existsSync(path))) {
    const real = realpathSync(path);
    if (real !== path) link(path, urlOfPath(real));
  }

  const reach = (paths: readonly string[]): Set<string> => {
    const reached = new Set(paths);
    for (const each of reached) importers.get(each)?.forEach((from) => reached.add(from));
    return reached;
  };
  const seesAll = info && !hasFlag(flags, "--doc");
  return {
    files: [...importers.keys()],
    affectedBy(paths: readonly string[]): string[] {
      const hasScript = paths.some((path) => SCRIPT.test(path));
      if (hasScript && !seesAll) return [...tests];
      const reached = reach(hasScript ? [...paths, ...open] : paths);
      return tests.filter((test) => reached.has(test));
    },
    isSetup: (path) => reach([path]).has(SETUP),
  };
}
