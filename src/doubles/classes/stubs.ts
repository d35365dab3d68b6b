import { Function, Object, Reflect, Symbol } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import {
  findProperty,
  patch,
  patchMember,
  patchValue,
  peek,
  requireProperty,
  type Restorable,
} from "../../scope/patcher.ts";
import { type Callable, isClass, nameOf } from "../../values/kinds.ts";
import { Engine } from "../functions/engine.ts";
import { fn } from "../functions/fn.ts";
import { createMock } from "../functions/mock_function.ts";
import { engineOf } from "../functions/mock_members.ts";
import { functionAt, installSpy } from "../functions/spy_on.ts";
import type { AnyFunction, MethodKey, MockFunction } from "../functions/types.ts";
import { countOf, isCounter, makeCounter, MockedInstance } from "./mocked_instance.ts";
import type { Constructor, Spied, Stubbed, Verifier } from "./types.ts";
import { verifierOf } from "./verifier.ts";

/** A mock function that can also verify its calls. */
type SpyFunction<F> = MockFunction<F> & { verify(): Verifier<F> };

/** Adds one of our members for as long as the patches last, unless the object has its own. */
function mark(object: object, key: string, value: unknown): Restorable | undefined {
  if (key in object || !Object.isExtensible(object)) return;
  return patchValue("stub", object, key, value);
}

/** Makes a function that returns `"stubbed"`. */
export function Stub(): MockFunction<(...args: unknown[]) => "stubbed">;
/**
 * Until the case ends, makes a method return `value` (by default `"stubbed"`), or another property
 * become it (by default `null`).
 *
 * ```ts
 * import { assertEquals, Stub } from "rhum";
 *
 * using _ = Stub(Math, "random", 0.5);
 * assertEquals(Math.random(), 0.5);
 * ```
 */
export function Stub<T extends object, V = unknown>(object: T, key: keyof T, value?: V): Restorable;
export function Stub(...args: unknown[]): unknown {
  if (args.length === 0) return fn(() => "stubbed");
  const [object, key, value] = args as [object, PropertyKey, unknown];
  requireProperty("stub", object, key);
  // Deno loads many of its functions through getters, so only the value can tell a method.
  const current = peek(object, key);
  const undo = typeof current === "function"
    ? installSpy("stub", object, key, current).mockReturnValue(args.length > 2 ? value : "stubbed")
    : patchMember("stub", object, key, args.length > 2 ? value : null);
  const flag = mark(object, "is_stubbed", true);
  const restore = (): void => {
    flag?.restore();
    undo[Symbol.dispose]();
  };
  return { restore, [Symbol.dispose]: restore };
}

/** Makes an instance whose methods all return `"spy-stubbed"`, and can be verified. */
export function Spy<T>(type: Constructor<T>): Spied<T>;
/**
 * Until the case ends, replaces a method by a mock that returns `value`, by default `"spy-stubbed"`.
 *
 * ```ts
 * import { Spy } from "rhum";
 *
 * using warn = Spy(console, "warn");
 * console.warn("careful");
 * warn.verify().toBeCalled(1).toBeCalledWithArgs("careful");
 * ```
 */
export function Spy<T extends object, K extends MethodKey<T>>(
  object: T,
  key: K,
  value?: unknown,
): SpyFunction<NonNullable<T[K]>>;
/** Makes a mock to use in the place of a function. It returns `value`, by default `"spy-stubbed"`. */
export function Spy<F extends AnyFunction, V = unknown>(original: F, value?: V): SpyFunction<F>;
/** Spies on a method, with an explicit return type. */
export function Spy<T extends object, V>(
  object: T,
  key: MethodKey<T>,
  value?: V,
): SpyFunction<AnyFunction>;
export function Spy(target: object, ...rest: unknown[]): unknown {
  const key = rest[0] as PropertyKey;
  const isFunction = typeof target === "function";
  const isType = isFunction &&
    (isClass(target) || Reflect.ownKeys(target.prototype ?? {}).length > 1);
  if (isType && rest.length === 0) return spyOnClass(target as Constructor);

  const namesMember = !isFunction || isType ||
    (typeof key === "string" && !(key in Function.prototype) &&
      typeof peek(target, key) === "function");
  const mock = namesMember
    ? installSpy("spy on", target, key, functionAt("spy on", target, key))
    : createMock(new Engine(undefined, nameOf(target as Callable)), target as Callable);
  const given = namesMember ? rest.slice(1) : rest;
  mock.mockReturnValue(given.length > 0 ? given[0] : "spy-stubbed");
  return Object.defineProperty(mock, "verify", { value: () => verifierOf(engineOf(mock)!) });
}

function spyOnClass(type: Constructor): unknown {
  let double: MockedInstance;
  try {
    double = new MockedInstance(type, []);
  } catch (cause) {
    if (cause instanceof MockError) throw cause;
    throw new MockError(
      `Cannot spy on ${nameOf(type)}: its constructor threw when given no arguments. ` +
        "Use Mock(Class).withConstructorArgs(), or Spy(instance, key).",
      { cause },
    );
  }
  for (const [key, mock] of double.methods) {
    if (typeof key === "string") engineOf(mock)!.fallback = () => "spy-stubbed";
  }
  const verify = (key: PropertyKey): Verifier => verifierOf(engineOf(double.method(key))!);
  return double.extend({ is_spy: true, verify });
}

/** What `Rhum.stub` does. */
export function stubMember(object: object, key: PropertyKey, value: unknown): void {
  if (typeof value !== "function") return void patchMember("stub", object, key, value, true);
  const mock = installSpy("stub", object, key, value);
  mark(object, "calls", makeCounter());
  const calls = findProperty(object, "calls")?.value;
  if (isCounter(calls)) patch("count", calls, key, () => countOf(mock));
}

/** What `Rhum.stubbed` does. */
export function stubbed<T extends object>(object: T): Stubbed<T> {
  patchValue("stub", object, "is_stubbed", true);
  mark(object, "calls", makeCounter());
  mark(object, "stub", (key: PropertyKey, value: unknown) => {
    stubMember(object, key, value);
    return object;
  });
  return object as Stubbed<T>;
}
