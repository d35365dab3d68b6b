import { Function, Object, Proxy, Reflect, Set } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import type { Callable } from "../../values/kinds.ts";
import { Engine } from "./engine.ts";
import { adopt, createMock } from "./mock_function.ts";
import { engineOf } from "./mock_members.ts";
import type { Clearable, DeepMock } from "./types.ts";

/** Names that other code probes to learn what a value is: a promise, a matcher, a DOM node. */
const PROBES = new Set(["then", "toJSON", "asymmetricMatch", "$$typeof", "nodeType"]);
/** What a mock function has that an interface may well have too, as in `statement.bind(1)`. */
const FUNCTION_MEMBERS = new Set([
  "name",
  "length",
  "arguments",
  "caller",
  "call",
  "apply",
  "bind",
  "restore",
]);
/** Where a deep mock holds what calling it gives, so that a deep clear finds that too. */
const RESULT = Symbol("result");

/**
 * Makes a stand-in for any `T`: each property is a mock function, and calling one gives another
 * deep mock, the same each time.
 *
 * ```ts
 * import { assertEquals, deepMock } from "rhum";
 *
 * const db = deepMock<{ table(name: string): { count(): number } }>();
 * db.table("users").count.mockReturnValue(2);
 * assertEquals(db.table("users").count(), 2);
 * ```
 */
// deno-lint-ignore no-explicit-any
export function deepMock<T = any>(): DeepMock<T> & Clearable {
  return makeDeep("deepMock()", false) as unknown as DeepMock<T> & Clearable;
}

function makeDeep(label: string, isMethod: boolean): Callable {
  const engine = new Engine(undefined, label);
  engine.fallback = () => {
    if (!(RESULT in mock)) defineValue(mock, RESULT, makeDeep(`${label}()`, false));
    return Reflect.get(mock, RESULT);
  };

  const isInvented = (target: object, key: PropertyKey): key is string => {
    if (typeof key !== "string" || PROBES.has(key)) return false;
    return FUNCTION_MEMBERS.has(key) ? !Object.hasOwn(target, key) : !(key in target);
  };

  const mock = createMock(engine);
  for (const key of ["name", "length"]) Reflect.deleteProperty(mock, key);
  const proxy: Callable = new Proxy(mock, {
    get(target, key): unknown {
      if (isInvented(target, key)) {
        const child = makeDeep(`${label}.${key}`, true);
        if (key === "calls") answerAsJasmine(child, engine);
        // Until it is given an answer, `db.close.call(db)` does what it would on any function.
        if (isMethod && /^(call|apply|bind)$/.test(key)) {
          engineOf(child)!.fallback = Reflect.get(Function.prototype, key);
        }
        defineValue(target, key, child);
      }
      return Reflect.get(target, key, proxy);
    },
    has: (target, key) => key in target || isInvented(target, key),
    set: (target, key, value) => defineValue(target, key, value, true),
  });
  adopt(proxy, engine);
  return proxy;
}

/** Jest's `expect` takes whatever has `calls.all` and `calls.count` for a Jasmine spy, and asks those. */
function answerAsJasmine(calls: Callable, owner: Engine): void {
  engineOf(Reflect.get(calls, "count"))!.fallback = () => owner.record.calls.length;
  engineOf(Reflect.get(calls, "all"))!.fallback = () =>
    owner.record.calls.map((args) => ({ args }));
}
