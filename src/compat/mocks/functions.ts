// The members for mock functions and spies, on Rhum's engine.

import { type CallRecord, settledOf } from "../../doubles/functions/call_record.ts";
import { Engine } from "../../doubles/functions/engine.ts";
import { resetEveryMock } from "../../doubles/functions/fn.ts";
import { createMock } from "../../doubles/functions/mock_function.ts";
import { checkedLater, engineOf } from "../../doubles/functions/mock_members.ts";
import { copyWithMocks } from "../../doubles/functions/mock_object.ts";
import { functionAt, patchSpy } from "../../doubles/functions/spy_on.ts";
import type { ModuleMocks } from "../../fakes/modules/module_mocks.ts";
import { globalThis, live, Object, Reflect, String } from "../../runtime/globals.ts";
import { MODULE_MOCKS_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { cannot, findProperty, patchMember, requireProperty } from "../../scope/patcher.ts";
import { currentScope } from "../../scope/scope.ts";
import { type Callable, isClass } from "../../values/kinds.ts";
import { hasToolchain, isBefore } from "../options.ts";
import { Patches } from "./lasting.ts";
import type { Mock, MockedDeep, Replaced } from "./types.ts";

/** The runner whose meaning a member has. */
export type Runner = "vitest" | "jest";

/** What `restoreAllMocks` ends. A spy is tagged with the function that it replaced. */
export const spies: Patches<unknown> = new Patches();

const NAMES = { vitest: "vi.fn()", jest: "jest.fn()" };

const nothing = (): void => {};

/** In Vitest 1, what a promise settles to takes its place among the results. */
function withSettledValues(record: CallRecord): CallRecord {
  const results = record.results.map((result) => {
    const { type, value } = settledOf(result);
    return type === "incomplete" ? result : { ...result, value };
  });
  return Object.create(record, { results: { value: results } });
}

function engineFor(runner: Runner, implementation?: Callable, label?: string): Engine {
  const engine = new Engine(
    implementation,
    label ?? (isBefore("vitest", 4) ? "spy" : NAMES[runner]),
  );
  const isVitest = runner === "vitest";
  engine.manner = { inherits: isVitest, chainsTemporary: isVitest, showsOnce: isVitest };
  engine.hasRestore = !hasToolchain();
  if (!isVitest) return engine;
  engine.initial = implementation;
  if (isBefore("vitest", 2)) engine.view = withSettledValues;
  if (isBefore("vitest", 3)) engine.afterReset = nothing;
  engine.needsConstructor = hasToolchain() && !isBefore("vitest", 4);
  return engine;
}

/** `restoreAllMocks`. Before Vitest 4 it resets every mock too, whether or not that is a spy. */
export function restoreMocks(): void {
  spies.end();
  if (isBefore("vitest", 4)) resetEveryMock(true);
}

/** Whether a value is a mock function, of any library that marks them as Jest does. */
export function isMockFunction(value: unknown): value is Mock {
  return typeof value === "function" && Reflect.get(value, "_isMockFunction") === true;
}

/** A mocked component shows in a snapshot by this name. */
function withRunnersName(runner: Runner, mock: Callable): Callable {
  const value = runner === "jest" ? "mockConstructor" : isBefore("vitest", 4) ? "spy" : "Mock";
  return hasToolchain() ? Object.defineProperty(mock, "name", { value }) : mock;
}

/** `vi.fn` and `jest.fn`. */
export function makeFn(runner: Runner, implementation?: unknown): Callable {
  const model = checkedLater(implementation);
  if (runner === "vitest" && isMockFunction(model) && !isBefore("vitest", 4)) return model;
  const inherits = isClass(model) || (runner === "vitest" && Object.keys(model ?? {}).length > 0);
  const mock = createMock(engineFor(runner, model), model, inherits);
  return runner === "vitest" && isClass(model) ? mock : withRunnersName(runner, mock);
}

/** A mocked module's namespace cannot be patched, but the exports behind it can. */
function patchable<T extends object>(object: T): T {
  return sharedGlobal<ModuleMocks>(MODULE_MOCKS_KEY)?.patchable(object) as T ?? object;
}

/** `vi.spyOn` and `jest.spyOn`. From Vitest 4, and in Jest, a member that is a mock is left as it is. */
export function makeSpy(
  runner: Runner,
  object: object,
  key: PropertyKey,
  accessor?: "get" | "set",
): Callable {
  object = patchable(object);
  requireProperty("spy on", object, key);
  const isVitest = runner === "vitest";
  const property = findProperty(object, key);
  // Vitest lets a getter or setter be put on a property that has none.
  const isAdded = isVitest && (accessor === "get" || accessor === "set") && !property?.[accessor];
  // Before version 4 it spies on `undefined` too, as on a DOM's missing `matchMedia`.
  const isEmpty = !accessor && isBefore("vitest", 4) && Reflect.get(object, key) === undefined;
  const original = isAdded || isEmpty ? () => {} : functionAt("spy on", object, key, accessor);
  if (isMockFunction(original) && !isBefore("vitest", 4)) return original;

  // After a reset, Vitest's spy calls the original, and Jest's returns nothing.
  const engine = isVitest
    ? engineFor(runner, undefined, isBefore("vitest", 4) ? String(key) : original.name || "Mock")
    : engineFor(runner, original);
  if (isVitest) engine.fallback = original;
  // Vitest 3 takes over the answers of the mock beneath, where earlier versions call it.
  const beneath = isBefore("vitest", 3) ? undefined : engineOf(original);
  if (beneath) {
    engine.fallback = beneath.fallback ?? beneath.initial;
    [engine.implementation, engine.once] = [beneath.implementation, beneath.once];
  }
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
  object = patchable(object);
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
