// The members for mock functions and spies, on Rhum's engine.

import { Engine } from "../../doubles/functions/engine.ts";
import { createMock } from "../../doubles/functions/mock_function.ts";
import { requireFunction } from "../../doubles/functions/mock_members.ts";
import { copyWithMocks } from "../../doubles/functions/mock_object.ts";
import { functionAt, patchSpy } from "../../doubles/functions/spy_on.ts";
import { globalThis, live, Object, Reflect } from "../../runtime/globals.ts";
import { cannot, findProperty, patchMember, requireProperty } from "../../scope/patcher.ts";
import { currentScope } from "../../scope/scope.ts";
import { type Callable, isClass } from "../../values/kinds.ts";
import { Patches } from "./lasting.ts";
import type { Mock, MockedDeep, Replaced } from "./types.ts";

/** The runner whose meaning a member has. */
export type Runner = "vitest" | "jest";

/** What `restoreAllMocks` ends. A spy is tagged with the function that it replaced. */
export const spies: Patches<unknown> = new Patches();

const NAMES = { vitest: "vi.fn()", jest: "jest.fn()" };

function engineFor(runner: Runner, implementation?: Callable, label = NAMES[runner]): Engine {
  const engine = new Engine(implementation, label);
  engine.runner = runner;
  if (runner === "vitest") engine.initial = implementation;
  return engine;
}

/** Whether a value is a mock function, of any library that marks them as Jest does. */
export function isMockFunction(value: unknown): value is Mock {
  return typeof value === "function" && Reflect.get(value, "_isMockFunction") === true;
}

/** `vi.fn` and `jest.fn`. */
export function makeFn(runner: Runner, implementation?: unknown): Callable {
  const model = implementation ? requireFunction(implementation) : undefined;
  if (runner === "vitest" && isMockFunction(model)) return model;
  const inherits = isClass(model) || (runner === "vitest" && Object.keys(model ?? {}).length > 0);
  return createMock(engineFor(runner, model), model, inherits);
}

/** `vi.spyOn` and `jest.spyOn`. A member that is a mock already is returned as it is. */
export function makeSpy(
  runner: Runner,
  object: object,
  key: PropertyKey,
  accessor?: "get" | "set",
): Callable {
  requireProperty("spy on", object, key);
  const isVitest = runner === "vitest";
  const property = findProperty(object, key);
  // Vitest lets a getter or setter be put on a property that has none.
  const isAdded = isVitest && (accessor === "get" || accessor === "set") && !property?.[accessor];
  const original = isAdded ? () => {} : functionAt("spy on", object, key, accessor);
  if (isMockFunction(original)) return original;

  // After a reset, Vitest's spy calls the original, and Jest's returns nothing.
  const engine = isVitest
    ? engineFor(runner, undefined, original.name || "Mock")
    : engineFor(runner, original);
  if (isVitest) engine.fallback = original;
  const mock = createMock(engine, original, true);
  const restore = spies.add(() => patchSpy("spy on", object, key, mock, accessor), original);
  engine.spy = { original, scope: currentScope(), restore };
  return mock;
}

/** A deep copy in which functions are mocks and arrays are empty. With `spy`, both work as before. */
export function automock<T>(runner: Runner, value: T, spy = false): MockedDeep<T> {
  return copyWithMocks({ value }, {
    emptiesArrays: !spy,
    engineFor(name, source): Engine {
      const engine = engineFor(runner, undefined, runner === "vitest" && name || undefined);
      if (spy) engine.fallback = source;
      return engine;
    },
  }).value as MockedDeep<T>;
}

/** `jest.replaceProperty`. */
export function replaceProperty<T extends object, K extends keyof T>(
  object: T,
  key: K,
  value: T[K],
): Replaced<T[K]> {
  requireProperty("replace", object, key);
  const property = findProperty(object, key);
  // Deno has accessors where Node has plain values, as in `process.argv`.
  const isBuiltIn = object === globalThis || object === live.process;
  if (!isBuiltIn && (property?.get || property?.set)) {
    throw cannot("replace", key, 'it is an accessor. Use jest.spyOn() with "get" or "set".');
  }
  if (typeof property?.value === "function") {
    throw cannot("replace", key, "it is a function. Use jest.spyOn().");
  }
  const replaced: Replaced<T[K]> = {
    replaceValue(value): Replaced<T[K]> {
      spies.add(() => patchMember("replace", object, key, value, true), { object, key });
      return replaced;
    },
    restore: () =>
      spies.end((tag) => {
        const place = tag as { object?: object; key?: PropertyKey };
        return place.object === object && place.key === key;
      }),
  };
  return replaced.replaceValue(value);
}
