// deno-lint-ignore-file no-explicit-any

import { isProject } from "../../fakes/modules/module_kinds.ts";
import type { MockDefinition } from "../../fakes/modules/module_mock.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { Map, Object } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { type Fields, isObject } from "../../values/kinds.ts";
import { automock } from "../mocks/functions.ts";
import { isRequirable, wholeOf } from "./interop.ts";
import {
  addMock,
  mocksFileOf,
  removeMock,
  requireExisting,
  requireOwnIsolate,
  type Target,
  targetOf,
} from "./registry.ts";
import { requireActual, requireFrom, requireNamespace } from "./require.ts";

type Options = { virtual?: boolean };

/** The members of `jest` that concern modules. */
export interface JestModuleMembers {
  /** Replaces a module for every importer. The call is moved to the top of its block. */
  mock<Module = unknown>(path: string, factory?: () => Module, options?: Options): this;
  /** Replaces a module for later imports. */
  doMock<Module = unknown>(path: string, factory?: () => Module, options?: Options): this;
  /** Replaces a module's exports for later imports. */
  setMock(path: string, exports: unknown): this;
  /** Replaces an ES module for later imports. The factory may be async. */
  unstable_mockModule(path: string, factory: () => unknown, options?: Options): this;
  /** Removes such a mock. */
  unstable_unmockModule(path: string): this;
  /** Removes a mock, such as a set-up file's. The call is moved to the top of its block. */
  unmock(path: string): this;
  /** The same, since nothing is mocked without being named. */
  deepUnmock(path: string): this;
  /** Removes a mock for later imports. */
  dontMock(path: string): this;
  /** Loads a module, whatever mock there is of it. */
  requireActual<Module = any>(path: string): Module;
  /** Loads a module's mock, or else the one that `mock` would make. */
  requireMock<Module = any>(path: string): Module;
  /** Makes a copy of a module with a mock for each function. */
  createMockFromModule<Module = any>(path: string): Module;
  /** Makes later imports evaluate the project's modules, and the factories, anew. */
  resetModules(): this;
  /** Runs `work` with new copies of the project's modules, then brings back the earlier ones. */
  isolateModules(work: () => void): this;
  /** The same, for async work. */
  isolateModulesAsync(work: () => Promise<void>): Promise<void>;
}

/** What `requireMock` has made for modules that are not mocked, by URL. */
const unregistered = new Map<string, unknown>();
let isIsolating = false;

function mockTarget(call: string, path: unknown, factory: unknown, options: unknown = {}): Target {
  requireOwnIsolate(call);
  const target = targetOf(call, path);
  if (!isObject(options) || Object.keys(options).some((key) => key !== "virtual")) {
    return target.refuse("the only option is { virtual: true }.");
  }
  if (factory !== undefined && typeof factory !== "function") {
    target.refuse("pass a function that returns its exports, or nothing.");
  }
  if (options.virtual || (!factory && mocksFileOf(target))) return target;
  return requireExisting(target, ", or pass a factory and { virtual: true }");
}

function mock(call: string, path: unknown, factory?: () => unknown, options?: Options): void {
  const target = mockTarget(call, path, factory, options);
  const parts = factory ? { make: () => factory(), factory } : automatic(target);
  addMock(target, { isCommonJs: true, ...parts });
}

function automatic(target: Target): Pick<MockDefinition, "require"> & {
  source: string;
  make(module: Fields): unknown;
} {
  const file = mocksFileOf(target);
  const source = file ?? requireExisting(target).url;
  return {
    source,
    make: (module) => file ? wholeOf(module, source) : automock("jest", wholeOf(module, source)),
    require: isRequirable(source) ? requireNamespace : undefined,
  };
}

function unmock(call: string, path: unknown): void {
  requireOwnIsolate(call);
  removeMock(targetOf(call, path));
}

function actual(call: string, path: unknown): unknown {
  const { specifier, url, caller } = requireExisting(targetOf(call, path));
  // A package may have another file for `require()` than for `import`.
  return requireActual(isProject(url) ? url : requireFrom(caller, specifier) ?? url);
}

/** Returns what ends the isolation. */
function isolate(call: string): () => void {
  requireOwnIsolate(call);
  if (isIsolating) throw new MockError(`Cannot use ${call}(): it cannot be nested in another.`);
  isIsolating = true;
  const mocks = moduleMocks();
  // A mock that has been made stays, and one that is first needed inside ends there.
  const undos = [
    mocks.instances.isolate(isProject),
    mocks.renew(({ definition, exports, running }) =>
      definition.isFallback || !(exports ?? running)
    ),
  ];
  return () => {
    isIsolating = false;
    undos.forEach((undo) => undo());
  };
}

/** Their implementations. */
export const jestModuleMembers: JestModuleMembers = {
  mock(path, factory, options) {
    return mock("jest.mock", path, factory, options), this;
  },
  doMock(path, factory, options) {
    return mock("jest.doMock", path, factory, options), this;
  },
  setMock(path, exports) {
    return mock("jest.setMock", path, () => exports), this;
  },
  unstable_mockModule(path, factory, options) {
    const target = mockTarget("jest.unstable_mockModule", path, factory, options);
    if (!factory) target.refuse("pass a function that returns its exports.");
    return addMock(target, { make: factory }), this;
  },
  unstable_unmockModule(path) {
    return unmock("jest.unstable_unmockModule", path), this;
  },
  unmock(path) {
    return unmock("jest.unmock", path), this;
  },
  deepUnmock(path) {
    return unmock("jest.deepUnmock", path), this;
  },
  dontMock(path) {
    return unmock("jest.dontMock", path), this;
  },
  requireActual: (path): any => actual("jest.requireActual", path),
  requireMock(path): any {
    const target = targetOf("jest.requireMock", path);
    const mock = moduleMocks().find(target.specifier, target.url);
    if (mock && !mock.definition.isFallback) {
      mock.start(requireNamespace);
      if (mock.running) target.refuse("its factory has not ended. Await an import() of it first.");
      return mock.required();
    }
    if (!unregistered.has(target.url)) {
      const { source, make } = automatic(target);
      unregistered.set(target.url, make(requireNamespace(source)));
    }
    return unregistered.get(target.url);
  },
  createMockFromModule: (path): any => automock("jest", actual("jest.createMockFromModule", path)),
  resetModules() {
    requireOwnIsolate("jest.resetModules");
    moduleMocks().instances.reset(isProject);
    moduleMocks().renew(() => true);
    unregistered.clear();
    return this;
  },
  isolateModules(work) {
    const end = isolate("jest.isolateModules");
    try {
      work();
    } finally {
      end();
    }
    return this;
  },
  async isolateModulesAsync(work): Promise<void> {
    const end = isolate("jest.isolateModulesAsync");
    try {
      await work();
    } finally {
      end();
    }
  },
};
