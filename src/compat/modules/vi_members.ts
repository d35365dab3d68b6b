// deno-lint-ignore-file no-explicit-any

import { spyObject } from "../../doubles/functions/spy_object.ts";
import type { MockedObject } from "../../doubles/functions/types.ts";
import { isProject } from "../../fakes/modules/module_kinds.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { Object, Symbol } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { type Fields, isObject } from "../../values/kinds.ts";
import { automock } from "../mocks/functions.ts";
import { importsSettled } from "./imports.ts";
import { completed } from "./interop.ts";
import {
  addMock,
  mocksFileOf,
  removeMock,
  requireExisting,
  requireOwnIsolate,
  type Target,
  targetOf,
} from "./registry.ts";

type Factory<Module> = (importOriginal: <T = Module>() => Promise<T>) => unknown;
type Mocker = <Module = any>(
  path: string | Promise<Module>,
  factory?: Factory<Module> | { spy?: boolean },
) => void;

/** The members of `vi` that concern modules. */
export interface ViModuleMembers {
  /** Replaces a module for every importer. The call is moved ahead of the file's imports. */
  mock: Mocker;
  /** Replaces a module for later imports. Disposing of the result removes the mock. */
  doMock(...args: Parameters<Mocker>): Disposable;
  /** Removes a mock, such as a set-up file's. The call is moved ahead of the file's imports. */
  unmock(path: string | Promise<unknown>): void;
  /** Removes a mock for later imports. */
  doUnmock(path: string | Promise<unknown>): void;
  /** Runs `make` before the file's imports, and gives its value. */
  hoisted<T>(make: () => T): T;
  /** Imports a module, whatever mock there is of it. */
  importActual<Module = any>(path: string): Promise<Module>;
  /** Imports a module's file in `__mocks__`, or else a copy with a mock for each function. */
  importMock<Module = any>(path: string): Promise<MockedObject<Module>>;
  /** Makes later imports evaluate the project's modules anew. */
  resetModules(): this;
  /** Waits for the `import()`s that have been started. */
  dynamicImportSettled(): Promise<void>;
}

function mock(call: string, path: unknown, factory: unknown = {}): Target {
  requireOwnIsolate(call);
  const target = targetOf(call, path);
  if (typeof factory === "function") {
    const run = (real: () => Promise<Fields>): unknown => factory(() => real().then(completed));
    // The engine starts a factory ahead of time if it looks async, and a wrapper must look the same.
    const isAsync = factory.length > 0 || factory.constructor.name === "AsyncFunction";
    addMock(target, { make: isAsync ? run : (...args) => run(...args), factory: factory as never });
  } else if (!isObject(factory) || Object.keys(factory).some((key) => key !== "spy")) {
    target.refuse("pass a function that returns its exports, or { spy: true }, or nothing.");
  } else if (factory.spy) {
    const make = (real: Fields): Fields => spyObject(completed(real));
    addMock(requireExisting(target), { source: target.url, make, keepsReal: true });
  } else addMock(target, automatic(target));
  return target;
}

function automatic(target: Target): { source: string; make(module: Fields): unknown } {
  const file = mocksFileOf(target);
  if (file) return { source: file, make: completed };
  const source = requireExisting(target, ", or pass a factory").url;
  return { source, make: (real) => automock("vitest", completed(real)) };
}

function unmock(call: string, path: unknown): void {
  requireOwnIsolate(call);
  removeMock(targetOf(call, path));
}

function importUrl(url: string): Promise<Fields> {
  const { instances } = moduleMocks();
  return instances.import(instances.urlOf(url));
}

/** Their implementations. */
export const viModuleMembers: ViModuleMembers = {
  mock: (path, factory) => void mock("vi.mock", path, factory),
  doMock(path, factory): Disposable {
    const target = mock("vi.doMock", path, factory);
    return { [Symbol.dispose]: () => removeMock(target) };
  },
  unmock: (path) => unmock("vi.unmock", path),
  doUnmock: (path) => unmock("vi.doUnmock", path),
  hoisted(make) {
    if (typeof make === "function") return make();
    throw new MockError("Cannot use vi.hoisted(): pass a function that makes the value.");
  },
  async importActual(path): Promise<any> {
    const { specifier, url } = requireExisting(targetOf("vi.importActual", path));
    const mock = moduleMocks().find(specifier, url);
    // While its factory runs, the real module's cyclic imports must not wait for the mock.
    const real = await (mock?.running ? mock.importReal() : importUrl(url));
    if (!mock?.definition.replaces) return completed(real);
    // It may be spied on, and the spy must reach the other importers.
    mock.start(() => real);
    return mock.result();
  },
  async importMock(path): Promise<any> {
    const { source, make } = automatic(targetOf("vi.importMock", path));
    return make(await importUrl(source));
  },
  resetModules() {
    requireOwnIsolate("vi.resetModules");
    moduleMocks().instances.reset(isProject);
    moduleMocks().renew(({ definition }) => !!definition.isFallback);
    return this;
  },
  dynamicImportSettled: importsSettled,
};
