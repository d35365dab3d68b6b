import { Function, Object, Reflect, Symbol } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import { type Callable, isClass } from "../../values/kinds.ts";
import type { Engine } from "./engine.ts";
import { build, engineOf, Members } from "./mock_members.ts";
import { staticsFor } from "./stand_in.ts";
import type { MockFunction } from "./types.ts";

/** Holds a mock in an object, since a proxy may wrap each function that is read through it. */
const SELF = Symbol("mock");
let boundMembers: object | undefined;

/**
 * Members that know their mock whatever their `this` is. In Vitest and Jest they are closures, so they
 * work apart from the mock, as in `afterEach(spy.mockClear)`, and through a library's proxy of it.
 */
function bindMembers({ hasRestore }: Engine): object {
  const bound = Object.create(Function.prototype);
  for (const key of Reflect.ownKeys(Members.prototype)) {
    if (key === "restore" && !hasRestore) continue;
    const { get, value } = Object.getOwnPropertyDescriptor(Members.prototype, key)!;
    Object.defineProperty(bound, key, {
      get(): unknown {
        const mock = this[SELF]?.mock ?? this;
        return get ? get.call(mock) : (...args: unknown[]) => Reflect.apply(value, mock, args);
      },
      set(given: unknown): void {
        defineValue(this, key, given, true);
      },
      configurable: true,
    });
  }
  return bound;
}

/**
 * Makes a mock with the name and length of `model`.
 * @param inherits Whether it inherits the prototype and statics too, which is slow to set up.
 */
export function createMock(
  engine: Engine,
  model?: Callable,
  inherits: boolean = isClass(model),
): MockFunction {
  const mock = build(engine, model);
  const members = engine.manner ? boundMembers ??= bindMembers(engine) : Members.prototype;
  if (engine.manner) defineValue(mock, SELF, { mock });
  if (inherits) standInFor(mock, model!, engine, members);
  else if (engine.manner) Object.setPrototypeOf(mock, members);
  return mock as MockFunction;
}

function standInFor(mock: Callable, original: Callable, engine: Engine, prototype: object): void {
  if (original.prototype) mock.prototype = original.prototype;
  const members: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(prototype);
  // A class may well have a static `restore`, which the code under test must still reach.
  if (isOwnRestore(original)) {
    delete members.restore;
  }
  Object.setPrototypeOf(mock, Object.create(staticsFor(mock, original, engine, unspied), members));
}

function isOwnRestore(original: Callable): boolean {
  const isMember = (): boolean =>
    Reflect.get(original, "restore") === Members.prototype.restore || SELF in original;
  return "restore" in original && !isMember();
}

function unspied(fn: Callable): Callable {
  const original = engineOf(fn)?.spy?.original;
  return original ? unspied(original) : fn;
}

/** Makes a proxy of a mock count as that mock. */
export function adopt(proxy: Callable, engine: Engine): void {
  new Members(proxy, engine);
}
