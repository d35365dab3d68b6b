import { Error, Object, Proxy, Reflect, Set } from "../../runtime/globals.ts";

/** What awaiting, printing and module interop ask of any object. */
const PROBES = new Set(
  `then toJSON asymmetricMatch $$typeof nodeType tagName __esModule default _isMockFunction`
    .split(" "),
);

function refuse(name: string): never {
  throw new Error(`Cannot use ${name}: Rhum does not support it. Rewrite the test without it.`);
}

/** Makes reading a member that `object` lacks an error that names it. */
export function closed<T extends object>(name: string, object: T): T {
  const inherited = Object.create(Object.getPrototypeOf(object));
  const get = (target: object, key: string | symbol, receiver: unknown): unknown =>
    typeof key === "symbol" || key in target || PROBES.has(key)
      ? Reflect.get(target, key, receiver)
      : refuse(`${name}.${key}`);
  return Object.setPrototypeOf(object, new Proxy(inherited, { get }));
}

/** Stands in for an export that is not built, so that importing it is harmless and using it is not. */
export function unsupported(name: string): (...args: unknown[]) => never {
  return closed(name, () => refuse(name));
}
