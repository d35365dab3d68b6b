// Says where a value keeps its state. Equality and printing both ask here, so that whatever can
// make two values unequal can also be shown.

import {
  Array,
  ArrayBuffer,
  Date,
  Error,
  Function,
  JSON,
  Map,
  Object,
  Reflect,
  Set,
  String,
  Symbol,
  Uint8Array,
  WeakMap,
} from "../runtime/globals.ts";

/** A function or class of any signature. */
export type Callable = Function;

/** An object read by key. */
export type Fields = Record<PropertyKey, unknown>;

/** The ways in which an object holds state. */
export type Kind =
  | "array"
  | "bytes" // buffers and views of them: see `itemsOf`
  | "map"
  | "set"
  | "error"
  | "scalar" // a built-in that wraps one value: see `scalarOf`
  | "host" // a web object that its getters describe; its own keys are runtime internals
  | "opaque" // state that cannot be read synchronously
  | "iterable"
  | "object";

const { toString, propertyIsEnumerable } = Object.prototype;
const { getTime } = Date.prototype;

const OPAQUE =
  /^(Promise|Weak(Map|Set|Ref)|FinalizationRegistry|Blob|File|CryptoKey|KeyObject|MessagePort|AsyncGenerator|(Readable|Writable|Transform)Stream|WebAssembly\..+)$/;
const SCALAR =
  /^(Date|RegExp|Number|String|Boolean|BigInt|Symbol|URL|URLSearchParams|(Temporal|Intl)\..+)$/;
const HOST = /^(Request|Response|Headers|FormData|URLPattern|AbortSignal|AbortController)$/;

/** Whether a value is an object other than a function. */
export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null;
}

/** Whether a value can hold properties. */
export function isReference(value: unknown): value is Fields {
  return typeof value === "function" || isObject(value);
}

/** Whether `await` would wait for a value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isReference(value) && typeof value.then === "function";
}

/** Whether an object is a literal, or has no prototype. */
export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The `Date` of `[object Date]`. Unlike `instanceof`, it holds while a global is faked. */
export function tagOf(value: object): string {
  return toString.call(value).slice(8, -1);
}

/** The name of an object's class, if it has one. */
export function classNameOf(value: object): string {
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === "string" ? name : "";
}

/** A function's name. A static member may have taken the place of it. */
export function nameOf(fn: Callable): string {
  return typeof fn.name === "string" && fn.name !== "" ? fn.name : "anonymous";
}

/** Whether a value is a class or a built-in constructor: only those have a read-only prototype. */
export function isClass(value: unknown): boolean {
  return typeof value === "function" &&
    Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false;
}

/** Whether a value is a function, and not a class. */
export function isMethod(value: unknown): value is Callable {
  return typeof value === "function" && !isClass(value);
}

/** Whether an object is a collection or record of Immutable.js. */
export function isImmutable(value: Fields): boolean {
  return value["@@__IMMUTABLE_ITERABLE__@@"] === true || value["@@__IMMUTABLE_RECORD__@@"] === true;
}

/** Whether an Immutable.js value bears a mark such as "KEYED" or "ORDERED". */
export function hasImmutableMark(value: Fields, mark: string): boolean {
  return !!value[`@@__IMMUTABLE_${mark}__@@`];
}

/** Whether a value is an error, of any realm. */
export function isError(value: unknown): value is Error {
  return isObject(value) && kindOf(value) === "error";
}

/** Whether a value is a DOM node, real or simulated. */
export function isNode(value: Fields): value is Fields & { isEqualNode(other: unknown): boolean } {
  return typeof value.nodeType === "number" && typeof value.isEqualNode === "function";
}

/** Whether a value is a regular expression, of any realm. */
export function isRegExp(value: unknown): value is RegExp {
  return isObject(value) && tagOf(value) === "RegExp";
}

/** How an object holds its state. */
export function kindOf(value: object): Kind {
  if (Array.isArray(value)) return "array";
  if (isPlain(value)) return Symbol.iterator in value ? "iterable" : "object";
  if (value instanceof Map) return "map";
  if (value instanceof Set) return "set";
  const tag = tagOf(value);
  if (!(value instanceof Object) && (tag === "Map" || tag === "Set")) {
    return tag === "Map" ? "map" : "set";
  }
  if (value instanceof Error || tag === "Error") return "error";
  if (ArrayBuffer.isView(value) || /^(Shared)?ArrayBuffer$/.test(tag)) return "bytes";
  if (OPAQUE.test(tag)) return "opaque";
  if (SCALAR.test(tag)) return "scalar";
  if (HOST.test(tag)) return "host";
  return Symbol.iterator in value ? "iterable" : "object";
}

/** The primitive that a "scalar" wraps. */
export function scalarOf(value: object): unknown {
  const tag = tagOf(value);
  if (tag === "Date") return getTime.call(value);
  if (/^(Number|String|Boolean|BigInt|Symbol)$/.test(tag)) return value.valueOf();
  const { resolvedOptions } = value as Fields;
  if (typeof resolvedOptions === "function") return JSON.stringify(resolvedOptions.call(value));
  return String(value);
}

/** The numbers in "bytes". */
export function itemsOf(value: object): ArrayLike<number | bigint> {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value as ArrayBuffer);
  if (tagOf(value) === "DataView") {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  return value as Uint8Array;
}

/** Own enumerable keys, symbols included. */
export function keysOf(value: object): PropertyKey[] {
  const keys: PropertyKey[] = Object.keys(value);
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (propertyIsEnumerable.call(value, symbol)) keys[keys.length] = symbol;
  }
  return keys;
}

/** Every property that an object has or inherits, except those common to all objects. */
export function membersOf(value: object): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  let owner: object | null = value;
  while (owner !== null && owner !== Object.prototype && owner !== Function.prototype) {
    for (const key of Reflect.ownKeys(owner)) {
      if (!members.has(key)) members.set(key, Object.getOwnPropertyDescriptor(owner, key)!);
    }
    owner = Object.getPrototypeOf(owner);
  }
  return members;
}

const getterCache = new WeakMap<object, { all: string[]; ofPrivate: string[] }>();

/**
 * The getters of an object's class that may show state which its own keys do not: all of them when
 * it has no keys to go by, and otherwise those that read a `#private` field.
 */
export function gettersOf(value: object, hasKeys: boolean): string[] {
  if (isPlain(value)) return [];
  const prototype = Object.getPrototypeOf(value);
  let getters = getterCache.get(prototype);
  if (!getters) {
    getterCache.set(prototype, getters = { all: [], ofPrivate: [] });
    for (const [key, { get }] of membersOf(prototype)) {
      if (!get || typeof key !== "string") continue;
      getters.all.push(key);
      if (String(get).includes(".#")) getters.ofPrivate.push(key);
    }
  }
  return hasKeys ? getters.ofPrivate : getters.all;
}

/** An asymmetric matcher, ours or another library's: it stands in for any value that it accepts. */
export interface AsymmetricMatcher {
  /** Whether it accepts a value. */
  asymmetricMatch(value: unknown): boolean;
}

/** Whether a value is an asymmetric matcher. */
export function isMatcher(value: unknown): value is AsymmetricMatcher {
  return isObject(value) && typeof value.asymmetricMatch === "function";
}
