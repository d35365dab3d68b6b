// The mocks that are in force in an isolate, and how `import` and `require` reach them.

import {
  globalThis,
  JSON,
  Map,
  Object,
  Reflect,
  Set,
  Symbol,
  URL,
  WeakMap,
} from "../../runtime/globals.ts";
import { MODULE_MOCKS_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { behindStub } from "../../runtime/stand_ins.ts";
import { MockError } from "../../scope/mock_error.ts";
import { format } from "../../values/format.ts";
import type { Callable, Fields } from "../../values/kinds.ts";
import { builtin } from "../runtime.ts";
import { HoistedFile } from "./hoisting/hoisted_file.ts";
import { Instances, urlOfFile } from "./instances.ts";
import { loader, originalOf, type Request } from "./loader.ts";
import { isOwn, isProject, packageName } from "./module_kinds.ts";
import { type MockDefinition, ModuleMock, runningMock } from "./module_mock.ts";
import { exportsOf, needsOf } from "./module_syntax.ts";
import { type StandIn, standInUrl } from "./stand_in.ts";

type Requirer = { filename: string | null } | undefined;

/** The isolate's module mocks. */
export class ModuleMocks {
  readonly instances: Instances;
  /** The URL of the file whose hoisted statements are running. */
  hoisting?: string;
  /** Under `compat`, runs each import of a rewritten file that gets no mock. */
  aroundImport?: (url: string, load: () => Promise<Fields>) => Promise<Fields>;
  /** The mock behind each stand-in's namespace. */
  readonly #namespaces = new WeakMap<object, ModuleMock>();
  /** Newest first, each with the name of its package, and its stand-in for each importer. */
  #entries: { mock: ModuleMock; name?: string; standIns: Map<string, string> }[] = [];

  /** Loads a path or a built-in, whatever mock there is of it. */
  readonly requireActual: (path: string) => unknown;

  constructor(isLate: boolean) {
    const modules = builtin("module") as unknown as Record<"_load", Callable>;
    this.requireActual = modules._load.bind(modules);
    this.instances = new Instances(isLate);
    loader().use((request) => this.#redirect(request));
    this.#patchRequire();
  }

  /** The mocks in force. */
  get all(): ModuleMock[] {
    return this.#entries.map(({ mock }) => mock);
  }

  /** The exports that can be patched in place of a mock's namespace. Any other object is given back. */
  patchable(object: object): object {
    return this.#namespaces.get(object)?.exports ?? object;
  }

  /** Mocks the module at `url`, until the result is called. */
  add(url: string, definition: MockDefinition): () => void {
    const mock = new ModuleMock(url, definition, this.instances);
    const { specifier, isVirtual, isFallback, sparesImporters } = definition;
    const name = isVirtual ? specifier : packageName(specifier, url);
    this.#entries[isFallback ? "push" : "unshift"]({ mock, name, standIns: new Map() });
    const resume = sparesImporters ? undefined : this.instances.suspendImporters(mock.urls);
    return () => {
      this.#entries = this.#entries.filter((other) => other.mock.definition !== definition);
      resume?.();
    };
  }

  /** Has the mocks that `isStale` picks made anew when next imported. Returns the undo. */
  renew(isStale: (mock: ModuleMock) => boolean): () => void {
    const undos = this.#entries.filter(({ mock }) => isStale(mock)).map((entry) => {
      const before = { ...entry };
      entry.mock = new ModuleMock(before.mock.url, before.mock.definition, this.instances);
      entry.standIns = new Map();
      return () => Object.assign(entry, before);
    });
    return () => undos.forEach((undo) => undo());
  }

  /** The mock that an import gets, if any. */
  find(specifier: string, resolved: string): ModuleMock | undefined {
    if (this.#entries.length === 0) return;
    const url = behindStub(resolved);
    const name = packageName(specifier, url);
    const entry = this.#entries.find((each) =>
      each.mock.url === url ||
      (each.name && each.name === (each.mock.definition.isVirtual ? specifier : name))
    );
    if (!entry) return;
    entry.mock.urls.add(url);
    entry.mock.definition.isImported = true;
    return entry.mock;
  }

  /** Runs the async factories, one by one, since a stand-in must list its exports before it runs. */
  async settle(): Promise<void> {
    for (const { mock } of this.#entries.toReversed()) {
      if (mock.definition.isFallback) continue;
      if (mock.isAsync) mock.start();
      await mock.running;
    }
  }

  /** Called by the prologue of a rewritten file. */
  enterFile(url: string, importHere: HoistedFile["import"]): HoistedFile {
    this.hoisting = url;
    return new HoistedFile(url, importHere, this);
  }

  #redirect({ specifier, parent, url, isJson }: Request): string | undefined {
    if (isOwn(parent) || isOwn(url, specifier)) return;
    this.instances.noteImport(originalOf(parent), url);
    const chains = this.all.filter((mock) => mock.realImports.has(parent));
    const mock = this.find(specifier, url);
    // A `require()` cannot wait for a factory, and is most likely that factory's own.
    if (!mock || chains.includes(mock) || (mock.running && loader().isSynchronous)) {
      const instance = this.instances.urlOf(url);
      for (const { realImports } of chains) realImports.add(instance);
      return instance === url ? undefined : instance;
    }
    if (isJson) {
      const source = (): string => (mock.start(), JSON.stringify(mock.result().default));
      return loader().generate(specifier, { source, isJson });
    }
    const { standIns } = this.#entries.find((entry) => entry.mock === mock)!;
    const key = `${parent} ${specifier}`;
    if (!standIns.has(key)) {
      const describe = (): StandIn => ({
        ...this.#describe(mock, originalOf(parent), specifier),
        onNamespace: (namespace) => this.#namespaces.set(namespace, mock),
      });
      standIns.set(key, standInUrl(specifier, describe));
    }
    return standIns.get(key);
  }

  /** A stand-in has the names that its importer asks for, or a partial mock would fail to link. */
  #describe(mock: ModuleMock, parent: string, specifier: string): StandIn {
    const replaced = mock.definition.replaces?.();
    if (replaced) {
      // The stand-in imports the real module itself, so one that it imports in a cycle is no copy.
      const bind: StandIn["bind"] = (assign, real) => {
        mock.start(() => real);
        mock.bind(assign);
        mock.refresh();
      };
      return { names: replaced, real: this.instances.urlOf(mock.url), bind };
    }
    // Beneath a `require()` this runs while Deno resolves, when no other module may be loaded.
    const isDeferred = loader().isSynchronous;
    if (!isDeferred) mock.start();
    const { exports, running, url, definition } = mock;
    const requireSource = (source: string): Fields => {
      const path = source.startsWith("file:") ? builtin("url").fileURLToPath(source) : source;
      return namespaceOf(this.requireActual(path));
    };
    const needs = needsOf(parent, specifier);
    const keys = Object.keys(exports ?? {});
    const bind: StandIn["bind"] = (assign) => {
      if (isDeferred) mock.start(definition.require ?? requireSource);
      mock.bind(assign);
      const tested = isProject(parent) && [...needs.tested].find((name) => !mock.has(name));
      if (tested) throw mock.lacks(tested, `${parent} tests its value`);
    };
    if (exports && definition.keepsReal) {
      const isOwnValue = (name: string): boolean =>
        name === "default" || "value" in Object.getOwnPropertyDescriptor(exports, name)!;
      return { names: keys.filter(isOwnValue), real: this.instances.urlOf(url), bind };
    }
    const isBuiltIn = url.startsWith("node:");
    const realNames = !needs.isOpen
      ? []
      : isBuiltIn
      ? ["default", ...Object.keys(builtin(url.slice("node:".length) as "fs"))]
      : [...exportsOf(url).keys()].filter((name) => name !== "then");
    const names = [...new Set([...keys, ...needs.names, ...realNames])];
    if (exports && mock.has("default") && !names.includes("default")) names.push("default");
    if (!running) return { names, bind };
    return { names, isAsync: true, bind: (...args) => running.then(() => bind(...args)) };
  }

  #patchRequire(): void {
    const modules = builtin("module") as unknown as Record<"_load" | "_resolveFilename", Callable>;
    const load = modules._load;
    modules._load = (specifier: string, parent: Requirer, ...rest: unknown[]): unknown => {
      const real = (request = specifier): unknown => load.call(modules, request, parent, ...rest);
      // Deno imports a CommonJS module by having it require itself.
      if (this.#entries.length === 0 || !parent || specifier === parent.filename) return real();
      const from = urlOfFile(parent.filename);
      let url: string;
      try {
        url = urlOfFile(modules._resolveFilename(specifier, parent, false));
      } catch {
        // A mock may stand for a module that does not exist. If none does, loading reports it.
        url = from && specifier.startsWith(".") ? new URL(specifier, from).href : "";
      }
      const mock = isOwn(from) ? undefined : this.find(specifier, url);
      if (!mock) return real();
      this.instances.noteImport(from, url);
      if (mock.running && (runningMock() || mock.realImports.size > 0 || !mock.isAsync)) {
        return real();
      }
      mock.start(
        mock.definition.require ?? ((source) => {
          const value = real(
            source === mock.url ? specifier : builtin("url").fileURLToPath(source),
          );
          return namespaceOf(value);
        }),
      );
      if (!mock.running) return mock.required();
      throw mock.definition.report(
        new MockError(
          `Cannot require ${format(specifier)}: its mock's async factory has not ended. ` +
            "Make the factory synchronous, or await an import() of the module first.",
        ),
      );
    };
  }
}

/** What `import` would give for a value that `require` gave. */
export function namespaceOf(value: unknown): Fields {
  const fields: Fields = Object(value);
  if (fields[Symbol.toStringTag] === "Module" || fields.__esModule) return fields;
  return { ...fields, "default": value, "module.exports": value };
}

/**
 * The isolate's module mocks. The first call installs the hooks.
 * @param isLate Whether the test file's imports may have been loaded by now.
 */
export function moduleMocks(isLate = true): ModuleMocks {
  const key = Symbol.for(MODULE_MOCKS_KEY);
  if (!sharedGlobal(MODULE_MOCKS_KEY)) Reflect.set(globalThis, key, new ModuleMocks(isLate));
  return sharedGlobal(MODULE_MOCKS_KEY)!;
}
