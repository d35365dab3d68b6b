// An import leads where Deno's graph says. Only which of a package's files is meant is left to
// esbuild, which knows the `browser` condition and field.

import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { withSlash } from "../../runtime/scan_imports.ts";
import type { OnResolveArgs, OnResolveResult, PluginBuild } from "./esbuild.ts";
import { type Graph, readGraph } from "./graph.ts";
import type { ImportMap, Job } from "./job.ts";
import { folderOf, installedFolder, manifestIn, packageAt, splitSpecifier } from "./packages.ts";

/** Nothing leaves the import to esbuild, which forgives a missing module inside a `try`. */
type Resolved = OnResolveResult | undefined;

const isRelative = (specifier: string): boolean => /^\.{0,2}(\/|$)/.test(specifier);
const isUrl = (specifier: string): boolean => /^[a-z]{2,}:/.test(specifier);
const failure = (text: string): Resolved => ({ errors: [{ text }] });

/** What an import map makes of a bare specifier. */
function applyMap({ imports, scopes }: ImportMap, specifier: string, parent: string): string {
  const longestMatches = (entries: object, text: string): string[] =>
    Object.keys(entries).filter((key) => key === text || key.endsWith("/") && text.startsWith(key))
      .sort((a, b) => b.length - a.length);
  for (const entries of [...longestMatches(scopes, parent).map((key) => scopes[key]!), imports]) {
    const [key] = longestMatches(entries, specifier);
    if (key) return entries[key] + specifier.slice(key.length);
  }
  return specifier;
}

/** Resolves the imports of one build. */
export class Resolver {
  readonly #build: PluginBuild;
  readonly #job: Job;
  readonly #graph: Graph;

  constructor(build: PluginBuild, job: Job, graph: Graph) {
    this.#build = build;
    this.#job = job;
    this.#graph = graph;
  }

  /** Where an import, an `@import` or a `url()` leads. */
  async resolve(args: OnResolveArgs): Promise<Resolved> {
    const { path: specifier, importer, namespace, kind } = args;
    const { external = [], aliases = {}, importMap } = this.#job;
    if (external.includes(splitSpecifier(specifier)[0])) return { external: true };
    if (namespace === "entry") return this.#fromUrl(specifier, args);
    const parent = namespace === "file" ? urlOfPath(importer) : importer;
    const suffix = args.pluginData?.suffix ?? "";

    if (/^(url-token|import-rule|composes-from)$/.test(kind)) {
      if (/^([#/]|(?!npm:)[a-z]{2,}:|$)/i.test(specifier)) return { external: true };
      const url = new URL(specifier, parent);
      if (url.protocol.startsWith("http")) return { path: url.href, external: true };
      // In a stylesheet, "a.png" is a file beside it before it is a package.
      if (url.protocol === "file:" && existsSync(url)) return this.#fromUrl(url.href, args);
    }

    const found = this.#graph.modules.get(parent + suffix)?.dependencies
      ?.find((each) => each.specifier === specifier)?.code;
    const isInPackage = namespace === "file" && !found &&
      (installedFolder(importer) || packageAt(this.#graph, importer));
    if (!isInPackage && specifier !== withSlash(specifier)) {
      return this.#search(withSlash(specifier), args.resolveDir, args);
    }
    if (isInPackage && Object.hasOwn(aliases, specifier)) {
      const alias = aliases[specifier]!;
      return isUrl(alias) ? this.#fromUrl(alias, args) : this.#search(alias, args.resolveDir, args);
    }
    const mapped = isInPackage || isRelative(specifier)
      ? specifier
      : applyMap(importMap, specifier, parent);
    const namesPackage = mapped.startsWith("npm:") || !(isRelative(mapped) || isUrl(mapped));

    if (found?.specifier?.startsWith("file:") && namesPackage) {
      const folder = installedFolder(fileURLToPath(found.specifier));
      const forBrowser = folder && !mapped.startsWith("#")
        ? await this.#inPackage(folder, splitSpecifier(mapped)[1], args)
        : await this.#search(mapped, args.resolveDir, args);
      // A workspace's member comes before an installed package of its name.
      if (forBrowser?.path && (folder || !installedFolder(forBrowser.path))) return forBrowser;
    }
    if (found?.specifier) return this.#fromUrl(found.specifier, args);
    if (isUrl(mapped) && !namesPackage) return this.#fromUrl(mapped, args);
    const resolved = namesPackage ? await this.#byName(mapped, args) : undefined;
    // Deno may have failed only for want of a condition.
    if (resolved || !found?.error || kind !== "import-statement") return resolved;
    return failure(found.error);
  }

  #fromUrl(given: string, args: OnResolveArgs): Resolved | Promise<Resolved> {
    const module = this.#graph.modules.get(given);
    const url = module?.specifier ?? given;
    if (url.startsWith("file:")) {
      const { search, hash } = new URL(url);
      if (existsSync(new URL(url))) return { path: fileURLToPath(url), suffix: search + hash };
    } else if (/^(node|bun):/.test(url)) {
      if (args.kind !== "import-statement") return { path: url, external: true };
      return { errors: [{ text: "builtin", detail: url }] };
    } else if (module?.npmPackage) {
      const { localPath } = this.#graph.packages[module.npmPackage]!;
      return this.#inPackage(localPath, splitSpecifier(url)[1], args);
    } else if (module && !module.error) return { path: url, namespace: "remote" };
    if (args.kind === "dynamic-import") return { path: url, external: true };
    return failure(module?.error ?? `Module not found "${url}".`);
  }

  /** Resolves a package's name where Deno's graph has no answer. */
  async #byName(specifier: string, args: OnResolveArgs): Promise<Resolved> {
    const owner = packageAt(this.#graph, args.importer);
    const replacement = owner && manifestIn(owner.localPath).browser?.[specifier];
    if (replacement === false || (replacement && isRelative(replacement))) return;
    const [name, subpath] = splitSpecifier(replacement ?? specifier);
    const isInstalled = installedFolder(args.importer) !== undefined;
    if (specifier.startsWith("npm:") && !isInstalled && !folderOf(this.#graph, name)) {
      // Only a stylesheet or a require() names it, so Deno has not fetched it yet.
      const { packages } = await readGraph({ ...this.#job, entries: [specifier] });
      Object.assign(this.#graph.packages, packages);
    }
    const folder = !isInstalled && folderOf(this.#graph, name, owner);
    if (folder) return this.#inPackage(folder, subpath, args);
    const found = await this.#search(name + subpath, args.resolveDir, args);
    // A module that the `browser` field disables has no file, and only esbuild can stand in for it.
    if (found?.path) return isInstalled || !existsSync(found.path) ? undefined : found;
    if (isBuiltin(specifier)) return this.#fromUrl(`node:${specifier}`, args);
  }

  #inPackage(folder: string, subpath: string, args: OnResolveArgs): Promise<Resolved> {
    const { name, exports } = manifestIn(folder);
    return this.#search(exports ? name + subpath : `.${subpath || "/"}`, folder, args);
  }

  async #search(specifier: string, resolveDir: string, { kind }: OnResolveArgs): Promise<Resolved> {
    const { path, suffix, errors } = await this.#build
      .resolve(specifier, { kind, resolveDir, pluginData: { isSearch: true } });
    if (errors.length === 0) return { path, suffix };
    return kind === "import-statement" ? { errors } : undefined;
  }
}
