import { builtin } from "../../../fakes/runtime.ts";
import { Error, globalThis, live, Object, Proxy, Reflect, URL } from "../../../runtime/globals.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import { VITEST_ID } from "../../../runtime/vite_modules.ts";
import type { Fields } from "../../../values/kinds.ts";

const isFlag = (name: PropertyKey): boolean => name === "DEV" || name === "PROD" || name === "SSR";
const variables = (): Fields => live.process.env;

/** `import.meta.env`: the environment, in which Vite's flags are booleans. */
export const metaEnv: Fields = new Proxy({}, {
  get: (_, name) => isFlag(name) ? !!variables()[name] : variables()[name],
  set: (_, name, value) => Reflect.set(variables(), name, isFlag(name) ? value ? "1" : "" : value),
  has: (_, name) => name in variables(),
  deleteProperty: (_, name) => Reflect.deleteProperty(variables(), name),
  defineProperty: (_, name, { value }) => Reflect.set(metaEnv, name, value),
  ownKeys: () => Object.keys(variables()),
  getOwnPropertyDescriptor: (_, name) =>
    Object.hasOwn(variables(), name)
      ? { value: metaEnv[name], writable: true, enumerable: true, configurable: true }
      : undefined,
});

/** The part of a Vitest worker's state that its compiled code reads and writes. */
const worker: { metaEnv: Fields; metaDefines?: Fields } = { metaEnv };

/** Makes that state global. */
export function exposeWorkerState(): void {
  Object.defineProperty(globalThis, "__vitest_worker__", {
    value: worker,
    configurable: true,
    writable: true,
  });
}

/** As in Node, a path is not checked, and a package must exist. */
function urlOf(specifier: string, parent: string, resolve: (specifier: string) => string): string {
  if (/^(\.{0,2}\/|[a-z]+:)/.test(specifier)) return new URL(specifier, parent).href;
  const id = resolve(specifier);
  if (id !== specifier) return id.startsWith("node:") ? id : urlOfPath(id);
  if (id === VITEST_ID) return urlOfPath(builtin("module").createRequire(parent).resolve(id));
  const error = new Error(`Cannot find package '${specifier}' imported from ${parent}`);
  throw Object.assign(error, { code: "ERR_MODULE_NOT_FOUND" });
}

/** The `import.meta` of the module at a URL. `resolve` gives the id of what it would import. */
export function importMeta(url: string, resolve: (specifier: string) => string): Fields {
  const filename = builtin("url").fileURLToPath(url);
  const meta: Fields = {
    url,
    filename,
    dirname: filename.replace(/(?<=.)[\\/][^\\/]*$/, ""),
    main: false,
    env: metaEnv,
    resolve: (specifier: string, parent = url) => urlOf(specifier, `${parent}`, resolve),
  };
  for (const [name, value] of Object.entries(worker.metaDefines ?? {})) {
    const keys = name.split(".");
    const last = keys.pop()!;
    keys.reduce((owner, key) => (owner[key] ||= {}) as Fields, meta)[last] = value;
  }
  return meta;
}
