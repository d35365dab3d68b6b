import {
  Array,
  Error,
  live,
  Map,
  Object,
  Reflect,
  Set,
  String,
  structuredClone,
  Symbol,
  URL,
  URLSearchParams,
} from "../../runtime/globals.ts";
import {
  type Fields,
  gettersOf,
  isImmutable,
  isMatcher,
  isObject,
  type Kind,
  kindOf,
  tagOf,
} from "../../values/kinds.ts";

/** How many getters are followed in a row: `vector.negated.negated…` has no end. */
const MAX_GETTERS = 4;

/**
 * Copies a value at any depth, with its classes and cycles. Private fields cannot be copied, so the
 * copy stores their getters' values. Objects with only internal state are shared, not copied.
 */
export function deepCopy<T>(root: T): T {
  const copies = new Map<object, object>();
  const unfilled: [source: Fields, copy: object, kind: Kind, getters: number][] = [];

  const copyOf = (source: unknown, getters: number): unknown => {
    if (!isObject(source) || getters > MAX_GETTERS) return source;
    const known = copies.get(source);
    if (known) return known;
    const kind = kindOf(source);
    const copy = shellOf(source, kind);
    if (!copy) return source;
    copies.set(source, Object.setPrototypeOf(copy, Object.getPrototypeOf(source)));
    unfilled[unfilled.length] = [source, copy, kind, getters];
    return copy;
  };

  const result = copyOf(root, 0);
  for (let i = 0; i < unfilled.length; i++) {
    const [source, copy, kind, getters] = unfilled[i]!;
    const inner = (value: unknown): unknown => copyOf(value, getters);
    if (kind === "map" || kind === "set") fillCollection(source as never, copy, kind, inner);
    else if (kind === "scalar" || kind === "bytes" || kind === "host") continue;

    const keys = Reflect.ownKeys(source);
    for (const key of keys) {
      const { enumerable, get, value } = Object.getOwnPropertyDescriptor(source, key)!;
      if (kind === "array" && key === "length") continue;
      if (get) define(copy, key, () => copyOf(source[key], getters + 1), enumerable);
      else define(copy, key, () => inner(value), enumerable);
    }
    for (const key of gettersOf(source, keys.length > 0 || kind === "map" || kind === "set")) {
      if (!Object.hasOwn(copy, key)) define(copy, key, () => copyOf(source[key], getters + 1));
    }
    // An iterator that reads a private field would throw on the copy.
    const iterate = source[Symbol.iterator];
    if (kind === "iterable" && (keys.length === 0 || String(iterate).includes(".#"))) {
      const items = Array.from(source as unknown as Iterable<unknown>, inner);
      define(copy, Symbol.iterator, () => () => items.values());
    }
  }
  return result as T;
}

/** An object with the source's built-in state and none of its properties, if it can be copied. */
function shellOf(source: Fields, kind: Kind): object | undefined {
  const given = source as never;
  switch (kind) {
    case "array":
      return new Array(source.length as number);
    case "map":
      return new Map();
    case "set":
      return new Set();
    case "error":
      return source instanceof live.DOMException ? undefined : new Error();
    case "bytes":
      return structuredClone(source);
    case "opaque":
      return;
    case "object":
    case "iterable": {
      const isShared = isMatcher(source) || isImmutable(source) ||
        source instanceof live.EventTarget ||
        source instanceof live.Event || (kind === "iterable" && typeof source.next === "function");
      return isShared ? undefined : {};
    }
  }
  switch (tagOf(source)) {
    case "Date":
      return structuredClone(source);
    case "URL":
      return new URL(given);
    case "URLSearchParams":
      return new URLSearchParams(given);
    case "Headers":
      return new live.Headers(given);
    case "FormData": {
      const form = new live.FormData();
      for (const [name, value] of given as FormData) form.append(name, value);
      return form;
    }
  }
}

function fillCollection(
  source: Map<unknown, unknown>,
  copy: object,
  kind: Kind,
  inner: (value: unknown) => unknown,
): void {
  // A subclass's own methods may need state that the copy lacks.
  if (kind === "set") Set.prototype.forEach.call(source, (x) => add.call(copy, inner(x)));
  else Map.prototype.forEach.call(source, (x, key) => set.call(copy, inner(key), inner(x)));
}

const { add } = Set.prototype;
const { set } = Map.prototype;

function define(copy: object, key: PropertyKey, read: () => unknown, enumerable = false): void {
  try {
    Object.defineProperty(copy, key, {
      value: read(),
      enumerable,
      writable: true,
      configurable: true,
    });
  } catch {
    // A getter that throws has nothing to copy.
  }
}
