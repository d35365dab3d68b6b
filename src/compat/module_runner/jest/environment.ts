// Runs a project's own test environment, on a base class that stands for the isolate.

import {
  Error,
  globalThis,
  JSON,
  live,
  Map,
  Object,
  original,
  Proxy,
  Reflect,
} from "../../../runtime/globals.ts";
import { jest } from "../../jest/mod.ts";
import { runnerVersion } from "../../options.ts";
import type { Environment } from "../../../runtime/jest_modules.ts";
import { evaluator } from "./common_js.ts";
import { importFile } from "./es_modules.ts";
import { Registry } from "./registry.ts";
import type { Sources } from "./sources.ts";

// deno-lint-ignore no-explicit-any
type Untyped = any;

/** What is called on an environment. */
export interface OpenEnvironment {
  exportConditions?(): string[];
  setup?(): unknown;
  teardown?(): unknown;
}

/** In Jest an environment's own module sees Node's, and often copies them over the DOM's. */
const PLATFORM = `AbortController AbortSignal Blob BroadcastChannel crypto CustomEvent DOMException
  Event EventTarget fetch File FormData Headers MessageChannel MessageEvent MessagePort performance
  Request Response structuredClone URL URLSearchParams WebSocket`.split(/\s+/);

function baseClass(
  { path, options, conditions }: Environment,
): new (config: Untyped) => OpenEnvironment {
  // Before Jest 28, a subclass may be compiled into a function that calls this one without `new`.
  function Base(this: Untyped, config: Untyped): void {
    const { testEnvironmentOptions: given = {} } = config?.projectConfig ?? config ?? {};
    const dom = Reflect.get(globalThis, "jsdom");
    const changed = Object.keys(given).filter((name) =>
      JSON.stringify(given[name]) !== JSON.stringify(options[name])
    );
    if (changed.includes("url")) dom?.reconfigure({ url: given.url });
    const other = changed.find((name) => name !== "url" && name !== "customExportConditions");
    if (other && "document" in globalThis) {
      throw new Error(
        `Cannot use the test environment ${path}: it changes "${other}" after the window is open. ` +
          'Set that in "testEnvironmentOptions".',
      );
    }
    Object.assign(this, { global: globalThis, dom, moduleMocker: jest });
    this.window = globalThis;
    this.customExportConditions = conditions;
    this._configuredExportConditions = runnerVersion() < 28
      ? undefined
      : given.customExportConditions;
  }
  Object.assign(Base.prototype, {
    async setup(): Promise<void> {},
    async teardown(): Promise<void> {},
    getVmContext: () => globalThis,
    exportConditions(this: Untyped): string[] {
      return this._configuredExportConditions ?? this.customExportConditions;
    },
  });
  return Base as Untyped;
}

async function loadClass(sources: Sources, Base: object): Promise<Untyped> {
  const { path, base } = sources.plan.environment;
  const platform = Object.fromEntries(PLATFORM.map((name) => [name, original(name)]));
  const global = new Proxy({}, {
    get: (_, name: string) => platform[name] ?? Reflect.get(globalThis, name),
  });
  const named = { default: Base, TestEnvironment: Base };
  const exports = runnerVersion() < 28 ? Base : { __esModule: true, ...named };
  // A package has one file for `require` and one for `import`.
  const modules = new Map([[base, exports], [base.replace(/\.js$/, ".mjs"), exports]]);
  const registry = new Registry(sources, evaluator);
  registry.reset();
  registry.automock = false;
  registry.outside = { modules, globals: { ...platform, global, globalThis: global } };
  const loaded: Untyped = registry.isEsm({ path })
    ? await importFile(registry, path)
    : registry.requireActual({ from: path, name: path, path });
  return loaded.default ?? loaded;
}

/** Constructs the file's environment. */
export async function openEnvironment(sources: Sources): Promise<OpenEnvironment> {
  const { path, base, options, pragmas, config, globalConfig } = sources.plan.environment;
  const Base = baseClass(sources.plan.environment);
  const projectConfig = { ...config, testEnvironmentOptions: { ...options } };
  if (path === base) return new Base(projectConfig);
  const environment = new (await loadClass(sources, Base))(
    runnerVersion() < 28 ? projectConfig : { globalConfig, projectConfig },
    { console: live.console, docblockPragmas: pragmas, testPath: sources.testPath },
  );
  if (!environment.handleTestEvent) return environment;
  throw new Error(`Cannot use the test environment ${path}: Rhum does not call handleTestEvent().`);
}
