// Imports the modules that Vitest leaves to the runtime.

import { builtin } from "../../../fakes/runtime.ts";
import {
  globalThis,
  JSON,
  Map,
  Object,
  Promise,
  Proxy,
  Reflect,
  Symbol,
  URL,
} from "../../../runtime/globals.ts";
import { VITEST_EXPORTS_KEY } from "../../../runtime/protocol.ts";
import {
  CLIENT_ID,
  type ExternalModule,
  type ProjectStart,
  VITEST_ID,
} from "../../../runtime/vite_modules.ts";
import { type Fields, isReference } from "../../../values/kinds.ts";
import { unsupported } from "../../api/unsupported.ts";
import { runnerVersion } from "../../options.ts";
import * as vitest from "../../vitest/mod.ts";
import { runningTask } from "../../vitest/tries.ts";
import { loadPackage } from "../packages.ts";
import { homedir } from "./home_folder.ts";
import { viteClient } from "./vite_client.ts";

/** The module `vitest`. */
export const vitestExports: Fields = vitest;

const claimed = new Map<string, Promise<unknown>>();
/** The exports of each claimed module, by its URL. */
const served: Record<string, Fields> = {};

/** The module `vitest/suite`, before Vitest 5. The real one would find no run of Vitest's. */
const suiteExports: Fields = {
  ...Object.fromEntries(
    `createChainable createTaskCollector getBenchFn getBenchOptions getCurrentSuite getFn getHooks
    setFn setHooks`.split(/\s+/).map((name) => [name, unsupported(`${name} of vitest/suite`)]),
  ),
  getCurrentTest: runningTask,
};

/**
 * Has Deno load Rhum's exports under the URLs of Vitest's. Deno keeps a module by its URL, so each
 * package that imports `vitest` later gets these, and no hook stays to slow its loading.
 */
function claim(url: string): Promise<unknown> {
  if (claimed.has(url)) return claimed.get(url)!;
  const modules: Record<string, Fields> = { [url]: vitestExports };
  if (runnerVersion() < 5) modules[new URL("suite.js", url).href] = suiteExports;
  Object.defineProperty(globalThis, Symbol.for(VITEST_EXPORTS_KEY), { value: served });
  Object.assign(served, modules);
  const sourceOf = (asked: string): string =>
    `export const { ${Object.keys(modules[asked]!).join()} } = ` +
    `globalThis[Symbol.for(${JSON.stringify(VITEST_EXPORTS_KEY)})][${JSON.stringify(asked)}];`;
  const hooks = builtin("module").registerHooks({
    load: (asked, context, next) =>
      asked in modules
        ? { format: "module", source: sourceOf(asked), shortCircuit: true }
        : next(asked, context),
  });
  const loaded = Promise.all(Object.keys(modules).map((each) => import(each)));
  claimed.set(url, loaded.finally(() => hooks.deregister()));
  return claimed.get(url)!;
}

/** Lets a CommonJS package's members be imported by name, and unwraps a compiled one's `default`. */
function withInterop(namespace: Fields): Fields {
  const whole = namespace.default;
  const isCompiled = isReference(whole) && "__esModule" in whole;
  const named = isCompiled ? whole : namespace;
  const main = (isCompiled && "default" in whole ? whole.default : whole) as Fields | undefined;
  return new Proxy(named, {
    get: (_, name) => name === "default" ? main : named[name] ?? main?.[name],
    has: (_, name) =>
      name === "default" ? main !== undefined : name in named || isReference(main) && name in main,
  });
}

/** The exports of a package, a built-in module, or one that Rhum supplies. */
export async function importExternal(
  { url, vitestUrl }: ExternalModule,
  { interopDefault }: ProjectStart,
): Promise<Fields> {
  if (url === VITEST_ID) return vitestExports;
  if (url === CLIENT_ID) return viteClient;
  if (vitestUrl) await claim(vitestUrl);
  const isJson = url.endsWith(".json");
  const namespace: Fields = await loadPackage(
    url,
    () => isJson ? import(url, { with: { type: "json" } }) : import(url),
  );
  // Deno's named exports do not follow a change to the default one.
  if (url === "node:os") return withInterop(Object.freeze({ ...namespace, homedir }));
  const isPlain = !interopDefault || url.endsWith(".mjs") || !Reflect.has(namespace, "default");
  return isPlain ? namespace : withInterop(namespace);
}
