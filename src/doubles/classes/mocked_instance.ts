import { Map, Object, Reflect, Set, String, WeakSet } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { cannot, defineValue } from "../../scope/patcher.ts";
import { format } from "../../values/format.ts";
import {
  type Callable,
  type Fields,
  isMethod,
  isObject,
  isPlain,
  membersOf,
  nameOf,
} from "../../values/kinds.ts";
import { Engine } from "../functions/engine.ts";
import { isMock } from "../functions/fn.ts";
import { createMock } from "../functions/mock_function.ts";
import type { MockFunction } from "../functions/types.ts";
import type { Constructor } from "./types.ts";

/** A real instance whose methods have been replaced by mocks that call through. */
export class MockedInstance {
  readonly instance: Fields;
  readonly methods = new Map<PropertyKey, MockFunction>();

  constructor(private readonly type: Constructor, args: unknown[]) {
    // The mocks sit on an extra prototype, so methods that the constructor binds are recorded too.
    const Layer = class extends (type as Constructor<object>) {};
    defineValue(Layer, "name", type.name);
    defineValue(Layer.prototype, "constructor", type);
    for (const [key, { value }] of membersOf(type.prototype)) {
      if (isMethod(value) && key !== "constructor") {
        defineValue(Layer.prototype, key, this.#mock(key, value));
      }
    }
    const instance = this.instance = Reflect.construct(type, args, Layer) as Fields;
    if (instance instanceof Layer) Reflect.setPrototypeOf(instance, type.prototype);

    // A function that the instance was handed is data, and must keep its identity.
    const handed = new Set(
      args.flatMap((arg) => isObject(arg) && isPlain(arg) ? Object.values(arg) : [arg]),
    );
    const real = membersOf(instance);
    for (const key of this.methods.keys()) {
      if (Object.hasOwn(instance, key) || !real.has(key)) this.methods.delete(key);
    }
    for (const [key, { value, enumerable }] of real) {
      const isOwn = Object.hasOwn(instance, key);
      if (key === "constructor" || !isMethod(value) || (isOwn && handed.has(value))) continue;
      const mock = this.methods.get(key)?.mockClear() ?? this.#mock(key, value);
      this.#define(key, mock, isOwn && enumerable);
    }
  }

  #mock(key: PropertyKey, original: Callable): MockFunction {
    const engine = new Engine(undefined, `${nameOf(this.type)}.${String(key)}`);
    engine.fallback = original;
    // A method that is passed on, as in `items.map(mock.save)`, keeps its instance.
    engine.receive = (context, isNew) =>
      isNew || context instanceof this.type ? context : this.instance ?? context;
    const mock = createMock(engine, original, Object.keys(original).length > 0 || isMock(original));
    this.methods.set(key, mock);
    return mock;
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
    if (defineValue(this.instance, key, value, enumerable)) return;
    throw cannot(
      "mock",
      key,
      "the constructor locks the instance. Use mockObject() on one instead.",
    );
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

/** The property of a `calls` object that counts a mock's calls. Assigning starts the count anew. */
export function countOf(mock: MockFunction): PropertyDescriptor {
  let start: { record: object; count: number } | undefined;
  return {
    get: () => mock.mock.calls.length + (start?.record === mock.mock ? start.count : 0),
    set: (count: number) => start = { record: mock.mockClear().mock, count },
    enumerable: true,
    configurable: true,
  };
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
