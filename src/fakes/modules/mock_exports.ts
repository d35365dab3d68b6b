// Turns what a factory returns into the exports of a mock, which report each change to them.

import { Object, Proxy, Reflect, Set, TypeError } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { type Fields, isObject, isPlain, isReference } from "../../values/kinds.ts";

/** These are asked of any value, by `await`, by interop and by printers. */
const PROBED = /^(then|__esModule|toJSON|\$\$typeof|asymmetricMatch|nodeType)$/;

function watching(onChange: () => void): ProxyHandler<Fields> {
  const notify = (isDone: boolean): boolean => (onChange(), isDone);
  return {
    set: (target, name, value) => notify(Reflect.set(target, name, value)),
    defineProperty: (target, name, descriptor) =>
      notify(Reflect.defineProperty(target, name, descriptor)),
    deleteProperty: (target, name) => notify(Reflect.deleteProperty(target, name)),
  };
}

/**
 * A view of a namespace in which each export stays live until it is replaced. Only a data property
 * can be spied on, so it looks like one.
 */
export function patchableView(namespace: Fields, copy: Fields = {}): Fields {
  const live = new Set<PropertyKey>(
    Reflect.ownKeys(namespace).filter((key) =>
      typeof key === "string" && !Object.hasOwn(copy, key)
    ),
  );
  const refresh = (key: PropertyKey): Fields => {
    try {
      if (live.has(key)) copy[key] = namespace[key];
    } catch {
      // In a cycle of imports, the module has yet to declare it.
      copy[key] = undefined;
    }
    return copy;
  };
  live.forEach(refresh);
  return new Proxy(copy, {
    get: (_, key) => refresh(key)[key],
    getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(refresh(key), key),
    defineProperty(_, key, descriptor): boolean {
      const isRestored = key in namespace && descriptor.value === namespace[key];
      live[isRestored && "value" in descriptor ? "add" : "delete"](key);
      return Reflect.defineProperty(copy, key, descriptor);
    },
  });
}

/** For a `module.exports`: what `require()` gives, and what an import does. No name is missing. */
export function commonJsExports(
  value: unknown,
  onChange: () => void,
): { whole: unknown; exports: Fields } {
  const given: Fields = Object(value);
  // A proxy would hide the private state of an instance from its methods.
  const whole = isObject(value) && isPlain(value) ? new Proxy(given, watching(onChange)) : value;
  const exports = new Proxy(given, {
    ...watching(onChange),
    get: (target, name) => {
      if (name === "default" && !target.__esModule) return whole;
      // A promise cannot be fulfilled with a thenable.
      return name === "then" ? undefined : target[name];
    },
  });
  return { whole, exports };
}

/** What the exports of an ES module's mock need of that mock. */
interface Owner {
  onChange(): void;
  defaultOf(given: Fields): unknown;
  /** The error for reading a name that the factory left out. */
  lacks(name: string): Error;
}

/** For an object of exports. */
export function moduleExports(result: unknown, { onChange, defaultOf, lacks }: Owner): Fields {
  if (!isReference(result)) {
    throw new TypeError(`it returned ${format(result, 80)}. Return an object of exports`);
  }
  // A namespace cannot be spied on, and a function can be only the default export.
  const isFixed = !Object.isExtensible(result) && Object.getPrototypeOf(result) === null;
  const given = typeof result === "function"
    ? { default: result }
    : isFixed
    ? patchableView(result)
    : result;
  /** The default export, and what the factory's object held when that was made. */
  let whole: { value: unknown; from: unknown } | undefined;
  return new Proxy(given, {
    ...watching(() => {
      whole = undefined;
      onChange();
    }),
    get: (target, name) => {
      if (name === "default") {
        const from = target.default;
        if (!whole || whole.from !== from) whole = { value: defaultOf(target), from };
        return whole.value;
      }
      if (name in target || typeof name === "symbol") return Reflect.get(target, name);
      if (!PROBED.test(name)) throw lacks(name);
    },
  });
}
