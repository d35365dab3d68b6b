// The members of `vi` that concern modules, as operations on a test file's registry.

import { Array, Error, Object, Proxy, Symbol, TypeError } from "../../../runtime/globals.ts";
import { fromCaller } from "../../../runtime/stack.ts";
import { format } from "../../../values/format.ts";
import { type Fields, isObject } from "../../../values/kinds.ts";
import { automock } from "../../mocks/functions.ts";
import { callingModule } from "./catalog.ts";
import type { ModuleMock, Registry } from "./registry.ts";

/** The module that a call names. */
interface Target {
  registry: Registry;
  specifier: string;
  importer: string | undefined;
  id: string;
}

type Factory = (importOriginal: () => Promise<Fields>) => unknown;

/** Reading an export that the factory left out is an error, in Vitest's words, which tests may expect. */
function withExportsChecked(exports: Fields, specifier: string): Fields {
  function get(_: Fields, name: string | symbol): unknown {
    if (name in exports || typeof name === "symbol" || name === "then" || name === "__esModule") {
      return exports[name];
    }
    const message = `[vitest] No "${name}" export is defined on the "${specifier}" mock. ` +
      `Did you forget to return it from "vi.mock"? The factory's argument imports the original.`;
    throw fromCaller(new Error(message), get);
  }
  return new Proxy(exports, { get });
}

function fromFactory({ registry, specifier, importer, id }: Target, factory: Factory): ModuleMock {
  return {
    async make(): Promise<Fields> {
      let exports: unknown;
      try {
        exports = await factory(() => registry.importActual(id, importer));
      } catch (cause) {
        throw new Error(
          `[vitest] There was an error when mocking a module. The factory of "${specifier}" threw. ` +
            "vi.mock is moved to the top of its file, so its factory can use only what vi.hoisted made.",
          { cause },
        );
      }
      if (typeof exports === "object" && exports && !Array.isArray(exports)) {
        return withExportsChecked(exports as Fields, specifier);
      }
      throw new TypeError(
        `[vitest] vi.mock("${specifier}", factory?: () => unknown) is not returning an object. ` +
          'Did you mean to return an object with a "default" key?',
      );
    },
  };
}

function automatic(target: Target, spies: boolean): ModuleMock {
  const { registry, specifier, importer, id } = target;
  const file = !spies && registry.catalog.findMock(specifier, id);
  if (file) return { make: () => registry.import(file, importer), isReset: true };
  return {
    async make(early): Promise<Fields> {
      const real = await registry.importActual(id, importer);
      // A compiled CommonJS package may have a default that is not among its keys.
      const values = { ...real, ..."default" in real && { default: real.default } };
      return Object.assign(early, automock("vitest", values, spies));
    },
    isSeenEarly: registry.project.major < 4,
  };
}

/** Those members. `current` gives the registry of the file that is loading or running. */
export function moduleMembers(current: () => Registry): object {
  const targetOf = (call: string, specifier: unknown): Target => {
    if (typeof specifier !== "string") {
      throw new TypeError(`vi.${call}() expects a string path, but received ${format(specifier)}.`);
    }
    const registry = current();
    const importer = callingModule() ?? registry.testId;
    return { registry, specifier, importer, id: registry.catalog.resolve(specifier, importer) };
  };
  const mock = (target: Target, factory?: unknown): void => {
    const made = typeof factory === "function"
      ? fromFactory(target, factory as Factory)
      : automatic(target, isObject(factory) && !!factory.spy);
    target.registry.mocks.set(target.id, made);
  };
  const unmock = ({ registry, id }: Target): void => void registry.mocks.delete(id);
  return {
    mock: (path: unknown, factory?: unknown) => mock(targetOf("mock", path), factory),
    doMock(path: unknown, factory?: unknown): Disposable {
      const target = targetOf("doMock", path);
      mock(target, factory);
      return { [Symbol.dispose]: () => unmock(target) };
    },
    unmock: (path: unknown) => unmock(targetOf("unmock", path)),
    doUnmock: (path: unknown) => unmock(targetOf("doUnmock", path)),
    hoisted(make: unknown): unknown {
      if (typeof make === "function") return make();
      throw new TypeError("Cannot use vi.hoisted(): pass a function that makes the value.");
    },
    async importActual(path: unknown): Promise<Fields> {
      const { registry, id, importer } = targetOf("importActual", path);
      return await registry.importActual(id, importer);
    },
    async importMock(path: unknown): Promise<Fields> {
      const target = targetOf("importMock", path);
      const { registry, specifier, importer, id } = target;
      if (registry.mocks.has(id)) return await registry.import(specifier, importer);
      return await automatic(target, false).make(Object.create(null));
    },
    resetModules(): unknown {
      current().reset();
      return this;
    },
    dynamicImportSettled: () => current().importsSettled(),
  };
}
