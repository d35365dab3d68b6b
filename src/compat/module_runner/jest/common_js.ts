// Evaluates a CommonJS module, with its `module` and `require`.

import { dirname, isAbsolute, resolve } from "node:path";
import { builtin } from "../../../fakes/runtime.ts";
import {
  Error,
  JSON,
  live,
  Object,
  Proxy,
  String,
  SyntaxError,
  TypeError,
} from "../../../runtime/globals.ts";
import type { Script } from "../../../runtime/suite.ts";
import type { Callable } from "../../../values/kinds.ts";
import { expect } from "../../jest/mod.ts";
import { functionOf, placeOf } from "../scripts.ts";
import { isInPackage, type Resolved } from "../../../runtime/jest_modules.ts";
import { importDynamically, requireEsm } from "./es_modules.ts";
import { globalsFor, jestFor } from "./jest_object.ts";
import { currentRegistry, type Evaluator, type Registry } from "./registry.ts";
import type { Instance } from "./shared_packages.ts";
import { pathOf } from "./sources.ts";

/** What a module gets as `module`. */
interface CommonModule {
  id: string;
  filename: string;
  path: string;
  exports: unknown;
  loaded: boolean;
  children: CommonModule[];
  readonly parent: unknown;
  readonly paths: string[];
  require?: Callable;
}

const EXPECT_PACKAGE = /[\\/]node_modules[\\/]expect[\\/]build[\\/]index\.js$/;

const { parse } = JSON;
const { getBuiltinModule } = live.process;
const Module = builtin("module");
const { fileURLToPath } = builtin("url");

/** `node:module`, whose `createRequire` leads back to the registry. */
const ownModule = new Proxy(Module, {
  get: (target, key) =>
    key === "createRequire" ? createRequire : target[key as keyof typeof Module],
});

function createRequire(file: string | URL): Callable {
  const path = String(file).startsWith("file:") ? fileURLToPath(file) : String(file);
  if (!isAbsolute(path)) return Module.createRequire(file) as Callable;
  return requireOf(currentRegistry, /[\\/]$/.test(path) ? `${path}noop.js` : path);
}

/** One of Node's modules. */
function builtinFor(name: string): unknown {
  if (/^(node:)?module$/.test(name)) return ownModule;
  if (/^(node:)?process$/.test(name)) return live.process;
  // Node keeps its warning about `punycode` from packages, and Deno does not.
  const { process } = live;
  const { noDeprecation } = process;
  process.noDeprecation = true;
  try {
    return getBuiltinModule(name) ?? Module.createRequire(resolve("noop.js"))(name);
  } finally {
    process.noDeprecation = noDeprecation;
  }
}

function lookupPaths(folder: string): string[] {
  return (Module as unknown as Record<string, Callable>)._nodeModulePaths!(folder) as string[];
}

/** A `module` that has not been evaluated. */
function newModule(registry: Registry, path: string, from: string): CommonModule {
  const parent = from === path ? null : registry.loaded.instances.get(from)?.module ?? null;
  const folder = dirname(path);
  const module = { id: path, filename: path, path: folder, exports: {}, loaded: false };
  return { ...module, children: [], parent, paths: lookupPaths(folder) };
}

function checkName(name: unknown): void {
  if (typeof name === "string" && name) return;
  const error = new TypeError(`Cannot require ${String(name) || '""'}: pass a module's name.`);
  throw Object.assign(error, { code: "ERR_INVALID_ARG_TYPE" });
}

function resolveFrom(registry: Registry, from: string, name: string, paths?: string[]): string {
  checkName(name);
  const { sources } = registry;
  if (!paths || isAbsolute(name)) {
    const found = sources.resolve("require", from, name);
    return found.path ?? found.mock ?? pathOf(found);
  }
  for (const folder of paths) {
    const path = sources.resolveIn(resolve(from, "..", folder), name);
    if (path) return path;
  }
  const error = new Error(`Cannot find module '${name}' in ${paths.join(", ")}`);
  throw Object.assign(error, { code: "MODULE_NOT_FOUND" });
}

/** As in Jest, it can be read, and a write changes nothing. */
function cacheOf({ loaded: { instances } }: Registry): object {
  return new Proxy({}, {
    get: (_, path: string) => instances.get(path)?.module,
    has: (_, path: string) => instances.has(path),
    ownKeys: () => [...instances.keys()],
    getOwnPropertyDescriptor: () => ({ configurable: true, enumerable: true }),
    set: () => true,
    deleteProperty: () => true,
  });
}

function requireOf(registry: () => Registry, from: string, instance?: Instance): Callable {
  const require = (
    name: string,
  ): unknown => (checkName(name), registry().require(from, name, instance));
  require.extensions = Object.create(null);
  require.resolve = Object.assign(
    (name: string, options?: { paths?: string[] }) =>
      resolveFrom(registry(), from, name, options?.paths),
    { paths: (name: string) => Module.createRequire(from).resolve.paths(name) },
  );
  return Object.defineProperties(require, {
    cache: { get: () => cacheOf(registry()), set() {}, enumerable: true },
    main: { get: () => registry().main ?? null, enumerable: true },
  }) as Callable;
}

function compile(registry: Registry, script: Script, path: string): Callable {
  // The function outlasts the file that compiled it.
  const load = (name: string): unknown => importDynamically(currentRegistry(), path, name);
  const { outside } = registry;
  if (!outside) return functionOf(script, load as Callable);
  const code = `(${Object.keys(outside.globals)}) => ${script.code}`;
  const importModuleDynamically = (name: string) => importDynamically(registry, path, name);
  const options = { ...placeOf(script), importModuleDynamically };
  return builtin("vm").runInThisContext(code, options)(...Object.values(outside.globals));
}

/** In Jest that package shares its matchers and its count of assertions with the global `expect`. */
function withOwnExpect(exports: object): object {
  if (typeof exports === "function") return expect;
  return { ...exports, __esModule: true, default: expect, expect };
}

/** Runs the instance's file, which leaves its exports. */
function evaluate(registry: Registry, instance: Instance, found: Resolved): void {
  const { path } = instance;
  const module = instance.module as CommonModule;
  const compiled = path.endsWith(".node")
    ? undefined
    : registry.sources.compile(found, registry.formatOf(found));
  if (!compiled) module.exports = Module.createRequire(path)(path);
  else if (compiled.format === "json") module.exports = parse(compiled.text);
  else {
    let run: Callable;
    try {
      run = compile(registry, compiled.script, path);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      const mend = isInPackage(path) ? "transformIgnorePatterns" : "transform";
      throw new SyntaxError(`Cannot load ${path}: ${error.message}. Check Jest's "${mend}".`);
    }
    if (path === registry.sources.testPath) registry.main ??= module;
    // A package may be taken over by other files, and then requires for the one that is running.
    const owner = instance.offer ? currentRegistry : (): Registry => registry;
    module.require = requireOf(owner, path, instance);
    const jest = jestFor(owner, path, instance);
    run.call(module.exports, module, module.exports, module.require, module.path, path, jest);
    if (EXPECT_PACKAGE.test(path)) module.exports = withOwnExpect(module.exports as object);
  }
  module.loaded = true;
}

/** What a registry is made with. */
export const evaluator: Evaluator = { builtinFor, globalsFor, newModule, evaluate, requireEsm };
