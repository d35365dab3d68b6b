// Gives `require()` what it has under Jest: aliases, TypeScript, ES modules and hoisted mocks.

import { hoistInCommonJs, type Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { urlOfFile } from "../../fakes/modules/instances.ts";
import { loader, mayRead, withoutCoverage } from "../../fakes/modules/loader.ts";
import { isFile } from "../../fakes/modules/mock_targets.ts";
import { isOwn, isProject, packageOf } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks, namespaceOf } from "../../fakes/modules/module_mocks.ts";
import { builtin } from "../../fakes/runtime.ts";
import { JSON, Map, Object, URL } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { behindStub } from "../../runtime/stand_ins.ts";
import type { Callable, Fields } from "../../values/kinds.ts";
import { isRequirable, wholeOf } from "./interop.ts";
import { entryFor, hoistedCall, mayHoist } from "./runners.ts";

type Requirer = { filename: string | null } | undefined;

interface CommonJsModule {
  exports: Fields;
  _compile(text: string, path: string, format?: string, isOwnText?: boolean): unknown;
}

interface Modules extends Record<"_load" | "_resolveFilename", Callable> {
  new (path: string): CommonJsModule;
  prototype: CommonJsModule;
}

const modules = (): Modules => builtin("module") as unknown as Modules;
const namespaces = new Map<string, Fields>();
let importers = 0;

/** Loads a module ahead, since `require()` refuses one that has a top-level await beneath it. */
export async function prepareToRequire(url: string): Promise<void> {
  namespaces.set(url, await import(url));
}

/** What `require()` is given to load a URL. */
export function pathOf(url: string): string {
  return url.startsWith("file:") ? builtin("url").fileURLToPath(url) : url;
}

/** Whether a URL names a built-in, or a file that exists as far as can be seen. */
export function exists(url: string): boolean {
  if (!url.startsWith("file:")) return builtin("module").isBuiltin(url);
  return !mayRead(url) || isFile(url);
}

/** Where an import leads, or "" if it leads nowhere. */
export function resolveImport(specifier: string, parent: string): string {
  try {
    return behindStub(loader().resolve(specifier, parent) ?? "");
  } catch {
    return "";
  }
}

/** What `require()` gives for a URL, whatever mock there is of it. */
export function requireActual(url: string): unknown {
  return moduleMocks().requireActual(pathOf(url));
}

/** The same, as `import` would give it. */
export function requireNamespace(url: string): Fields {
  const whole = requireActual(url);
  return { ...namespaceOf(whole), "module.exports": whole };
}

/** Evaluates an ES module at once. `require()` takes only a path, and a copy's URL has a query. */
function importNow(url: string): Fields {
  if (namespaces.has(url)) return namespaces.get(url)!;
  const path = pathOf(new URL(`rhum-require-${++importers}.mjs`, url).href);
  loader().exempt(urlOfFile(path));
  const module = new (modules())(path);
  const text = withoutCoverage(`export * as real from ${JSON.stringify(url)};`, urlOfFile(path));
  try {
    module._compile(text, path, "module", true);
  } catch {
    // Given a text, Deno registers the module but loads none of its imports. This loads them.
    module._compile(text, path, "module");
  }
  namespaces.set(url, module.exports.real as Fields);
  return namespaces.get(url)!;
}

/** What a package gets in place of another. Jest's aliases reach packages, and Vitest's do not. */
export function aliasInPackage(specifier: string, importer: string): string | undefined {
  const { compat, aliases = {} } = commandSettings().project!;
  const applies = compat === "jest" && Object.hasOwn(aliases, specifier);
  if (applies && packageOf(importer) && !isOwn(importer)) return aliases[specifier];
}

/**
 * Patches `require()`. The mocks must patch it later, so that they are asked first.
 * @param examine Is given each ES module of the project's before it is required.
 */
export function patchRequire(runner: Runner, examine: (url: string) => void): void {
  const target = modules();
  const { _load: load, _resolveFilename: resolve, prototype: { _compile: compile } } = target;

  target._resolveFilename = (specifier: string, parent: Requirer, ...rest: unknown[]): string => {
    const entry = entryFor(specifier);
    if (entry) return pathOf(entry);
    const from = urlOfFile(parent?.filename ?? null);
    const wanted = pathOf(aliasInPackage(specifier, from) ?? "") || specifier;
    const native = (): string => resolve.call(target, wanted, parent, ...rest);
    if (!isProject(from) || builtin("module").isBuiltin(specifier) || rest[1]) return native();
    const imported = (): string | undefined => {
      const url = resolveImport(specifier, from);
      if (url.startsWith("file:") && exists(url)) return url;
    };
    // An alias comes before a package of its name. What is left to Deno finds `require` exports.
    const alias = specifier.startsWith(".") ? undefined : imported();
    const isAlias = alias && alias !== new URL(specifier, from).href;
    if (isAlias && (isProject(alias) || isOwn(alias))) return pathOf(alias);
    try {
      return native();
    } catch (error) {
      const url = imported();
      if (url) return pathOf(url);
      throw error;
    }
  };

  target._load = (specifier: string, parent: Requirer, ...rest: unknown[]): unknown =>
    loader().synchronously(() => {
      const from = urlOfFile(parent?.filename ?? null);
      const mayBeOurs = !parent || isProject(from) || entryFor(specifier) ||
        aliasInPackage(specifier, from);
      const url = mayBeOurs && specifier !== parent?.filename
        ? urlOfFile(target._resolveFilename(specifier, parent, false))
        : "";
      if (isOwn(url)) return importNow(url);
      if (!isProject(url) || !/\.(m?[jt]s|[jt]sx)$/.test(url) || isRequirable(url)) {
        return load.call(target, specifier, parent, ...rest);
      }
      const { instances } = moduleMocks();
      instances.noteImport(from, url);
      examine(url);
      return wholeOf(importNow(instances.urlOf(url)), url);
    });

  target.prototype._compile = function (text, path, format, ...rest): unknown {
    const url = format !== "module" && mayHoist(text, runner) ? urlOfFile(path) : "";
    const hoisted = isProject(url) ? hoistInCommonJs(text, url, runner, hoistedCall) : text;
    return compile.call(this, hoisted, path, format, ...rest);
  };
}

/** Where a `require()` leads, if it leads anywhere. */
export function requireFrom(parent: string, specifier: string): string | undefined {
  try {
    return urlOfFile(builtin("module").createRequire(parent).resolve(specifier));
  } catch {
    return undefined;
  }
}
