// Turns what a factory returns into the exports of a mock, which report each change to them.

import { Object, Proxy, Reflect, TypeError } from "../../runtime/globals.ts";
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
    ? { ...result }
    : result;
  let whole: unknown;
  return new Proxy(given, {
    ...watching(() => {
      whole = undefined;
      onChange();
    }),
    get: (target, name) => {
      if (name === "default") return whole ??= defaultOf(target);
      if (name in target || typeof name === "symbol") return Reflect.get(target, name);
      if (!PROBED.test(name)) throw lacks(name);
    },
  });
}
