// One interface to a project's Vite. Vitest 4 replaced vite-node with Vite's own environments.

import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import type { SourceMap } from "../scripts.ts";
import { type Foreign, type Installed, serverOf } from "./installed.ts";

/** A module's code, in the form that Vite gives to a module runner. */
export interface Transformed {
  code: string;
  map?: SourceMap | null;
  /** The specifiers of its static imports, and of the dynamic ones that are plain strings. */
  deps?: string[];
  dynamicDeps?: string[];
}

/** Resolves and compiles for one of Vite's environments. */
export interface Compiler {
  resolve(specifier: string, importer?: string): Promise<string | undefined>;
  /** Gives a path or a URL if Vitest leaves the module to the runtime. */
  load(id: string): Promise<Transformed | string | null>;
  /** Vite's graph of the modules that have been loaded. */
  graph: Foreign;
  /** The path that Vite may put before each import. It ends with a slash. */
  base: string;
}

/** An id without its query. */
export function fileOf(id: string): string {
  return id.replace(/[?#].*$/s, "");
}

function throughViteNode(project: Foreign, environment: string): Compiler {
  const { vitenode } = project;
  const server = serverOf(project);
  const ssr = environment === "ssr";
  return {
    graph: server.moduleGraph,
    base: server.config.base,
    resolve: async (specifier, importer) =>
      (await vitenode.resolveId(specifier, importer, ssr ? "ssr" : "web"))?.id,
    async load(id) {
      const external = await vitenode.shouldExternalize(id);
      // The request for a dependency that Vite is bundling ends when its file has been written.
      const isPending = external && isAbsolute(external) && !existsSync(fileOf(external));
      if (external && !isPending) return external;
      const result = await server.transformRequest(id, { ssr });
      if (external) return external;
      return ssr || !result ? result : server.ssrTransform(result.code, result.map, id);
    },
  };
}

function throughEnvironment(project: Foreign, name: string, { api }: Installed): Compiler {
  const environment = serverOf(project).environments[name];
  if (!environment) throw new Error(`Cannot compile for "${name}": Vite has no such environment.`);
  const methods = api.createMethodsRPC(project);
  // Vitest's cache on the disk keeps the URL that a module was first asked for by.
  const urls = new Map<string, string>();
  return {
    graph: environment.moduleGraph,
    base: environment.config.base,
    async resolve(specifier, importer) {
      const resolved = await methods.resolve(specifier, importer, name);
      if (resolved) urls.set(resolved.id, resolved.url);
      return resolved?.id;
    },
    async load(id) {
      const wrapped = id.startsWith("/") ? id : `/@id/${id.replace("\0", "__x00__")}`;
      const url = urls.get(id)?.startsWith("/") ? urls.get(id) : wrapped;
      const fetched = await methods.fetch(url, undefined, name, {});
      if (fetched.externalize) return fetched.externalize;
      return environment.moduleGraph.getModuleById(fetched.id)?.transformResult ??
        environment.transformRequest(url);
    },
  };
}

/** The compiler of a project's environment, which is "client", "ssr", or one that its config defines. */
export function compilerOf(project: Foreign, environment: string, installed: Installed): Compiler {
  return installed.major < 4
    ? throughViteNode(project, environment)
    : throughEnvironment(project, environment, installed);
}
