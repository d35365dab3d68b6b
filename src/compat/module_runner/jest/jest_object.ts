// The `jest` of one module, whose paths are relative to that module.

import { Error, globalThis, Object, Reflect, WeakMap } from "../../../runtime/globals.ts";
import type { Callable } from "../../../values/kinds.ts";
import * as api from "../../jest/mod.ts";
import type { Syntax } from "../../../runtime/jest_modules.ts";
import type { Registry } from "./registry.ts";
import type { Instance } from "./shared_packages.ts";

type Factory = () => unknown;
type Options = { virtual?: boolean };

function choose(
  registry: Registry,
  syntax: Syntax,
  [from, name]: [string, string],
  factory?: Factory,
  options?: Options,
): void {
  if (factory !== undefined && typeof factory !== "function") {
    throw new Error(`Cannot mock "${name}": pass a function that returns its exports, or nothing.`);
  }
  registry.choices[syntax].choose(from, name, factory ?? true, !!factory && options?.virtual);
}

function mock(
  registry: Registry,
  from: string,
  name: string,
  factory?: Factory,
  options?: Options,
): void {
  choose(registry, "require", [from, name], factory, options);
}

function unmock(registry: Registry, from: string, name: string): void {
  registry.choices.require.choose(from, name, false);
}

function generate(registry: Registry, from: string, name: string): unknown {
  return registry.generateMock(registry.choices.require.request(from, name));
}

/** As in Jest, it also clears each mock that is a global. */
export function resetModules(registry: Registry): void {
  registry.reset();
  for (const name of Object.keys(globalThis)) {
    const { value } = Object.getOwnPropertyDescriptor(globalThis, name)!;
    if (typeof value === "function" && value._isMockFunction === true) value.mockClear();
  }
}

/** The members that return `jest`. Each is given the registry and the module's path first. */
const CHAINED = {
  mock,
  doMock: mock,
  unmock,
  dontMock: unmock,
  setMock: (registry: Registry, from: string, name: string, exports: unknown) =>
    mock(registry, from, name, () => exports),
  deepUnmock(registry: Registry, from: string, name: string): void {
    unmock(registry, from, name);
    registry.choices.require.keepDeeplyReal(registry.choices.require.request(from, name));
  },
  unstable_mockModule(
    registry: Registry,
    from: string,
    name: string,
    factory: Factory,
    options?: Options,
  ): void {
    if (!factory) {
      throw new Error(`Cannot mock "${name}": pass a function that returns its exports.`);
    }
    choose(registry, "import", [from, name], factory, options);
  },
  unstable_unmockModule: (registry: Registry, from: string, name: string) =>
    registry.choices.import.choose(from, name, false),
  enableAutomock: (registry: Registry) => registry.automock = true,
  autoMockOn: (registry: Registry) => registry.automock = true,
  disableAutomock: (registry: Registry) => registry.automock = false,
  autoMockOff: (registry: Registry) => registry.automock = false,
  onGenerateMock: (registry: Registry, _: string, edit: () => unknown) =>
    registry.mockEditors.push(edit),
  resetModules,
  isolateModules(registry: Registry, _: string, work: () => unknown): void {
    const end = registry.isolate("isolateModules");
    try {
      work();
    } finally {
      end();
    }
  },
};

/** The members that return a value. */
const ANSWERING = {
  requireActual: (registry: Registry, from: string, name: string) =>
    registry.requireActual(registry.choices.require.request(from, name)),
  requireMock: (registry: Registry, from: string, name: string) =>
    registry.requireMock(registry.choices.require.request(from, name)),
  createMockFromModule: generate,
  genMockFromModule: generate,
  async isolateModulesAsync(registry: Registry, _: string, work: () => unknown): Promise<void> {
    const end = registry.isolate("isolateModulesAsync");
    try {
      await work();
    } finally {
      end();
    }
  },
};

/** Where a `jest` keeps its module. Thousands are made, so all share their members. */
const places = new WeakMap<object, [() => Registry, string, Instance?]>();
const members = Object.create(api.jest);
for (const [name, member] of Object.entries({ ...CHAINED, ...ANSWERING })) {
  Object.defineProperty(members, name, {
    enumerable: true,
    configurable: true,
    // A getter, so that a member still works when it is taken off the object.
    get(): Callable {
      const [registry, from, instance] = places.get(this)!;
      return (...args: unknown[]): unknown => {
        // What a package does to one file's registry, it must do to the next one's too.
        if (instance) instance.offer = undefined;
        const result = Reflect.apply(member, undefined, [registry(), from, ...args]);
        return name in CHAINED ? this : result;
      };
    },
    set(value: unknown): void {
      Object.defineProperty(this, name, { value, writable: true, configurable: true });
    },
  });
}

/** The `jest` of the module at this path. */
export function jestFor(registry: () => Registry, path: string, instance?: Instance): object {
  const jest = Object.create(members);
  places.set(jest, [registry, path, instance]);
  return jest;
}

/** The exports of `@jest/globals`, for the module at this path. */
export function globalsFor(registry: () => Registry, path: string, instance?: Instance): object {
  return { ...api, jest: jestFor(registry, path, instance) };
}
