import { builtin } from "../../../fakes/runtime.ts";
import { globalThis, live, Object, Proxy, Reflect, URL } from "../../../runtime/globals.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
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

/** As in Node, a path is not checked, and Vite's aliases do not apply. */
function resolveFrom(parent: string, specifier: string): string {
  if (/^(\.{0,2}\/|[a-z]+:)/.test(specifier)) return new URL(specifier, parent).href;
  if (builtin("module").isBuiltin(specifier)) return `node:${specifier}`;
  return urlOfPath(builtin("module").createRequire(parent).resolve(specifier));
}

/** The `import.meta` of the module at a URL. */
export function importMeta(url: string): Fields {
  const filename = builtin("url").fileURLToPath(url);
  const meta: Fields = {
    url,
    filename,
    dirname: filename.replace(/(?<=.)[\\/][^\\/]*$/, ""),
    main: false,
    env: metaEnv,
    resolve: (specifier: string, parent = url) => resolveFrom(`${parent}`, specifier),
  };
  for (const [name, value] of Object.entries(worker.metaDefines ?? {})) {
    const keys = name.split(".");
    const last = keys.pop()!;
    keys.reduce((owner, key) => (owner[key] ||= {}) as Fields, meta)[last] = value;
  }
  return meta;
}
