import { Map, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import {
  type Callable,
  type Fields,
  isObject,
  kindOf,
  membersOf,
  nameOf,
} from "../../values/kinds.ts";
import { Engine } from "./engine.ts";
import { createMock } from "./mock_function.ts";

/**
 * A view of a module's exports in which each function is a mock that calls through, and so is each
 * method of an exported object. Everything else is read from the original when it is asked for.
 */
export function spyObject(namespace: Fields): Fields {
  const spies = new Map<unknown, unknown>();
  const sources = new Map<unknown, Fields>();

  const spy = (original: Callable): unknown => {
    const engine = new Engine(undefined, nameOf(original));
    // A method may need private fields, which only the original object has.
    engine.fallback = new Proxy(original, {
      apply: (_, self, args) => Reflect.apply(original, sources.get(self) ?? self, args),
    });
    return createMock(engine, original, true);
  };
  const view = (source: Fields, depth: number): Fields => {
    const copy = Object.create(Object.getPrototypeOf(source));
    spies.set(source, copy);
    sources.set(copy, source);
    for (const [key, { value, enumerable }] of membersOf(source)) {
      if (key === "constructor") continue;
      if (typeof value === "function" && !spies.has(value)) spies.set(value, spy(value));
      if (depth === 0 && isObject(value) && kindOf(value) === "object" && !spies.has(value)) {
        if ([...membersOf(value).values()].some((each) => typeof each.value === "function")) {
          view(value, 1);
        }
      }
      if (spies.has(value)) defineValue(copy, key, spies.get(value), enumerable);
      else {
        const set = (given: unknown): boolean => Reflect.set(source, key, given);
        Object.defineProperty(copy, key, {
          get: () => source[key],
          set,
          enumerable,
          configurable: true,
        });
      }
    }
    return copy;
  };
  return view(namespace, 0);
}
