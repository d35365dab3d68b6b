import type Module from "node:module";
import type { Caller } from "./call_stack.ts";

/**
 * Reports each import as Deno resolves it. Only a `load` hook would change how modules are loaded.
 * A `require()` or `import()` counts for the module whose evaluation led to it, since another
 * importer of the function that holds it may never call that function.
 */
export function watchImports(
  modules: typeof Module,
  readCaller: () => Caller,
  onImport: (importer: string, url: string) => void,
): void {
  /** Deno asks the hook only once for each folder and specifier that is required. */
  const required = new Map<string, string>();
  let requiring: string | undefined;
  const onRequire = (url: string): void => {
    const { evaluating, urls } = readCaller();
    onImport(evaluating ?? urls[0] ?? "", url);
  };

  const { require } = modules.prototype;
  modules.prototype.require = function (this: Module, specifier: string): unknown {
    const key = `${this.path}\0${specifier}`;
    const known = required.get(key);
    if (known) onRequire(known);
    requiring = known ? undefined : key;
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
      if (!conditions.includes("require")) {
        const { evaluating, urls } = readCaller();
        onImport(urls[0] === parentURL && evaluating || parentURL, resolved.url);
      } else if (requiring) {
        required.set(requiring, resolved.url);
        requiring = undefined;
        onRequire(resolved.url);
      }
      // Any answer would make require() load an ES module wrongly.
      return conditions.includes("require") ? {} as never : resolved;
    },
  });
}
