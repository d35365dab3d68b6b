// The rules of equality, one level at a time. equal.ts walks them, so nothing here recurses.

import { Array, live, Map, Object, Set, String, Symbol } from "../runtime/globals.ts";
import {
  type Callable,
  type Fields,
  gettersOf,
  hasImmutableMark,
  isImmutable,
  isNode,
  isObject,
  isPlain,
  isReference,
  itemsOf,
  keysOf,
  type Kind,
  kindOf,
  scalarOf,
  tagOf,
} from "./kinds.ts";
import { type Comparison, MISSING, type Mode } from "./pair.ts";
import { pairUp } from "./pairing.ts";
import { isSealed, platformClassOf, readQuietly } from "./platform.ts";

const { propertyIsEnumerable } = Object.prototype;

/** Starts comparing two objects that are not the same one. */
export function compare(a: Fields, b: Fields, mode: Mode): Comparison | boolean {
  if (isNode(a) && isNode(b)) return a.isEqualNode(b);
  const kind = kindOf(b);
  if ((kind === "object" || kind === "iterable") && isSealed(b)) return false;
  if (mode === "subset" && kind === "object") return compareSubset(a, b);
  if (!isAlike(a, b, kind, mode)) return false;
  if (kind === "iterable" && isImmutable(a) && isImmutable(b)) return compareImmutables(a, b);
  switch (kind) {
    case "opaque":
      return false;
    case "scalar": {
      const [x, y] = [scalarOf(a), scalarOf(b)];
      // As in Jest, an invalid date equals nothing.
      const isSame = tagOf(a) === "Date" ? x === y : Object.is(x, y);
      return isSame && compareKeys(a, b, Object.keys(a), Object.keys(b), mode);
    }
    case "bytes":
      return compareBytes(a, b, mode);
    case "array":
      if (a.length !== b.length) return false;
      if (Object.getPrototypeOf(b) !== Array.prototype) break;
      return compareKeys(a, b, keysOf(a), keysOf(b), mode);
    case "object":
      if (isPlain(a) || isPlain(b)) return compareKeys(a, b, keysOf(a), keysOf(b), mode);
  }
  return compareInstances(a, b, kind, mode);
}

/** Whether two objects are of a sort that can be equal at all. */
export function isAlike(a: object, b: object, kind: Kind, mode: Mode): boolean {
  if (kindOf(a) !== kind) return false;
  const [ofA, ofB] = [Object.getPrototypeOf(a), Object.getPrototypeOf(b)];
  if (kind === "array" || (ofA === ofB && ofA === Object.prototype)) return true;
  if (tagOf(a) !== tagOf(b)) return false;
  const ignoresClass = mode !== "strict" && ["object", "scalar", "bytes"].includes(kind);
  const [x, y] = [ofA?.constructor, ofB?.constructor];
  // A faked Date is a class of its own, and must still equal a real one.
  if (ignoresClass || x === y || tagOf(a) === "Date") return true;
  // Each realm, such as one of `node:vm`, has built-in classes of its own.
  return isBuiltIn(x) && isBuiltIn(y) && x.name === y.name;
}

function isBuiltIn(type: unknown): boolean {
  return typeof type === "function" && /\{\s*\[native code\]\s*\}$/.test(String(type));
}

/** Two collections of one class. Their own fields record how they were built, and do not count. */
function compareImmutables(a: Fields, b: Fields): Comparison {
  const has = (mark: string): boolean => hasImmutableMark(b, mark);
  if (has("ORDERED") || !(has("KEYED") || has("SET"))) {
    return compareIterations(a as never, b as never);
  }
  return pairUp(Array.from(a as never), Array.from(b as never));
}

function* compareKeys(
  a: Fields,
  b: Fields,
  keysOfA: PropertyKey[],
  keysOfB: PropertyKey[],
  mode: Mode,
): Comparison {
  const absent = mode === "strict" || mode === "keyed" ? MISSING : undefined;
  let shared = 0;
  for (let i = 0; i < keysOfA.length; i++) {
    const key = keysOfA[i]!;
    const isShared = key === keysOfB[i] || propertyIsEnumerable.call(b, key);
    if (isShared) shared++;
    const actual = a[key];
    const expected = isShared ? b[key] : absent;
    if (!Object.is(actual, expected)) yield { actual, expected, via: "key", key };
  }
  if (shared === keysOfB.length) return true;
  for (const key of keysOfB) {
    if (propertyIsEnumerable.call(a, key)) continue;
    yield { actual: absent, expected: b[key], via: "key", key };
  }
  return true;
}

function* compareSubset(a: Fields, b: Fields): Comparison {
  const keys = keysOf(b);
  const platform = platformClassOf(b);
  if (platform) yield* compareGetters(a, b, platform.getters);
  for (const key of keys) {
    const has = key in a && (!(key in Object.prototype) || a[key] !== ({} as Fields)[key]);
    yield { actual: has ? a[key] : MISSING, expected: b[key], via: "key", key };
  }
  return yield* compareGetters(a, b, otherGettersOf(b, keys.length > 0));
}

function* compareBytes(a: Fields, b: Fields, mode: Mode): Comparison {
  const [x, y] = [itemsOf(a), itemsOf(b)];
  if (x.length !== y.length) return false;
  const key = indexOfDifference(x, y);
  if (key >= 0) yield { actual: x[key], expected: y[key], via: "key", key };
  // Finding a buffer's own fields means listing each index too, which only a small one can afford.
  return x.length > 10_000 || (yield* compareKeys(a, b, Object.keys(a), Object.keys(b), mode));
}

function indexOfDifference(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return i;
  return -1;
}

function* compareInstances(a: Fields, b: Fields, kind: Kind, mode: Mode): Comparison {
  // These come first, so that a difference is found under its public name.
  const platform = platformClassOf(b);
  if (platform) yield* comparePlatform(a, b, platform.getters);
  if (kind === "map" || kind === "set") {
    if (!(yield* compareCollections(a as never, b as never))) return false;
  } else if (kind === "error") {
    for (const key of new Set(["name", "message", ...hiddenKeysOf(a), ...hiddenKeysOf(b)])) {
      yield { actual: a[key], expected: b[key], via: "key", key };
    }
  } else if (kind !== "array" && canIterate(a) && canIterate(b)) {
    yield* compareIterations(a as never, b as never);
  }

  // The runtime keeps the internal state of its classes under symbol keys.
  const isHost = kind === "host" || a instanceof live.DOMException;
  const keysOfA = isHost ? Object.keys(a) : keysOf(a);
  const keysOfB = isHost ? Object.keys(b) : keysOf(b);
  yield* compareKeys(a, b, keysOfA, keysOfB, mode);
  // The keys that such a Proxy lists are no guide to its state.
  const isProxy = kind === "iterable" && !canIterate(b);
  const hasKeys = (keysOfA.length > 0 && !isProxy) || kind === "error";
  return yield* compareGetters(a, b, otherGettersOf(b, hasKeys).filter((key) => key in a));
}

/** A Proxy, such as happy-dom's style, may claim to have every key. */
function canIterate(value: Fields): boolean {
  return typeof value[Symbol.iterator] === "function";
}

function* comparePlatform(a: Fields, b: Fields, getters: readonly string[]): Comparison {
  yield* compareGetters(a, b, getters);
  // No getter of a computed style gives its custom properties.
  if (typeof b.getPropertyValue !== "function") return true;
  for (const key of Array.from(b as unknown as ArrayLike<string>)) {
    const [actual, expected] = [a, b].map((style) => (style.getPropertyValue as Callable)(key));
    yield { actual, expected, via: "key", key };
  }
  return true;
}

/** The getters to compare, besides those of a platform class. */
function otherGettersOf(value: object, hasKeys: boolean): string[] {
  const platform = platformClassOf(value);
  const getters = gettersOf(value, hasKeys);
  return platform ? getters.filter((key) => !platform.members.has(key)) : getters;
}

/** An error's fields that are not enumerable, such as `cause`. `stack` is ignored. */
function hiddenKeysOf(error: object): string[] {
  return Object.getOwnPropertyNames(error)
    .filter((key) => key !== "stack" && !propertyIsEnumerable.call(error, key));
}

function* compareCollections(
  a: Map<unknown, unknown> | Set<unknown>,
  b: Map<unknown, unknown> | Set<unknown>,
): Comparison {
  if (a.size !== b.size) return false;
  if (!("get" in a && "get" in b) || kindOf(a) === "set") {
    return yield* pairUp(
      [...a].filter((item) => !b.has(item)),
      [...b].filter((item) => !a.has(item)),
    );
  }
  const isSettled = (key: unknown): boolean => !isObject(key) && a.has(key) && b.has(key);
  for (const [key, expected] of b) {
    if (isSettled(key)) yield { actual: a.get(key), expected, via: "entry", key };
  }
  const rest = (map: Map<unknown, unknown>): unknown[] =>
    [...map].filter(([key]) => !isSettled(key));
  return yield* pairUp(rest(a), rest(b));
}

function* compareIterations(a: Iterable<unknown>, b: Iterable<unknown>): Comparison {
  const [ofA, ofB] = [a[Symbol.iterator](), b[Symbol.iterator]()];
  for (let key = 0;; key++) {
    const [x, y] = [ofA.next(), ofB.next()];
    if (x.done && y.done) return true;
    const [actual, expected] = [x.done ? MISSING : x.value, y.done ? MISSING : y.value];
    yield { actual, expected, via: "item", key };
  }
}

function* compareGetters(a: Fields, b: Fields, keys: readonly string[]): Comparison {
  for (const key of keys) {
    // Every object of another realm inherits this one.
    if (key === "__proto__") continue;
    const [expected, actual, again] = [read(b, key), read(a, key), read(b, key)];
    const stability = stabilityOf(expected, again, 4);
    if (stability === "volatile") continue;
    yield { actual, expected, via: stability === "computed" ? "computed" : "key", key };
  }
  return true;
}

function read(object: Fields, key: string): unknown {
  try {
    return readQuietly(object, key);
  } catch (error) {
    return error;
  }
}

/** Classifies a getter by two reads. A volatile one, such as a clock, is not compared. */
function stabilityOf(x: unknown, y: unknown, depth: number): "stable" | "computed" | "volatile" {
  if (Object.is(x, y)) return "stable";
  if (!isObject(x) || !isReference(y) || kindOf(x) === "opaque") return "volatile";
  if (kindOf(x) === "scalar") return Object.is(scalarOf(x), scalarOf(y)) ? "stable" : "volatile";
  if (x instanceof Map || x instanceof Set) {
    return stabilityOf([...x], Array.from(y as unknown as Iterable<unknown>), depth);
  }
  const isCopy = depth > 0 && (Array.isArray(x) || isPlain(x)) &&
    keysOf(x).every((key) => stabilityOf(x[key], y[key], depth - 1) === "stable");
  return isCopy ? "stable" : "computed";
}
