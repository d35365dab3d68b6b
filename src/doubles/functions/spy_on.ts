import { String } from "../../runtime/globals.ts";
import {
  cannot,
  findProperty,
  patch,
  patchMember,
  requireProperty,
  type Restorable,
} from "../../scope/patcher.ts";
import { append, currentScope, requireSoleCase } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import type { Callable, Fields } from "../../values/kinds.ts";
import { Engine } from "./engine.ts";
import { createMock } from "./mock_function.ts";
import { engineOf } from "./mock_members.ts";
import type { MethodKey, MockFunction } from "./types.ts";

/**
 * Puts a mock that calls through in the place of a method or class, until the case ends.
 *
 * ```ts
 * import { assertEquals, spyOn } from "rhum";
 *
 * using max = spyOn(Math, "max");
 * assertEquals(Math.max(1, 2), 2);
 * assertEquals(max.mock.calls, [[1, 2]]);
 * ```
 */
export function spyOn<T extends object, K extends MethodKey<T>>(
  object: T,
  key: K,
  accessor?: undefined,
): MockFunction<NonNullable<T[K]>>;
/** Spies on a getter. */
export function spyOn<T extends object, K extends keyof T>(
  object: T,
  key: K,
  accessor: "get",
): MockFunction<() => T[K]>;
/** Spies on a setter. */
export function spyOn<T extends object, K extends keyof T>(
  object: T,
  key: K,
  accessor: "set",
): MockFunction<(value: T[K]) => void>;
export function spyOn(object: object, key: PropertyKey, accessor?: "get" | "set"): unknown {
  const original = functionAt("spy on", object, key, accessor);
  const engine = engineOf(original);
  const scope = currentScope();
  // Answers must end with this case, so a spy from an outer scope gets a new one over it, and any
  // other mock gets its own answers back.
  if (!engine || (engine.spy && engine.spy.scope !== scope)) {
    return installSpy("spy on", object, key, original, accessor);
  }
  if (scope?.isConcurrent) requireSoleCase(`spy on ${format(key)}`);
  if (!engine.spy) append(scope?.cleanups, engine.keepAnswers());
  return original;
}

/** The method, getter or setter under a key. Anything else is an error. */
export function functionAt(
  action: string,
  object: object,
  key: PropertyKey,
  accessor?: "get" | "set",
): Callable {
  requireProperty(action, object, key);
  if (accessor !== undefined && accessor !== "get" && accessor !== "set") {
    throw cannot(action, key, `${format(accessor)} is no accessor. Pass "get", "set" or nothing.`);
  }
  const value = accessor ? findProperty(object, key)?.[accessor] : (object as Fields)[key];
  if (typeof value === "function") return value;
  const fault = accessor
    ? `it has no ${accessor}ter. Use replace().`
    : `it is ${format(value, 80)}, not a function. Use replace(), or spyOn() with "get".`;
  throw cannot(action, key, fault);
}

/** Patches a new mock, which calls `original`, into a property. */
export function installSpy(
  action: string,
  object: object,
  key: PropertyKey,
  original: Callable,
  accessor?: "get" | "set",
): MockFunction {
  const engine = new Engine(original, String(key));
  const mock = createMock(engine, original, true);
  const { restore } = patchSpy(action, object, key, mock, accessor);
  engine.spy = { original, scope: currentScope(), restore };
  return mock;
}

/** Puts a mock in the place of a method, getter or setter. */
export function patchSpy(
  action: string,
  object: object,
  key: PropertyKey,
  mock: Callable,
  accessor?: "get" | "set",
): Restorable {
  return accessor
    ? patch(action, object, key, (beneath) => {
      const { get, set, enumerable } = beneath ?? {};
      return { get, set, enumerable, [accessor]: mock };
    })
    : patchMember(action, object, key, mock, true);
}
