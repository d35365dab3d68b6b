// A module cannot be unloaded. To evaluate one anew, later imports are sent to a copy.

import { JSON, Map, Object, Reflect, Set } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import type { Fields } from "../../values/kinds.ts";
import { builtin } from "../runtime.ts";
import { loader } from "./loader.ts";
import { isProject, packageOf } from "./module_kinds.ts";

type RequireCache = Record<string, { filename: string; children: { filename: string }[] }>;

const requireCache = (): RequireCache => Reflect.get(builtin("module"), "_cache");

/** Which copy of each module an import gets, and who imports whom. */
export class Instances {
  /** By the original's URL. One that has been dropped has no value. */
  readonly #current = new Map<string, string | undefined>();
  readonly #importers = new Map<string, Set<string>>();
  #resets = 0;

  /** @param isLate Modules were loaded before imports were watched, so none can be assumed new. */
  constructor(private readonly isLate: boolean) {}

  /** Notes an import. Both are the URLs of originals. */
  noteImport(parent: string, url: string): void {
    this.#importers.set(url, (this.#importers.get(url) ?? new Set<string>()).add(parent));
  }

  /** The URL at which a module is to be imported now. */
  urlOf(url: string): string {
    const mayBeLoaded = this.#current.has(url) || (this.isLate && isProject(url));
    const instance = this.#current.get(url) ?? (mayBeLoaded ? loader().copier()(url) : url);
    this.#current.set(url, instance);
    return instance;
  }

  /** Imports a URL as it is, whatever mocks there are. */
  async import(instance: string): Promise<Fields> {
    if (/\.json(\?|$)/.test(instance)) return await import(instance, { with: { type: "json" } });
    if (!packageOf(instance)) return await import(instance);
    // An import() of a package's file needs permission to read it, and a static import does not.
    const source = (): string => `export * as real from ${JSON.stringify(instance)};`;
    return (await import(loader().generate("real", { source }))).real;
  }

  /** Makes later imports evaluate anew each module that `isStale` picks. Returns the undo. */
  reset(isStale: (url: string) => boolean): () => void {
    this.#resets++;
    const required = Object.keys(requireCache()).map(urlOfFile);
    return this.#drop(new Set([...this.#current.keys(), ...required].filter(isStale)));
  }

  /** Like `reset`, but the result brings back the earlier modules. */
  isolate(isStale: (url: string) => boolean): () => void {
    const restore = this.reset(isStale);
    return () => (this.reset(isStale), restore());
  }

  /**
   * Makes later imports evaluate anew the modules that lead to these. The result drops them again,
   * since they then hold a mock, and brings back the earlier ones.
   */
  suspendImporters(urls: Iterable<string>): () => void {
    const resets = this.#resets;
    const restore = this.#drop(this.#importersOf(urls));
    return () => {
      this.#drop(this.#importersOf(urls));
      if (resets === this.#resets) restore();
    };
  }

  #importersOf(urls: Iterable<string>): Set<string> {
    const requirers = Map.groupBy(
      Object.values(requireCache()).flatMap((parent) =>
        parent?.children?.map((child) => [child.filename, parent.filename] as const) ?? []
      ),
      ([child]) => urlOfFile(child),
    );
    const reached = new Set(urls);
    for (const url of reached) {
      this.#importers.get(url)?.forEach((parent) => reached.add(parent));
      requirers.get(url)?.forEach(([, parent]) => reached.add(urlOfFile(parent)));
    }
    for (const url of urls) reached.delete(url);
    return reached;
  }

  /** Returns what undoes it. */
  #drop(urls: Set<string>): () => void {
    const cache = requireCache();
    const undos = [...urls].filter((url) => /^(file|https?):/.test(url)).map((url) => {
      const path = url.startsWith("file:") ? builtin("url").fileURLToPath(url) : "";
      const [instance, required] = [this.#current.get(url), cache[path]];
      if (instance) this.#current.set(url, undefined);
      delete cache[path];
      return (): void => {
        if (instance) this.#current.set(url, instance);
        if (required) cache[path] = required;
      };
    });
    return () => undos.forEach((undo) => undo());
  }
}

/** The URL of what `require()` has resolved: a path, or the name of a built-in. */
export function urlOfFile(path: string | null): string {
  if (path && builtin("module").isBuiltin(path)) return path.replace(/^(node:)?/, "node:");
  return path ? urlOfPath(path) : "";
}
