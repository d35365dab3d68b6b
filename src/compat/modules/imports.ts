// Gives `import` what it has under Vitest and Jest: CommonJS with any named export.

import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { loader, originalOf, type Request } from "../../fakes/modules/loader.ts";
import { isOwn, isProject } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { type StandIn, standInUrl } from "../../fakes/modules/stand_in.ts";
import { builtin } from "../../fakes/runtime.ts";
import { JSON, Map, Object, Promise, Set } from "../../runtime/globals.ts";
import { realDelay } from "../../runtime/real_timers.ts";
import { type Import, scanImports } from "../../runtime/scan_imports.ts";
import { behindStub } from "../../runtime/stand_ins.ts";
import { type Fields, isReference } from "../../values/kinds.ts";
import { defaultOf, isRequirable, textOf } from "./interop.ts";
import { mayExport } from "./project_graph.ts";
import { aliasInPackage, exists, requireActual, requireFrom, resolveImport } from "./require.ts";
import { examine } from "./rewrites.ts";
import { entryFor } from "./runners.ts";

const standIns = new Map<string, string>();
const scans = new Map<string, Import[]>();
/** How to wait for each module that an `import()` may have asked for. */
const pending = new Map<unknown, () => Promise<unknown> | undefined>();

function importsOf(url: string): Import[] {
  if (!scans.has(url)) scans.set(url, scanImports(textOf(url)).imports);
  return scans.get(url)!;
}

/** Has `importsSettled` wait for work that comes before an `import()`. */
export function track<T>(work: Promise<T>): Promise<T> {
  const tracked = work.finally(() => pending.delete(work));
  pending.set(work, () => tracked);
  return tracked;
}

/** Where an import should go instead. A mocked one is left to the mocks. */
export function redirectImport(request: Request, runner: Runner): string | undefined {
  const { specifier, parent, isJson } = request;
  const entry = entryFor(specifier);
  if (entry) return entry;
  const alias = aliasInPackage(specifier, parent);
  const importer = originalOf(parent);
  const url = (alias ? resolveImport(alias, parent) : fileInPackage(request)) || request.url;
  if (isProject(url)) examine(originalOf(url), runner);
  if (alias && !moduleMocks().find(specifier, url)) return url;
  if (isJson || !isProject(importer) || isOwn(url) || !/^(file|node):/.test(url)) return;

  const mocks = moduleMocks();
  const mock = mocks.find(specifier, url);
  if (url.startsWith("node:")) return mock ? undefined : withInherited(importer, specifier, url);
  const mayBeDynamic = textOf(importer).includes("import(");
  if (mock) return void (mayBeDynamic && pending.set(url, () => mock.running));
  const needsStandIn = !url.endsWith(".json") && isRequirable(url) && exists(url);
  const missing = needsStandIn ? [] : missingNames(importer, specifier, url);
  const elsewhere = url === request.url ? undefined : url;
  if (!needsStandIn && missing.length === 0 && !mayBeDynamic) return elsewhere;
  const instance = mocks.instances.urlOf(url);
  const key = JSON.stringify([parent, specifier, instance]);
  if ((needsStandIn || missing.length > 0) && !standIns.has(key)) {
    mocks.instances.noteImport(importer, url);
    const make = (): StandIn =>
      needsStandIn ? describe(importer, specifier, url) : {
        names: missing,
        real: instance,
        keepsDefault: namesFrom(importer, specifier).includes("default"),
        bind: (assign, real) => assign((name) => real[name]),
      };
    standIns.set(key, standInUrl(specifier, make));
  }
  const target = standIns.get(key) ?? instance;
  if (mayBeDynamic && !isStatic(importer, specifier)) pending.set(target, () => import(target));
  return standIns.get(key) ?? elsewhere;
}

/** The file of a package that `require()` would find, where an import must spell out its name. */
function fileInPackage({ specifier, parent, url }: Request): string | undefined {
  const isSubpath = /^(@[^/]+\/)?\w[^/:]*\/./.test(specifier) && isProject(parent);
  if (isSubpath && !exists(behindStub(url))) return requireFrom(originalOf(parent), specifier);
}

function namesFrom(importer: string, specifier: string): string[] {
  return importsOf(importer).flatMap((each) => each.specifier === specifier && each.names || []);
}

/**
 * Those runners give `undefined` for a name that a module does not export, such as a type that is
 * re-exported without the word `type`. Deno would refuse to link the importer.
 */
function missingNames(importer: string, specifier: string, url: string): string[] {
  // TypeScript itself drops an import that is used only as a type.
  const isDropped = /\.[cm]?tsx?$/.test(importer) && !/\bexport\s*\{/.test(textOf(importer));
  if (!isProject(url) || isDropped) return [];
  const names = new Set(namesFrom(importer, specifier));
  return [...names].filter((name) => name !== "default" && !mayExport(url, name));
}

/** Resolves once the modules that `import()` has asked for, and those that they ask for, have run. */
export async function importsSettled(): Promise<void> {
  do {
    const waits = [...pending.values()];
    pending.clear();
    await Promise.allSettled(waits.map((wait) => wait()));
    await realDelay(0);
  } while (pending.size > 0);
}

/** A stand-in for a built-in, if the importer names a member that it inherits and so does not export. */
function withInherited(importer: string, specifier: string, url: string): string | undefined {
  const names = namesFrom(importer, specifier).filter((name) => name !== "default");
  if (names.length === 0) return;
  const whole = Object(builtin(url.slice("node:".length) as "stream"));
  const inherited = names.filter((name) => name in whole && !Object.hasOwn(whole, name));
  if (inherited.length === 0) return;
  const key = JSON.stringify([url, inherited]);
  if (!standIns.has(key)) {
    const standIn: StandIn = {
      names: ["default", ...new Set(inherited)],
      real: url,
      bind: (assign) => assign((name) => name === "default" ? whole : whole[name]),
    };
    standIns.set(key, standInUrl(specifier, () => standIn));
  }
  return standIns.get(key);
}

function isStatic(importer: string, specifier: string): boolean {
  return importsOf(importer).some((each) => each.specifier === specifier && each.kind === "static");
}

function describe(importer: string, specifier: string, url: string): StandIn {
  const imports = importsOf(importer).filter((each) => each.specifier === specifier);
  const names = new Set(["default", ...imports.flatMap((each) => each.names ?? [])]);
  const isOpen = imports.length === 0 || imports.some((each) => !each.names);
  const isLocal = isProject(url);
  if (isOpen) membersUsedIn(importer, specifier).forEach((name) => names.add(name));
  if (isOpen && (isLocal || !isStatic(importer, specifier)) && !loader().isSynchronous) {
    // Only running the module shows all its names. If that throws, so does the stand-in.
    try {
      Object.keys(Object(requireActual(url))).forEach((name) => names.add(name));
    } catch (error) {
      return { names: [...names], bind: () => Promise.reject(error), isAsync: true };
    }
  }
  return {
    names: [...names],
    // An import of it shows `--no-isolate` which files need what it declares.
    real: isLocal && loader().isSynchronous ? undefined : url,
    bind(assign, real: Fields): void {
      if (!isLocal && !("module.exports" in real)) return assign((name) => real[name]);
      const whole = isLocal ? requireActual(url) : real["module.exports"];
      assign((name) => {
        if (name === "default") return defaultOf(whole);
        return isReference(whole) ? whole[name] : undefined;
      });
    },
  };
}

/** The members that a module reads from its namespace of an import. */
function membersUsedIn(importer: string, specifier: string): string[] {
  const text = textOf(importer);
  const locals = [...text.matchAll(/\*\s*as\s+([\w$]+)\s+from\s*["'](.*?)["']/g)]
    .flatMap(([, local, from]) => from === specifier ? [local] : []);
  return [...text.matchAll(/(?<![\w$.])([\w$]+)\??\.([\w$]+)/g)]
    .flatMap(([, object, name]) => locals.includes(object) ? [name!] : []);
}
