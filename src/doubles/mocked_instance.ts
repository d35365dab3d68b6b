import { format } from "../values/format.ts";
import { type Callable, type Fields, isClass, membersOf, nameOf } from "../values/kinds.ts";
import type { Constructor } from "./class_types.ts";
import { Engine } from "./engine.ts";
import { MockError } from "./errors.ts";
import { createMock } from "./mock_function.ts";
import { cannot, faultInPatching } from "./patcher.ts";
import type { MockFunction } from "./types.ts";

/** A real instance whose methods have been replaced by mocks that call through. */
export class MockedInstance {
  readonly instance: Fields;
  readonly methods = new Map<PropertyKey, MockFunction>();

  constructor(private readonly type: Constructor, args: unknown[]) {
    const instance = this.instance = new type(...args) as Fields;
    for (const [key, { value, enumerable }] of membersOf(instance)) {
      // A class or a callback that the instance was handed is data, and must keep its identity.
      const isMethod = typeof value === "function" && !isClass(value) && !args.includes(value);
      if (!isMethod || key === "constructor") continue;
      const engine = new Engine(undefined, `${nameOf(type)}.${String(key)}`);
      engine.fallback = value;
      this.methods.set(key, createMock(engine, value));
      this.#define(key, this.methods.get(key), Object.hasOwn(instance, key) && enumerable);
    }
  }

  /** The mock of a method. A wrong name is an error. */
  method(key: PropertyKey): MockFunction {
    const mock = this.methods.get(key);
    if (mock) return mock;
    const names = format([...this.methods.keys()], 300);
    throw cannot("use", key, `${nameOf(this.type)} has no such method. Use one of ${names}.`);
  }

  /** Adds members to the instance, except where its class has one of that name. */
  extend(extras: object): Fields {
    for (const [key, value] of Object.entries(extras)) {
      if (!(key in this.instance)) this.#define(key, value, false);
    }
    return this.instance;
  }

  #define(key: PropertyKey, value: unknown, enumerable: boolean | undefined): void {
    if (faultInPatching(this.instance, key)) {
      throw cannot(
        "mock",
        key,
        "the constructor locks the instance. Use mockObject() on one instead.",
      );
    }
    const configurable = Object.getOwnPropertyDescriptor(this.instance, key)?.configurable ?? true;
    Object.defineProperty(this.instance, key, { value, enumerable, writable: true, configurable });
  }
}

const counters = new WeakSet<object>();

/** Makes an empty `calls` object. */
export function makeCounter(): object {
  const counter = {};
  counters.add(counter);
  return counter;
}

/** Whether a `calls` member is ours, and not the class's own. */
export function isCounter(value: unknown): value is object {
  return counters.has(value as object);
}

/** The property of a `calls` object that counts a mock's calls. */
export function countOf(mock: MockFunction): PropertyDescriptor {
  return { get: () => mock.mock.calls.length, enumerable: true, configurable: true };
}

/** Throws unless `type` can be constructed. */
export function requireClass(type: unknown, maker: string): void {
  try {
    Reflect.construct(Object, [], type as Callable);
  } catch {
    throw new MockError(
      `Cannot make a ${maker} of ${format(type, 80)}: it is not a class. ` +
        "Pass the class itself, or use fn() for a function and mockObject() for an object.",
    );
  }
}
