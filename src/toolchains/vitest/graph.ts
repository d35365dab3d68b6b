// What a Vitest suite's files depend on, from the modules that Vite compiles for them.

import { existsSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { SCRIPT } from "../../runtime/extensions.ts";
import { isInPackage } from "../../runtime/jest_modules.ts";
import type { SuiteFile, SuiteGraph } from "../../runtime/suite.ts";
import type { Environment, View } from "../../runtime/vite_modules.ts";
import { filesIn, Graph, mentionsIn, mocksOf } from "../graph.ts";
import { fileOf } from "./compiler.ts";
import { type Foreign, serverOf, slashed } from "./installed.ts";
import type { ModuleStore } from "./module_store.ts";

/** Their compilers read the types that they import. */
const COMPONENT = /\.(vue|svelte|astro)$/;
/** The virtual modules that compilers add to a file, whose code never changes. */
const HELPER = /^\0(plugin-vue|vite\/|@oxc-project|commonjsHelpers)/;
/** Vite may compile this to no import. */
const GLOB_OF_NAMES = /\bObject\.keys\(\s*import\.meta\.glob/;
/** A file's time may be behind the clock by this many ms. */
const CLOCK_SLACK = 2000;

/** Vite 6 gave each environment a graph of its own. */
function moduleGraphsOf(project: Foreign): Foreign[] {
  const server = serverOf(project);
  return Object.values<Foreign>(server.environments ?? [server]).map((each) => each.moduleGraph);
}

function isFile(id: string): boolean {
  return isAbsolute(id) && !id.includes("\0") && existsSync(fileOf(id));
}

/** What the graph calls a module. A virtual one keeps its id. */
function nodeOf(id: string): string {
  return isAbsolute(id) ? resolve(fileOf(id)) : id;
}

/** Vitest gives back the very list that it was given if a change is one of its `forceRerunTriggers`. */
async function forcesRerun(vitest: Foreign, changed: string[]): Promise<boolean> {
  const none: never[] = [];
  const { watchTriggerPatterns = [] } = vitest.config;
  const related = vitest.config.related = changed.map(slashed);
  const chosen = await (vitest.specifications ?? vitest).filterTestsBySource(none)
    .finally(() => vitest.config.related = undefined);
  return chosen === none ||
    watchTriggerPatterns.some(({ pattern }: Foreign) =>
      related.some((path) => path.match(pattern))
    );
}

class Walk extends Graph {
  /** The modules that may be made of a file which no graph shows, such as one that is gone. */
  readonly unsure = new Set<string>();
  readonly #seen = new Map<ModuleStore, Set<string>>();

  /** Follows what these specifiers name, and gives their nodes. */
  async follow(project: Foreign, store: ModuleStore, specifiers: string[], from?: string) {
    const ids = await Promise.all(specifiers.map((each) => store.resolve(each, from)));
    const seen = this.#seen.get(store) ?? this.#seen.set(store, new Set()).get(store)!;
    const fresh = ids.filter((id) => !seen.has(id) && seen.add(id));
    await Promise.all(fresh.map((id) => this.#visit(project, store, id)));
    return ids.map(nodeOf);
  }

  async #visit(project: Foreign, store: ModuleStore, id: string): Promise<void> {
    const node = nodeOf(id);
    const stored = await store.load(id).catch(() => void this.open.add(node));
    if (isInPackage(id)) {
      // One that Vite compiles may import the project's files, through an alias or a virtual module.
      return this.link(node, await this.follow(project, store, stored?.needs ?? [], id));
    }
    const isExternal = !!stored && "url" in stored.module;
    if (isExternal && !isFile(id)) return;
    const named = [...stored?.needs ?? [], ...stored?.mayNeed ?? []];
    // Among these are the files that a plugin has said that it reads.
    const watched: string[] = moduleGraphsOf(project)
      .flatMap((graph) => [...graph.getModuleById(id)?.importedModules ?? []])
      .map(({ file }) => file).filter((file) => file && isFile(file) && !isInPackage(file));
    this.link(node, watched.map(nodeOf));
    if (!isFile(id)) {
      if (!HELPER.test(id)) this.unsure.add(node);
    } else if (SCRIPT.test(node) || COMPONENT.test(node)) {
      const { text, called, declared, snapshots, isOpen } = mentionsIn(node);
      if (isOpen || GLOB_OF_NAMES.test(text)) this.open.add(node);
      if (text.includes("import.meta.glob")) this.unsure.add(node);
      named.push(...called, ...isExternal || COMPONENT.test(node) ? declared : []);
      this.link(node, snapshots);
    }
    this.link(node, await this.follow(project, store, [...named, ...mocksOf(node)], id));
  }
}

/** Compiles all that these files may load. A run then finds it compiled. */
export async function readGraph(
  vitest: Foreign,
  projects: Foreign[],
  storeOf: (view: View) => ModuleStore,
  files: SuiteFile[],
  changed: string[],
): Promise<SuiteGraph> {
  const walk = new Walk();
  const mocks = projects.map(({ config }) => filesIn(join(config.root, "__mocks__"), true));
  for (const { path, project, settings } of files) {
    const { compiler = "ssr", custom } = settings!.options!.environment as Environment;
    const { setupFiles, snapshotSerializers = [] } = projects[project].config;
    const first = [path, ...setupFiles, ...snapshotSerializers, ...mocks[project]!]
      .concat(custom?.specifier ?? []).map(slashed);
    walk.link(path, await walk.follow(projects[project], storeOf([project, compiler]), first));
  }
  const owners = [vitest, ...projects];
  for (const [i, project] of projects.entries()) {
    const setups = [vitest, project].flatMap(({ config }) => config.globalSetup ?? []);
    walk.addSettings(await walk.follow(project, storeOf([i, "ssr"]), setups));
  }
  for (const { config } of owners.map(serverOf)) {
    const envFiles = config.envDir ? filesIn(config.envDir) : [];
    walk.addSettings(config.configFileDependencies.map(nodeOf));
    walk.addSettings(envFiles.filter((path) => /[\\/]\.env(\.[^\\/]+)?$/.test(path)));
  }
  if (changed.some((path) => !walk.has(path))) walk.unsure.forEach((node) => walk.open.add(node));
  return walk.finish(changed.length > 0 && await forcesRerun(vitest, changed) ? changed : []);
}

/** Has Vite forget the modules of the files that have changed since that time, and gives their files. */
export function invalidate(vitest: Foreign, since: number): Set<string> {
  const stale = new Set<string>();
  for (const project of new Set<Foreign>([vitest, ...vitest.projects])) {
    const { fetchCache, fetchCaches = {} } = project.vitenode ?? {};
    for (const cache of [fetchCache, ...Object.values(fetchCaches)]) cache?.clear();
    for (const graph of moduleGraphsOf(project)) {
      const invalid = new Set<Foreign>();
      for (const [file, modules] of graph.fileToModulesMap) {
        const isVirtual = !isFile(file);
        if (!isVirtual && statSync(fileOf(file)).ctimeMs < since - CLOCK_SLACK) continue;
        stale.add(file);
        // Nothing tells when a virtual module changes. What imports one need not be compiled again.
        for (const each of modules) {
          if (isVirtual) Object.assign(each, { transformResult: null, ssrTransformResult: null });
          else graph.invalidateModule(each, invalid);
        }
      }
      for (const { file } of invalid) {
        stale.add(file);
        vitest.invalidateFile?.(file);
      }
    }
  }
  return stale;
}
