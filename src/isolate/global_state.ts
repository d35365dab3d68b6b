// In a shared isolate all files load before any runs, so what one assigns to a global, as in
// `window.matchMedia = …`, would reach the others. This finds such changes, and takes them back.

import { builtin } from "../fakes/runtime.ts";
import {
  ArrayBuffer,
  Deno,
  globalThis,
  Map,
  Object,
  Proxy,
  Reflect,
  Set,
} from "../runtime/globals.ts";
import { isReference } from "../values/kinds.ts";

type Properties = Map<PropertyKey, PropertyDescriptor>;
/** A property as it is now, or no descriptor if it was deleted. A variable has no `object`. */
export type Difference = { object?: object; key: PropertyKey; now?: PropertyDescriptor };

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;
const { isProxy, isModuleNamespaceObject } = builtin("util").types;
/** Other getters are not called, since Deno's load their API. */
const BEHIND_GETTERS =
  "process document navigator location history screen crypto performance URL Request Response Headers"
    .split(" ");
/** Below a package with more exports than this, as one of icons, nothing is watched. */
const MOST_EXPORTS = 500;

function propertiesOf(object: object | undefined): Properties {
  if (!object) {
    return new Map(Object.entries(Deno.env.toObject()).map(([name, value]) => [name, { value }]));
  }
  // An object keeps its own state under such keys, as `process` does its listeners.
  const isPrivate = (key: string | symbol): boolean =>
    object === globalThis
      ? typeof key === "symbol" && !!key.description?.startsWith("rhum.")
      : typeof key === "symbol" || key[0] === "_";
  const keys = ownKeys(object).filter((key) => !isPrivate(key));
  return new Map(keys.map((key) => [key, getOwnPropertyDescriptor(object, key)!]));
}

function isSame(a: PropertyDescriptor | undefined, b: PropertyDescriptor | undefined): boolean {
  return !!a && !!b && Object.is(a.value, b.value) && a.get === b.get && a.set === b.set;
}

function set({ object, key, now }: Difference): void {
  if (!object) return now ? Deno.env.set(key as string, now.value) : Deno.env.delete(key as string);
  if (now) defineProperty(object, key, now);
  else deleteProperty(object, key);
}

/** The globals, their members and prototypes, the environment, and the exports of packages. */
export class GlobalState {
  /** What every file starts from. */
  readonly #shared = new Map<object | undefined, Properties>([[
    undefined,
    propertiesOf(undefined),
  ]]);
  /** Of a package, only the functions are watched: its other values are its own state. */
  readonly #exported = new Set<object>();

  constructor() {
    this.#keepConfigurable();
    const { process } = globalThis as unknown as { process: NodeJS.Process };
    const values = [...propertiesOf(globalThis).values()].map(({ value }) => value);
    const named = BEHIND_GETTERS.map((name) => Reflect.get(globalThis, name));
    const modules = [builtin("fs"), builtin("fs").promises, builtin("os")];
    for (
      const value of [globalThis, ...values, ...named, ...modules, process.stdout, process.stderr]
    ) {
      if (value !== Deno) this.#watch(value);
    }
  }

  /** What differs from the shared state. */
  differences(): Difference[] {
    const found: Difference[] = [];
    for (const [object, shared] of this.#shared) {
      const current = propertiesOf(object);
      const isExported = !!object && this.#exported.has(object);
      for (const [key, now] of current) {
        const before = shared.get(key);
        if (isSame(before, now)) continue;
        if (!isExported || typeof before?.value === "function") found.push({ object, key, now });
      }
      for (const key of isExported ? [] : shared.keys()) {
        if (!current.has(key)) found.push({ object, key });
      }
    }
    return found;
  }

  /** Makes these changes. */
  apply(differences: Difference[]): void {
    differences.forEach(set);
  }

  /** Takes these changes back. */
  revert(differences: Difference[]): void {
    for (const { object, key } of differences) {
      set({ object, key, now: this.#shared.get(object)!.get(key) });
    }
  }

  /**
   * Call this before a package first loads, and the result with its exports. What it changes, as a
   * polyfill does, stays for all files, since it will not be evaluated again.
   */
  shareLoading(): (exports: unknown) => void {
    const before = this.differences();
    return (exports) => {
      for (const { object, key, now } of this.differences()) {
        const isOlder = before.some((old) =>
          old.object === object && old.key === key && (old.now === now || isSame(old.now, now))
        );
        if (isOlder) continue;
        if (now) this.#shared.get(object)!.set(key, now);
        else this.#shared.get(object)!.delete(key);
      }
      if (!isReference(exports) || isProxy(exports)) return;
      const isNamespace = isModuleNamespaceObject(exports);
      const members = ownKeys(exports).length > MOST_EXPORTS
        ? []
        : [...propertiesOf(exports).values()];
      for (const value of [...isNamespace ? [] : [exports], ...members.map(({ value }) => value)]) {
        this.#watch(value, this.#exported);
      }
    };
  }

  #watch(value: unknown, list?: Set<object>): void {
    if (!isReference(value) || this.#shared.has(value)) return;
    if (isProxy(value) || isModuleNamespaceObject(value) || ArrayBuffer.isView(value)) {
      return;
    }
    const properties = propertiesOf(value);
    this.#shared.set(value, properties);
    list?.add(value);
    if (typeof value === "function") this.#watch(properties.get("prototype")?.value, list);
  }

  /** `Object.defineProperty(window, name, { value })` could be neither taken back nor done by the next file. */
  #keepConfigurable(): void {
    const loosen = (object: object, key: PropertyKey, given: unknown): unknown =>
      this.#shared.has(object) && isReference(given) &&
        getOwnPropertyDescriptor(object, key)?.configurable !== false
        ? { ...given, configurable: true }
        : given;
    Object.defineProperty = new Proxy(Object.defineProperty, {
      apply: (define, _, [object, key, given]) =>
        define(object, key, loosen(object, key, given) as object),
    });
  }
}
