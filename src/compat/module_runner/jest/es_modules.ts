// Jest's ES modules. As in Jest they are V8's own, so a missing export is an error when they are linked.

import type { Module, SourceTextModule } from "node:vm";
import { dirname } from "node:path";
import { builtin } from "../../../fakes/runtime.ts";
import { Error, Object, Promise, Set, String, SyntaxError, URL } from "../../../runtime/globals.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { isThenable } from "../../../values/kinds.ts";
import { placeOf } from "../scripts.ts";
import { globalsFor, jestFor } from "./jest_object.ts";
import type { Request } from "./mock_choices.ts";
import type { Registry } from "./registry.ts";
import { pathOf } from "./sources.ts";

/** An entry of the registry. */
interface EsModule {
  module: Module;
  /** Set until its imports have been found. */
  unlinked?: { path: string; needs?: EsModule[] };
  evaluation?: Promise<void>;
}

/** The members that Node's types leave out. */
type Linkable = SourceTextModule & {
  moduleRequests: { specifier: string }[];
  linkRequests(modules: Module[]): void;
  instantiate(): void;
};

/** Code without a match has no `import()`. */
const MAY_IMPORT = /\bimport\s*[(/]|\b(eval|Function)\s*\(/;

const vm = builtin("vm");
const { fileURLToPath } = builtin("url");

function synthetic(identifier: string, exports: Record<string, unknown>): EsModule {
  const names = Object.keys(exports);
  const module = new vm.SyntheticModule(names, () => {
    for (const name of names) module.setExport(name, exports[name]);
  }, { identifier });
  return { module };
}

/** A CommonJS module's own properties are its named exports, or else those of them that are `lexed`. */
function fromCommonJs(path: string, exports: unknown, lexed?: string[]): EsModule {
  const named: Record<string, unknown> = {};
  const names = path.endsWith(".json") || Object(exports) !== exports
    ? []
    : Object.getOwnPropertyNames(exports);
  for (const name of names) {
    const { enumerable } = Object.getOwnPropertyDescriptor(exports, name)!;
    if (!(lexed?.includes(name) ?? (enumerable || name === "__esModule"))) continue;
    try {
      named[name] = (exports as typeof named)[name];
    } catch {
      // As in Node, a getter that throws leaves its export undefined.
      named[name] = undefined;
    }
  }
  return synthetic(path, { ...named, default: exports });
}

function fromSource(registry: Registry, request: Request, suffix: string): EsModule {
  const { sources } = registry;
  const path = request.path!;
  const compiled = sources.compile(request, "esm");
  if (compiled.format === "json") throw new Error(`Cannot import ${path} as JavaScript.`);
  const { filename, lineOffset } = placeOf(compiled.script);
  const resolve = (name: string): string => {
    const found = sources.resolve("import", path, name);
    if (found.isCore) return `node:${name.replace(/^node:/, "")}`;
    return !found.path && name.startsWith(".") ? new URL(name, url).href : urlOfPath(pathOf(found));
  };
  const url = urlOfPath(path) + suffix;
  try {
    const module = new vm.SourceTextModule(compiled.script.code, {
      identifier: filename,
      lineOffset,
      initializeImportMeta: (meta) =>
        void Object.assign(meta, {
          url,
          filename: path,
          dirname: dirname(path),
          main: path === sources.testPath,
          resolve,
          jest: jestFor(() => registry, path),
        }),
      // Deno keeps a module for ever once it has this callback.
      ...MAY_IMPORT.test(compiled.script.code) && {
        importModuleDynamically: (name: string) => importDynamically(registry, path, name),
      },
    });
    return { module, unlinked: { path } };
  } catch (error) {
    throw new SyntaxError(`Cannot load ${path}: ${(error as Error).message}.`);
  }
}

function once(registry: Registry, key: string, make: () => EsModule): EsModule {
  const { esModules } = registry.loaded;
  return (esModules.get(key) ?? esModules.set(key, make()).get(key)) as EsModule;
}

function findActual(registry: Registry, request: Request, suffix = ""): EsModule {
  const path = pathOf(request);
  return once(registry, path + suffix, () => {
    if (!request.isCore && !registry.outside?.modules.has(path) && registry.isEsm(request)) {
      return fromSource(registry, request, suffix);
    }
    // A mock for `require` reaches an import of CommonJS too.
    return fromCommonJs(
      path,
      request.isCore ? registry.requireActual(request) : registry.require(request.from, path),
      registry.outside ? undefined : registry.sources.namedExports(request),
    );
  });
}

function find(registry: Registry, from: string, specifier: string): EsModule | Promise<EsModule> {
  if (specifier === "@jest/globals") {
    return synthetic(specifier, { ...globalsFor(() => registry, from) });
  }
  const [, bare, suffix] = /^(.[^?#]*)(.*)$/s.exec(specifier)!;
  const choices = registry.choices.import;
  const request = choices.request(from, bare!.startsWith("file:") ? fileURLToPath(bare!) : bare!);
  if (!choices.isMocked(request)) return findActual(registry, request, suffix);
  return registry.mockOnce("import", request, () => {
    const factory = choices.factoryOf(request);
    const path = factory ? undefined : registry.sources.manualMockOf(request);
    if (path) return findActual(registry, { from, name: path, path });
    if (!factory && !registry.isEsm(request)) return findActual(registry, request);
    const exports = factory ? factory() : registry.generateMock(request);
    const make = (made: unknown): EsModule => synthetic(specifier, { ...made as object });
    return isThenable(exports) ? Promise.resolve(exports).then(make) : make(exports);
  });
}

/**
 * Finds the imports of `first`, at any depth, and links them. If a factory has yet to end, it gives
 * that promise instead, and must be called again after it.
 */
function link(registry: Registry, first: EsModule): Promise<unknown> | undefined {
  const reach = new Set([first]);
  for (const { module, unlinked } of reach) {
    if (!unlinked) continue;
    const needs = unlinked.needs ??= [];
    for (const [i, { specifier }] of (module as Linkable).moduleRequests.entries()) {
      const needed = needs[i] ?? find(registry, unlinked.path, specifier);
      if (needed instanceof Promise) return needed.then((made) => needs[i] ??= made);
      reach.add(needs[i] = needed);
    }
  }
  for (const each of reach) {
    const needs = each.unlinked?.needs;
    if (needs) (each.module as Linkable).linkRequests(needs.map(({ module }) => module));
    each.unlinked = undefined;
  }
  if (first.module.status === "unlinked") (first.module as Linkable).instantiate();
}

async function run(registry: Registry, entry: EsModule): Promise<Module> {
  for (let waiting; (waiting = link(registry, entry));) await waiting;
  // An `import()` may be called while its target is being evaluated.
  await undefined;
  await (entry.evaluation ??= entry.module.evaluate());
  return entry.module;
}

/** Evaluates a test file or a set-up file. */
export async function importFile(registry: Registry, path: string): Promise<object> {
  return (await run(registry, findActual(registry, { from: path, name: path, path }))).namespace;
}

/** What `import()` does. */
export async function importDynamically(
  registry: Registry,
  from: string,
  name: string,
): Promise<Module> {
  if (!registry.sources.plan.hasEsm && !registry.outside) {
    const message =
      `Cannot import "${name}": Jest needs --experimental-vm-modules for an import() ` +
      "that its transformer has left. Add that to NODE_OPTIONS in the test script.";
    throw Object.assign(new Error(message), {
      code: "ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING_FLAG",
    });
  }
  return await run(registry, await find(registry, from, String(name)));
}

/** What `require` gives for an ES module. */
export function requireEsm(registry: Registry, request: Request): unknown {
  const refuse = (reason: string): never => {
    const error = new Error(`Must use import to load ES Module: ${request.path}${reason}`);
    throw Object.assign(error, { code: "ERR_REQUIRE_ESM" });
  };
  if (!registry.sources.plan.canRequireEsm && !registry.outside) refuse("");
  const entry = findActual(registry, request);
  if (link(registry, entry)) refuse(", since it needs an async factory.");
  const { module } = entry;
  if (module.status === "linked") (entry.evaluation = module.evaluate()).catch(() => {});
  if (module.status === "errored") throw module.error;
  if (module.status !== "evaluated") refuse(", since it is in a cycle or has a top-level await.");
  const namespace = module.namespace as Record<string, unknown>;
  if ("module.exports" in namespace) return namespace["module.exports"];
  return "default" in namespace ? { __esModule: true, ...namespace } : namespace;
}
