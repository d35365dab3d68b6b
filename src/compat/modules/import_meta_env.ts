import { Deno, live, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import type { Fields } from "../../values/kinds.ts";

const isFlag = (name: string): boolean => /^(DEV|PROD|SSR)$/.test(name);

/** Vitest's `import.meta.env`: the environment with Vite's defaults, where a flag is "1" or "". */
export function importMetaEnv(hasDom: boolean): Fields {
  const defaults: Fields = { MODE: "test", BASE_URL: "/", DEV: true, PROD: false, SSR: !hasDom };
  const env = (): Record<string, unknown> => live.process.env;
  const read = (name: string | symbol): unknown => {
    if (typeof name === "symbol") return;
    const mayRead = Deno.permissions.querySync({ name: "env", variable: name }).state === "granted";
    const value = mayRead || !Object.hasOwn(defaults, name) ? env()[name] : undefined;
    if (value === undefined) return defaults[name];
    return isFlag(name) ? value !== "" : value;
  };
  return new Proxy({}, {
    get: (_, name) => read(name),
    has: (_, name) => read(name) !== undefined,
    set: (_, name: string, value) =>
      Reflect.set(env(), name, isFlag(name) ? (value ? "1" : "") : value),
    deleteProperty: (_, name) => Reflect.deleteProperty(env(), name),
    ownKeys: () => Object.keys({ ...defaults, ...env() }),
    getOwnPropertyDescriptor(_, name): PropertyDescriptor | undefined {
      const value = read(name);
      if (value !== undefined) {
        return { value, writable: true, enumerable: true, configurable: true };
      }
    },
  });
}
