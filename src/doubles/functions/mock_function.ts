import { Object, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import { type Callable, isClass } from "../../values/kinds.ts";
import type { Engine } from "./engine.ts";
import { build, engineOf, Members } from "./mock_members.ts";
import { staticsFor } from "./stand_in.ts";
import type { MockFunction } from "./types.ts";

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
  if (inherits) standInFor(mock, model!, engine);
  // In those runners they work apart from the mock, as in `afterEach(spy.mockClear)`.
  if (engine.runner) {
    for (const name of ["mockClear", "mockReset", "mockRestore"] as const) {
      defineValue(mock, name, () => Reflect.apply(Members.prototype[name], mock, []));
    }
  }
  return mock as MockFunction;
}

function standInFor(mock: Callable, original: Callable, engine: Engine): void {
  if (original.prototype) mock.prototype = original.prototype;
  const members: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(Members.prototype);
  // A class may well have a static `restore`, which the code under test must still reach.
  if (Reflect.get(original, "restore") !== members.restore!.value && "restore" in original) {
    delete members.restore;
  }
  Object.setPrototypeOf(mock, Object.create(staticsFor(mock, original, engine, unspied), members));
}

function unspied(fn: Callable): Callable {
  const original = engineOf(fn)?.spy?.original;
  return original ? unspied(original) : fn;
}

/** Makes a proxy of a mock count as that mock. */
export function adopt(proxy: Callable, engine: Engine): void {
  new Members(proxy, engine);
}
