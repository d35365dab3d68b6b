import { Deno, Map, Set, URL } from "../../runtime/globals.ts";
import { parseImports } from "../../runtime/parse_imports.ts";
import type { Import } from "../../runtime/scan_imports.ts";
import { sourceText } from "../../runtime/source_text.ts";
import { loader } from "./loader.ts";
import { isOwn, packageOf } from "./module_kinds.ts";

/** What lies beneath a module, as far as local files go. */
export class Graph {
  /** The local modules that lead to a replaced one, and so must be loaded afresh. */
  readonly stale = new Set<string>();
  /** The imports of each local module. */
  readonly imports = new Map<string, Import[]>();
  /** The replaced modules that only an `import()` may ask for later. */
  readonly lazy = new Set<string>();
  /** Whether any module has an `import()` of a computed specifier. */
  hasComputed = false;
  readonly #importers = new Map<string, string[]>();
  /** Those that have an `import()`. */
  readonly #dynamic = new Set<string>();

  constructor(private readonly root: string, private readonly replaced: ReadonlySet<string>) {
    this.stale.add(root);
  }

  /** Whether a stale module can import more after it has loaded. */
  get importsLater(): boolean {
    return [...this.#dynamic].some((url) => this.stale.has(url));
  }

  /** Walks the local modules beneath `start`, unless that has been done. */
  add(start: string): void {
    const fresh = new Set([start]);
    for (const url of fresh) {
      if (this.imports.has(url) || (url !== this.root && !isLocal(url, this.root))) continue;
      const { imports, hasComputed } = parseImports(read(url), url);
      this.imports.set(url, imports);
      this.hasComputed ||= hasComputed;
      if (hasComputed) this.#markStale(url);
      if (hasComputed || imports.some(({ kind }) => kind === "dynamic")) this.#dynamic.add(url);
      for (const { specifier, kind } of imports) {
        const target = loader().resolve(specifier, url);
        if (!target) continue;
        if (this.replaced.has(target) && kind === "dynamic") this.lazy.add(target);
        if (this.replaced.has(target) || this.stale.has(target)) this.#markStale(url);
        if (!this.#importers.has(target)) this.#importers.set(target, []);
        this.#importers.get(target)!.push(url);
        fresh.add(target);
      }
    }
  }

  /** Marks a module as stale, and all that lead to it. */
  #markStale(start: string): void {
    const reached = new Set([start]);
    for (const url of reached) {
      if (this.stale.has(url)) continue;
      this.stale.add(url);
      this.#importers.get(url)?.forEach((importer) => reached.add(importer));
    }
  }
}

/** Whether a module is the project's own source, as `root` is, and not part of a package. */
function isLocal(url: string, root: string): boolean {
  return /^file:[^?#]*\.[cm]?[jt]sx?([?#]|$)/.test(url) && root.startsWith(packageOf(url) ?? "") &&
    !isOwn(url);
}

function read(url: string): string {
  try {
    return sourceText(Deno.readFileSync(new URL(url)));
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    // If it is missing, loading reports that.
    return "";
  }
}
