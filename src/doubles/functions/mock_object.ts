import { Array, Map, Object, Reflect } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { defineValue, findProperty } from "../../scope/patcher.ts";
import { format } from "../../values/format.ts";
import {
  type Callable,
  type Fields,
  isMethod,
  isReference,
  kindOf,
  membersOf,
  nameOf,
} from "../../values/kinds.ts";
import { Engine } from "./engine.ts";
import { isMock } from "./fn.ts";
import { createMock } from "./mock_function.ts";
import { engineOf } from "./mock_members.ts";
import { PROMISIFIED } from "./stand_in.ts";
import type { AnyFunction, MockedObject } from "./types.ts";

/** As a constraint, this keeps `{ get: () => 1 }` from being typed to return only 1. */
type Methods = { [key: string]: AnyFunction | Methods };

/**
 * Copies an object, class or module namespace, with a mock that returns nothing for each function.
 * Built-ins with hidden state, such as dates and maps, are shared with the original.
 *
 * ```ts
 * import { assertEquals, mockObject } from "rhum";
 *
 * const mailer = mockObject({ from: "me", outbox: { send: (_text: string) => true } });
 * mailer.outbox.send.mockReturnValue(false);
 * assertEquals([mailer.from, mailer.outbox.send("hi")], ["me", false]);
 * ```
 */
export function mockObject<T extends object | Methods>(value: T): MockedObject<T> {
  return copyWithMocks(value, { engineFor: (name) => new Engine(undefined, name) });
}

/** How `copyWithMocks` treats what it finds. */
export interface CopyStyle {
  /** Makes the engine of a function's mock. An instance's own copy of a method has no `source`. */
  engineFor(name: string, source?: Callable): Engine;
  emptiesArrays?: boolean;
}

/** `mockObject`, in a given style. */
export function copyWithMocks<T>(value: T, style: CopyStyle): MockedObject<T> {
  if (!isReference(value)) {
    throw new MockError(`Cannot mock ${format(value)}: pass an object, class or module namespace.`);
  }
  const copies = new Map<object, object>();
  const unfilled: [source: Fields, copy: object, isPrototype: boolean][] = [];

  const start = (source: Fields, isPrototype = false): object => {
    let copy: object;
    if (typeof source === "function") copy = createMock(style.engineFor(nameOf(source), source));
    else if (Array.isArray(source)) copy = [];
    else copy = Object.create(isPrototype ? source : Object.getPrototypeOf(source));
    copies.set(source, copy);
    unfilled.push([source, copy, isPrototype]);
    return copy;
  };

  const copyOf = (source: unknown): unknown => {
    if (!isReference(source)) return source;
    const isShared = !["array", "object", "iterable"].includes(kindOf(source));
    return copies.get(source) ?? (isShared ? source : start(source));
  };

  const fill = (): void => {
    while (unfilled.length > 0) {
      const [source, copy, isPrototype] = unfilled.pop()!;
      if (isMock(source) || (style.emptiesArrays && Array.isArray(source))) continue;
      const isInstance = !isPrototype && typeof source !== "function";
      const members = Array.isArray(source)
        ? Reflect.ownKeys(source).map((key) =>
          [key, Object.getOwnPropertyDescriptor(source, key)!] as const
        )
        : membersOf(source);
      for (const [key, { get, set, value, enumerable }] of members) {
        const isFunctions = typeof source === "function" && key === "prototype";
        if (isFunctions && isReference(value)) {
          Reflect.set(copy, key, copies.get(value) ?? start(value, true));
          engineOf(copy)!.receive = (instance, isNew) => {
            if (isNew) giveOwnMethods(instance as Fields, (copy as Callable).prototype, style);
            return instance;
          };
        } else if (key === "length" && Array.isArray(copy)) copy.length = value;
        else if (key === "constructor" && !Object.hasOwn(source, key)) continue;
        else if (key === PROMISIFIED && value !== source) continue;
        else if (get || set) {
          // A getter may need private fields, so it runs on the original, and only when asked.
          const read = (): unknown => isPrototype ? undefined : finish(copyOf(source[key]));
          defineAccessor(copy, key, read, enumerable);
        } else if (isInstance && isMethod(value) && !Object.hasOwn(source, key)) {
          const shared = copyOf(value) as Callable;
          defineValue(
            copy,
            key,
            ownMethod(style.engineFor(nameOf(value)), () => shared),
            enumerable,
          );
        } else defineValue(copy, key, copyOf(value), enumerable);
      }
    }
  };

  const finish = (copy: unknown): unknown => {
    fill();
    return copy;
  };
  return finish(start(value)) as MockedObject<T>;
}

/** A mock for one instance. Until it has an answer of its own, it calls the one that all share. */
function ownMethod(engine: Engine, shared: () => Callable): Callable {
  engine.fallback = function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(shared(), this, args);
  };
  return createMock(engine);
}

function giveOwnMethods(instance: Fields, prototype: Fields, style: CopyStyle): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const { value } = Object.getOwnPropertyDescriptor(prototype, key)!;
    // A subclass's override stays as it is.
    if (key === "constructor" || !isMock(value) || findProperty(instance, key)?.value !== value) {
      continue;
    }
    defineValue(
      instance,
      key,
      ownMethod(style.engineFor(value.getMockName()), () => prototype[key] as Callable),
    );
  }
}

function defineAccessor(
  object: object,
  key: PropertyKey,
  get: () => unknown,
  enumerable?: boolean,
): void {
  Reflect.defineProperty(object, key, {
    get,
    set(value: unknown): void {
      defineValue(this, key, value, enumerable);
    },
    enumerable,
    configurable: true,
  });
}
