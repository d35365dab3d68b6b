// Imports the modules that Vitest leaves to the runtime.

import { builtin } from "../../../fakes/runtime.ts";
import { globalThis, JSON, Map, Object, Proxy, Reflect, Symbol } from "../../../runtime/globals.ts";
import { VITEST_EXPORTS_KEY } from "../../../runtime/protocol.ts";
import {
  CLIENT_ID,
  type ExternalModule,
  type ProjectStart,
  VITEST_ID,
} from "../../../runtime/vite_modules.ts";
import { type Fields, isReference } from "../../../values/kinds.ts";
import * as vitest from "../../vitest/mod.ts";
import { loadPackage } from "../packages.ts";
import { viteClient } from "./vite_client.ts";

/** The module `vitest`. */
export const vitestExports: Fields = vitest;

const claimed = new Map<string, Promise<unknown>>();

/**
 * Has Deno load Rhum's exports under the URL of Vitest's. Deno keeps a module by its URL, so each
 * package that imports `vitest` later gets these, and no hook stays to slow its loading.
 */
function claim(url: string): Promise<unknown> {
  if (claimed.has(url)) return claimed.get(url)!;
  Object.defineProperty(globalThis, Symbol.for(VITEST_EXPORTS_KEY), { value: vitestExports });
  const source = `export const { ${Object.keys(vitestExports).join()} } = ` +
    `globalThis[Symbol.for(${JSON.stringify(VITEST_EXPORTS_KEY)})];`;
  const hooks = builtin("module").registerHooks({
    load: (asked, context, next) =>
      asked === url ? { format: "module", source, shortCircuit: true } : next(asked, context),
  });
  claimed.set(url, import(url).finally(() => hooks.deregister()));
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
  const isPlain = !interopDefault || url.endsWith(".mjs") || !Reflect.has(namespace, "default");
  return isPlain ? namespace : withInterop(namespace);
}
