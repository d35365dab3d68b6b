import { type Import, scanImports } from "./import_pattern.ts";

/** Resolves a specifier as the module at `parent` would, or gives nothing if it cannot. */
export type Resolve = (specifier: string, parent: string) => string | undefined;

/** What lies beneath a module, as far as local files go. */
export interface Graph {
  /** The local modules that lead to a replaced one, and so must be loaded afresh. */
  stale: Set<string>;
  /** The imports of each local module. */
  imports: Map<string, Import[]>;
  /** The replaced modules that only an `import()` may ask for later. */
  lazy: Set<string>;
  /** Whether a stale module can import more after it has loaded. */
  importsLater: boolean;
  /** Whether any of them has an `import()` of a computed specifier. */
  hasComputed: boolean;
}

function isLocal(url: string): boolean {
  return /^file:[^?#]*\.[cm]?[jt]sx?([?#]|$)/.test(url) &&
    !/\/(node_modules|npm\/[^/]+\.[^/]+)\//.test(url);
}

/** Walks the local modules beneath `root`. */
export function walk(root: string, replaced: ReadonlySet<string>, resolve: Resolve): Graph {
  const graph: Graph = {
    stale: new Set([root]),
    imports: new Map(),
    lazy: new Set(),
    importsLater: false,
    hasComputed: false,
  };
  const importers = new Map<string, string[]>([[root, []]]);
  const dynamic = new Set<string>();
  for (const url of importers.keys()) {
    const { imports, hasComputed } = scanImports(read(url));
    graph.imports.set(url, imports);
    if (hasComputed) graph.stale.add(url);
    graph.hasComputed ||= hasComputed;
    if (hasComputed || imports.some(({ isDynamic }) => isDynamic)) dynamic.add(url);
    for (const { specifier, isDynamic } of imports) {
      const target = resolve(specifier, url);
      if (target === undefined) continue;
      if (replaced.has(target)) graph.stale.add(url);
      if (replaced.has(target) && isDynamic) graph.lazy.add(target);
      if (!isLocal(target)) continue;
      if (!importers.has(target)) importers.set(target, []);
      importers.get(target)!.push(url);
    }
  }
  for (const url of graph.stale) {
    importers.get(url)!.forEach((importer) => graph.stale.add(importer));
  }
  graph.importsLater = [...dynamic].some((url) => graph.stale.has(url));
  return graph;
}

function read(url: string): string {
  try {
    const bytes = Deno.readFileSync(new URL(url));
    const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0] ?? 0];
    return new TextDecoder(encoding).decode(bytes);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    // The text may not have been an import at all. If it was, loading reports it.
    return "";
  }
}
