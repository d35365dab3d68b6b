// The objects of the web platform, whose state is in the browser or the runtime, behind getters.

import {
  Function,
  Object,
  Promise,
  Reflect,
  Set,
  String,
  Symbol,
  WeakMap,
} from "../runtime/globals.ts";

/** What equality knows of a platform class. */
export interface PlatformClass {
  /** The getters that describe an instance. */
  readonly getters: readonly string[];
  /** All its getters, with those that are not compared. */
  readonly members: ReadonlySet<string>;
  /** Whether an instance holds state that neither they, nor its keys or items, give. */
  readonly isSealed: boolean;
}

/** Classes whose getters give the size of their content, or none of it. */
const SEALED =
  /^(Window|ImageBitmap|OffscreenCanvas|\w+RenderingContext(2D)?|Audio(Buffer|Data)|VideoFrame|Encoded\w+Chunk|DataTransferItem|ClipboardItem|GPU\w+|\w+Observer)$/;

const classes = new WeakMap<object, PlatformClass | null>();

/** Web IDL gives each prototype a read-only tag, and makes its members enumerable. */
function isInterface(prototype: object): boolean {
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag);
  const type = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  if (typeof tag?.value !== "string" || tag.writable || typeof type !== "function") return false;
  if (Object.keys(prototype).length > 0) return true;
  // The language's own classes, such as Map, have members that are not enumerable.
  return Object.getOwnPropertyNames(prototype).length === 1 &&
    /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(type));
}

function describe(prototype: object): PlatformClass | null {
  const interfaces: object[] = [];
  for (let at = prototype; at !== null; at = Object.getPrototypeOf(at)) {
    if (interfaces.length > 0 || isInterface(at)) interfaces.push(at);
  }
  if (interfaces.length === 0) return null;
  const getters = new Set<string>();
  for (const each of interfaces) {
    // Firefox gives an exception the place where it was made, which no error is compared by.
    if (Reflect.get(each, Symbol.toStringTag) === "DOMException") break;
    for (const key of Object.getOwnPropertyNames(each)) {
      if (key !== "__proto__" && Object.getOwnPropertyDescriptor(each, key)!.get) getters.add(key);
    }
  }
  const members = new Set(getters);
  // Two events are never made at the same time, so it would only make a verdict flaky.
  if (getters.has("bubbles")) getters.delete("timeStamp");
  const name = String(Reflect.get(prototype, Symbol.toStringTag));
  const isMute = interfaces[0] === prototype && !(Symbol.iterator in prototype) &&
    !/^(DOMStringMap|DOMException|Object)$/.test(name) &&
    [...getters].every((key) => key.startsWith("on"));
  return {
    getters: [...new Set([...getters.has("type") ? ["type"] : [], ...getters])],
    members,
    isSealed: isMute || SEALED.test(name),
  };
}

/** Describes an object's class, if it is the platform's or extends one that is. */
export function platformClassOf(value: object): PlatformClass | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null) return;
  let found = classes.get(prototype);
  if (found === undefined) classes.set(prototype, found = describe(prototype));
  return found ?? undefined;
}

/** Whether nothing that can be read of a platform object would tell it from another. */
export function isSealed(value: object): boolean {
  if (!platformClassOf(value)?.isSealed) return false;
  // Deno's classes keep their state under symbols, where it can be compared.
  return !Object.getOwnPropertySymbols(value)
    .some((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}

/** Reads a property. A platform getter of a promise rejects where another getter would throw. */
export function readQuietly(object: object, key: PropertyKey): unknown {
  const value = Reflect.get(object, key);
  if (value instanceof Promise && platformClassOf(object)?.members.has(key as string)) {
    value.catch(() => {});
  }
  return value;
}
