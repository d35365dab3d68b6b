// The generated module that is imported in place of a replaced one.

import { JSON, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import { LOADER_KEY } from "../../runtime/protocol.ts";
import { type Fields, isObject, isReference } from "../../values/kinds.ts";
import { loader } from "./loader.ts";

/** What a stand-in exports. */
export interface StandIn {
  /** The names whose values `bind` gives. */
  names: readonly string[];
  /** The URL of the real module, if its other exports are kept. */
  real?: string;
  /** Whether its default export is the real module's. */
  keepsDefault?: boolean;
  /** Whether `bind` gives a promise. Only then is there an `await`, which `require()` would refuse. */
  isAsync?: boolean;
  /** Is given its own namespace, unless `require()` has loaded it. */
  onNamespace?(namespace: object): void;
  /** Called as it is evaluated. `assign` sets the bindings, and may be called again later. */
  bind(assign: (valueOf: (name: string) => unknown) => void, real: Fields): unknown;
}

/** Gives the URL of a new stand-in. `describe` is called when Deno loads it. */
export function standInUrl(label: string, describe: () => StandIn): string {
  const module = {
    standIn: undefined as StandIn | undefined,
    source(): string {
      const { names, real, keepsDefault, isAsync, onNamespace } = this.standIn = describe();
      const text = JSON.stringify;
      return [
        ...names.map((name, i) => `let v${i}; export { v${i} as ${text(name)} };`),
        real ? `export * from ${text(real)}; import * as real from ${text(real)};` : "let real;",
        keepsDefault ? `export { default } from ${text(real)};` : "",
        `const { standIn } = globalThis[Symbol.for(${text(LOADER_KEY)})].generatedAt(${
          text(url)
        });`,
        onNamespace && !loader().isSynchronous
          ? `import * as own from ${text(url)}; standIn.onNamespace(own);`
          : "",
        `${isAsync ? "await " : ""}standIn.bind((valueOf) => {`,
        ...names.map((name, i) => `v${i} = valueOf(${text(name)});`),
        "}, real);",
      ].join("\n");
    },
  };
  const url: string = loader().generate(label, module);
  return url;
}

/** Whether a namespace's default export holds its other exports, as in CommonJS. */
export function isCommonJs(real: Fields, url: string): boolean {
  return url.startsWith("node:") || "module.exports" in real;
}

/** A view of such a default export, in which `exports` replace its members. */
export function overlay(whole: unknown, exports: Fields): unknown {
  if (!isReference(whole)) return whole;
  const isGiven = (key: PropertyKey): boolean =>
    Object.hasOwn(exports, key) &&
    // A proxy may not differ from its target in a locked property.
    Object.getOwnPropertyDescriptor(whole, key)?.configurable !== false;
  if (Object.isFrozen(whole) && isObject(whole)) return { ...whole, ...exports };
  const isLocked = (key: PropertyKey): boolean => {
    const { configurable, writable, get } = Object.getOwnPropertyDescriptor(whole, key) ?? {};
    return configurable === false && !writable && !get;
  };
  return new Proxy(whole, {
    get: (target, key) =>
      Object.hasOwn(exports, key) && !isLocked(key) ? exports[key] : target[key],
    set: (target, key, value) => Reflect.set(target, key, value),
    getOwnPropertyDescriptor: (target, key) =>
      Object.getOwnPropertyDescriptor(isGiven(key) ? exports : target, key),
  });
}
