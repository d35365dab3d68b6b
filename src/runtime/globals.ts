// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// A test may delete or replace any global. So code that runs beside tests takes its globals from
// here, and tests/runtime/globals_test.ts checks that it names no other.

type Globals = typeof globalThis;

const root: Globals = globalThis;
export { root as globalThis };

export const AbortController: Globals["AbortController"] = root.AbortController;
export const AbortSignal: Globals["AbortSignal"] = root.AbortSignal;
export const AggregateError: Globals["AggregateError"] = root.AggregateError;
export const Array: Globals["Array"] = root.Array;
export const ArrayBuffer: Globals["ArrayBuffer"] = root.ArrayBuffer;
export const BigInt: Globals["BigInt"] = root.BigInt;
export const Boolean: Globals["Boolean"] = root.Boolean;
export const Date: Globals["Date"] = root.Date;
export const Error: Globals["Error"] = root.Error;
export const FinalizationRegistry: Globals["FinalizationRegistry"] = root.FinalizationRegistry;
export const Function: Globals["Function"] = root.Function;
export const Int8Array: Globals["Int8Array"] = root.Int8Array;
export const Intl: Globals["Intl"] = root.Intl;
export const JSON: Globals["JSON"] = root.JSON;
export const Map: Globals["Map"] = root.Map;
export const Math: Globals["Math"] = root.Math;
export const Number: Globals["Number"] = root.Number;
export const Object: Globals["Object"] = root.Object;
export const Promise: Globals["Promise"] = root.Promise;
export const Proxy: Globals["Proxy"] = root.Proxy;
export const RangeError: Globals["RangeError"] = root.RangeError;
export const ReferenceError: Globals["ReferenceError"] = root.ReferenceError;
export const Reflect: Globals["Reflect"] = root.Reflect;
export const RegExp: Globals["RegExp"] = root.RegExp;
export const Set: Globals["Set"] = root.Set;
export const String: Globals["String"] = root.String;
export const Symbol: Globals["Symbol"] = root.Symbol;
export const SyntaxError: Globals["SyntaxError"] = root.SyntaxError;
export const TypeError: Globals["TypeError"] = root.TypeError;
export const Uint16Array: Globals["Uint16Array"] = root.Uint16Array;
export const Uint8Array: Globals["Uint8Array"] = root.Uint8Array;
export const URL: Globals["URL"] = root.URL;
export const URLSearchParams: Globals["URLSearchParams"] = root.URLSearchParams;
export const WeakMap: Globals["WeakMap"] = root.WeakMap;
export const WeakRef: Globals["WeakRef"] = root.WeakRef;
export const WeakSet: Globals["WeakSet"] = root.WeakSet;
export const decodeURIComponent: Globals["decodeURIComponent"] = root.decodeURIComponent;
export const encodeURIComponent: Globals["encodeURIComponent"] = root.encodeURIComponent;
export const isNaN: Globals["isNaN"] = root.isNaN;
export const parseFloat: Globals["parseFloat"] = root.parseFloat;
export const parseInt: Globals["parseInt"] = root.parseInt;
export const structuredClone: Globals["structuredClone"] = root.structuredClone;
export const unescape: Globals["unescape"] = root.unescape;

// deno-lint-ignore no-explicit-any
type Untyped = any;

function findDeno(): Untyped {
  try {
    // @ts-ignore: some `lib` settings leave it undeclared.
    return Deno;
  } catch {
    // This is Node, or a page's own runtime.
  }
}

/** In a page, and under a simulated DOM, it is a variable and no property of `globalThis`. */
const deno: Globals extends { Deno: infer Namespace } ? Namespace : Untyped = findDeno();
export { deno as Deno };

/** Node runs no case, and would load its lazy globals even to describe them. */
const isNode: boolean = !deno && Reflect.has(root, "process") && !Reflect.has(root, "document");
/** Descriptors, since reading some of the values would make Deno load them. */
const atLoad: PropertyDescriptorMap = isNode ? {} : Object.getOwnPropertyDescriptors(root);

function current(name: string): unknown {
  try {
    const value = Reflect.get(root, name);
    const { prototype } = value;
    if (prototype || !/^[A-Z]/.test(name)) return value;
  } catch {
    // It is missing, or it throws when it is touched.
  }
  return original(name);
}

/** A global as it was when Rhum loaded. */
export function original<Name extends string>(
  name: Name,
): Name extends keyof Globals ? Globals[Name] : Untyped {
  if (isNode) return Reflect.get(root, name);
  if (!Object.hasOwn(atLoad, name)) return Reflect.get(Object.getPrototypeOf(root), name, root);
  const { get, value } = atLoad[name]!;
  return get ? get.call(root) : value;
}

/**
 * The globals that Deno loads lazily, or that a DOM, a fake or a polyfill replaces on purpose. Each
 * is the present one, or the original if a test has removed it or put no class in a class's place.
 */
export const live: Omit<Globals, "process"> & { process: Untyped } = new Proxy({} as Untyped, {
  get: (_, name: string) => current(name),
});

/** The platform's functions refuse `live` as their `this`. */
function calling(name: string): Untyped {
  return (...args: unknown[]) => Reflect.apply(current(name) as Untyped, root, args);
}

export const addEventListener: Globals["addEventListener"] = calling("addEventListener");
export const atob: Globals["atob"] = calling("atob");
export const btoa: Globals["btoa"] = calling("btoa");
export const clearTimeout: Globals["clearTimeout"] = calling("clearTimeout");
export const dispatchEvent: Globals["dispatchEvent"] = calling("dispatchEvent");
export const getComputedStyle: Untyped = calling("getComputedStyle");
export const queueMicrotask: Globals["queueMicrotask"] = calling("queueMicrotask");
export const setTimeout: Globals["setTimeout"] = calling("setTimeout");
