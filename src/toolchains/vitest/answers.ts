// What isolates may ask of Vitest's toolchain.

import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, isAbsolute, join } from "node:path";
import type { SuiteFile } from "../../runtime/suite.ts";
import type { Environment, ProjectStart, View, ViteAnswers } from "../../runtime/vite_modules.ts";
import type { Scripts } from "../scripts.ts";
import { compilerOf, fileOf } from "./compiler.ts";
import { invalidate } from "./graph.ts";
import { type Foreign, type Installed, workerConfigOf } from "./installed.ts";
import { ModuleStore } from "./module_store.ts";

/** The file in `folder` that has this name before its extension, or the index of a folder that does. */
function findNamed(folder: string, name: string): string | undefined {
  if (!existsSync(folder)) return;
  for (const entry of readdirSync(folder)) {
    if (basename(entry, extname(entry)) !== name) continue;
    const path = join(folder, entry);
    const found = statSync(path).isFile() ? path : findNamed(path, "index");
    if (found) return found;
  }
}

/** A package's mock is in the root's `__mocks__`, and that of any other file is in one beside it. */
function findMock(
  config: Foreign,
  specifier: string,
  id: string,
  major: number,
): string | undefined {
  const inRoot = (name: string): string | undefined =>
    findNamed(join(config.root, "__mocks__", dirname(name)), basename(name));
  const file = fileOf(id);
  const folders: string[] = config.deps.moduleDirectories ?? ["/node_modules/"];
  if (!isAbsolute(file) || !existsSync(file) || folders.some((each) => file.includes(each))) {
    return inRoot(major < 2 ? specifier : specifier.replace(/^node:/, ""));
  }
  const beside = join(dirname(file), "__mocks__", basename(file));
  const isLinked = major >= 5 && /^[\w@]/.test(specifier);
  return isLinked && inRoot(specifier) || (existsSync(beside) ? beside : undefined);
}

function startOf(project: Foreign, vitest: Foreign, scripts: Scripts, major: number): ProjectStart {
  const { root, env, defines = {}, serializedDefines, deps, ...config } = workerConfigOf(project);
  return {
    major,
    root,
    variables: { VITEST_MODE: "RUN", ...vitest.config.env, ...env },
    defines,
    definer: serializedDefines
      ? scripts.add({ path: "define", head: "() => {", body: serializedDefines, map: undefined })
      : undefined,
    interopDefault: deps?.interopDefault !== false,
    serializers: config.snapshotSerializers ?? [],
    setupFiles: config.setupFiles,
  };
}

/** The modules of all the projects. */
interface Modules {
  answers: ViteAnswers;
  /** Compiles these files in the background, in the order that they run. */
  compileAhead(files: SuiteFile[]): Promise<void>;
  storeOf(view: View): ModuleStore;
  /** Forgets the modules of the files that have changed, or all. */
  forget(isAll: boolean): Promise<void>;
}

/** Makes each store when it is first asked for. */
export function makeAnswers(
  vitest: Foreign,
  projects: Foreign[],
  installed: Installed,
  scripts: Scripts,
): Modules {
  const vitestFile = realpathSync(join(installed.home, "dist", "index.js"));
  const stores = new Map<string, { store: ModuleStore; sent: Map<string, Set<string>> }>();
  const starts: ProjectStart[] = [];
  let checkedAt = Date.now();
  const viewOf = ([project, environment]: View) => {
    const key = `${project} ${environment}`;
    if (!stores.has(key)) {
      const compiler = compilerOf(projects[project], environment, installed);
      const store = new ModuleStore(compiler, scripts, environment !== "client", vitestFile);
      stores.set(key, { store, sent: new Map() });
    }
    return stores.get(key)!;
  };
  return {
    answers: {
      start: (project) =>
        starts[project] ??= startOf(projects[project], vitest, scripts, installed.major),
      resolve: (view, specifier, importer) =>
        viewOf(view).store.resolve(specifier, importer ?? undefined),
      fetch(view, id, importer, isolate) {
        const { store, sent } = viewOf(view);
        if (!sent.has(isolate)) sent.set(isolate, new Set());
        return store.fetch(id, importer ?? undefined, sent.get(isolate)!);
      },
      findMock: ([project], specifier, id) =>
        findMock(projects[project].config, specifier, id, installed.major),
    },
    storeOf: (view) => viewOf(view).store,
    async forget(isAll): Promise<void> {
      for (const { store } of stores.values()) await store.settle();
      const since = isAll ? 0 : checkedAt;
      checkedAt = Date.now();
      const stale = invalidate(vitest, since);
      for (const { store, sent } of stores.values()) {
        store.forget((id) => isAll || stale.has(fileOf(id)));
        sent.clear();
      }
    },
    async compileAhead(files): Promise<void> {
      for (const { path, project, settings } of files) {
        const { compiler } = settings!.options!.environment as Environment;
        if (!compiler) continue;
        const { store } = viewOf([project, compiler]);
        for (const each of [...projects[project].config.setupFiles, path]) {
          await store.warm(await store.resolve(each), true);
        }
      }
    },
  };
}
