// Calls a compiled module's function with what Vite's output and CommonJS expect.

import { builtin } from "../../../fakes/runtime.ts";
import { Array, Object, Promise, Proxy, Reflect } from "../../../runtime/globals.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { type InlineModule, PARAMETERS, type ProjectStart } from "../../../runtime/vite_modules.ts";
import { type Fields, isReference } from "../../../values/kinds.ts";
import { loadPackage } from "../packages.ts";
import { functionOf } from "../scripts.ts";
import { vitestExports } from "./externals.ts";
import { importMeta } from "./import_meta.ts";

/** What a module gets from its registry. */
interface Host {
  resolve(specifier: string): string;
  request(specifier: string): Promise<Fields>;
  requestLater(specifier: string): Promise<Fields>;
  isTestFile: boolean;
  project: ProjectStart;
}

function defineExport(exports: Fields, name: PropertyKey, get: () => unknown): void {
  Object.defineProperty(exports, name, { get, enumerable: true, configurable: true });
}

function exportAll(exports: Fields, source: unknown): void {
  if (source === exports || !isReference(source)) return;
  if (Array.isArray(source) || source instanceof Promise) return;
  for (const name in source) {
    if (name === "default" || name === "__esModule" || name in exports) continue;
    defineExport(exports, name, () => source[name]);
  }
}

/** The `module` of a compiled module. What it is given becomes both the default and the named exports. */
function commonJsModule(exports: Fields, takesApart: boolean): { exports: unknown } {
  const view: Fields = new Proxy(exports, {
    get: (_, name) => name in exports ? exports[name] : Reflect.get(Object.prototype, name),
    getPrototypeOf: () => Object.prototype,
    set(_, name, value): boolean {
      if (name === "default" && takesApart && value !== view) {
        exportAll(exports, value);
        return Reflect.set(exports, name, value);
      }
      if (!("default" in exports)) exports.default = {};
      const whole = exports.default;
      if (isReference(whole)) whole[name] = value;
      if (name === "default") return true;
      defineExport(exports, name, () => isReference(whole) ? value : undefined);
      return true;
    },
  });
  return {
    get exports(): unknown {
      return view;
    },
    set exports(value) {
      exportAll(exports, value);
      exports.default = value;
    },
  };
}

/** As in Vitest, `require` is the runtime's own, and knows nothing of Vite or of mocks. */
function requireFrom(url: string): unknown {
  const require = builtin("module").createRequire(url);
  return new Proxy(require, {
    apply: (_, __, [name]) => loadPackage(require.resolve(name), () => require(name)),
  });
}

/** Evaluates a module, which fills `exports`. */
export function evaluate(
  { path, script }: InlineModule,
  exports: Fields,
  { resolve, request, requestLater, isTestFile, project }: Host,
): Promise<void> {
  const url = urlOfPath(path.replace("\0", ""));
  const meta = importMeta(url, resolve);
  if (isTestFile) Object.defineProperty(meta, "vitest", { value: vitestExports });
  const module = commonJsModule(exports, project.interopDefault && !path.endsWith(".mjs"));
  const given: Record<typeof PARAMETERS[number], unknown> = {
    __vite_ssr_exports__: exports,
    __vite_ssr_import_meta__: meta,
    __vite_ssr_import__: request,
    __vite_ssr_dynamic_import__: requestLater,
    __vite_ssr_exportAll__: (source: unknown) => exportAll(exports, source),
    __vite_ssr_exportName__: (name: string, get: () => unknown) => defineExport(exports, name, get),
    __filename: meta.filename,
    __dirname: meta.dirname,
    module,
    exports: module.exports,
    require: requireFrom(url),
  };
  return functionOf(script)(...PARAMETERS.map((name) => given[name])) as Promise<void>;
}
