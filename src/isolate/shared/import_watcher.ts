// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import type Module from "node:module";
import { live, Map, Reflect } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { LOADER_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { readCaller } from "./call_stack.ts";

/** The module hooks, which another copy of Rhum may have installed. */
type Resolver = { resolve(specifier: string, parent: string): string };

/**
 * Reports each import as Deno resolves it. Only a `load` hook would change how modules are loaded.
 * A `require()` or `import()` counts for the module whose evaluation led to it, since another
 * importer of the function that holds it may never call that function.
 */
export function watchImports(onImport: (importer: string, url: string) => void): void {
  const modules: typeof Module = live.process.getBuiltinModule("node:module");
  /** Deno asks the hook only once for each folder and specifier that is required. */
  const required = new Map<string, string>();
  let requiring: { key: string; parent: Module } | undefined;
  const onRequire = (url: string): void => {
    const { evaluating, urls } = readCaller();
    onImport(evaluating ?? urls[0] ?? "", url);
  };

  const resolveRequire = (specifier: string, parent: Module): string => {
    if (modules.isBuiltin(specifier)) return specifier;
    return urlOfPath(Reflect.get(modules, "_resolveFilename")(specifier, parent, false));
  };

  const { require } = modules.prototype;
  modules.prototype.require = function (this: Module, specifier: string): unknown {
    const key = `${this.path}\0${specifier}`;
    const known = required.get(key);
    if (known) onRequire(known);
    requiring = known ? undefined : { key, parent: this };
    try {
      return require.call(this, specifier);
    } finally {
      requiring = undefined;
    }
  };

  modules.registerHooks({
    resolve(specifier, context, next) {
      const resolved = next(specifier, context);
      const { parentURL = "", conditions } = context;
      // The hook of module mocks gives no URL where it leaves the resolution to Deno.
      if (!conditions.includes("require")) {
        const url = resolved.url ??
          sharedGlobal<Resolver>(LOADER_KEY)!.resolve(specifier, parentURL);
        const { evaluating, urls } = readCaller();
        onImport(urls[0] === parentURL && evaluating || parentURL, url);
      } else if (requiring) {
        const { key, parent } = requiring;
        requiring = undefined;
        const url = resolved.url ?? resolveRequire(specifier, parent);
        required.set(key, url);
        onRequire(url);
      }
      // Any answer would make require() load an ES module wrongly.
      return conditions.includes("require") ? {} as never : resolved;
    },
  });
}
