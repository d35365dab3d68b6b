// The modules of one test file, and what `require` does with them.

import { Error, Map, Promise } from "../../../runtime/globals.ts";
import { commandSettings } from "../../../runtime/protocol.ts";
import { automock } from "../../mocks/functions.ts";
import { runnerVersion } from "../../options.ts";
import { isInPackage, type Resolved, type Syntax } from "../../../runtime/jest_modules.ts";
import { MockChoices, type Request } from "./mock_choices.ts";
import { evaluateShared, type Instance, type Taker, takeShared } from "./shared_packages.ts";
import { pathOf, type Sources } from "./sources.ts";

/** What makes and runs the modules that a registry keeps. */
export interface Evaluator {
  builtinFor(name: string): unknown;
  globalsFor(registry: () => Registry, path: string, instance?: Instance): object;
  newModule(registry: Registry, path: string, from: string): Instance["module"];
  evaluate(registry: Registry, instance: Instance, found: Resolved): void;
  requireEsm(registry: Registry, request: Request): unknown;
}

/** What `resetModules` forgets. */
class Loaded {
  readonly instances = new Map<string, Instance>();
  readonly esModules = new Map<string, object>();
  /** The mocks that have been made, by syntax and id. */
  readonly mocks = new Map<string, unknown>();

  /** @param outer Inside `isolateModules`, what was loaded outside. Its mocks stay in use. */
  constructor(readonly sharesPackages = false, readonly outer?: Loaded) {}
}

const registries = new Map<unknown, Registry>();

/** The registry of the test file that is loading or running. */
export function currentRegistry(): Registry {
  return registries.get(commandSettings().sharedFile)!;
}

/** The registry of one test file. */
export class Registry {
  loaded: Loaded = new Loaded(true);
  automock: boolean;
  readonly choices: Record<Syntax, MockChoices>;
  /** The callbacks of `jest.onGenerateMock`. */
  readonly mockEditors: ((path: string, mock: unknown) => unknown)[] = [];
  main?: object;
  /** Set for the modules of an environment: what they get in place of a module, or of a global. */
  outside?: { modules: Map<string, unknown>; globals: Record<string, unknown> };
  /** The real exports from which mocks are generated, by path. */
  readonly #models = new Map<string, unknown>();
  #evaluating?: string;

  constructor(readonly sources: Sources, readonly evaluator: Evaluator) {
    this.automock = sources.plan.automock;
    this.choices = {
      require: new MockChoices("require", sources, this),
      import: new MockChoices("import", sources, this),
    };
  }

  /** Makes it the registry of the file that is loading. */
  enter(): void {
    registries.set(commandSettings().sharedFile, this);
  }

  /** @param parent The instance that asks, if it is CommonJS. */
  require(from: string, name: string, parent?: Instance): unknown {
    if (name === "@jest/globals") {
      return this.evaluator.globalsFor(parent?.offer ? currentRegistry : () => this, from, parent);
    }
    const choices = this.choices.require;
    const request = choices.request(from, name);
    if (choices.isMocked(request)) {
      if (parent) parent.offer = undefined;
      return this.requireMock(request);
    }
    const isDefault = request.isMockDefault && request.mock !== this.#evaluating && !this.outside &&
      !choices.isUnmocked(request);
    return this.requireActual(isDefault ? { from, name, path: request.mock } : request, parent);
  }

  requireActual(request: Request, parent?: Instance): unknown {
    const note = (needed?: Instance): unknown =>
      parent?.offer?.needs.set(request.name, [request, needed]);
    note();
    const path = pathOf(request);
    if (this.outside?.modules.has(path)) return this.outside.modules.get(path);
    if (request.isCore) return this.evaluator.builtinFor(path);
    const { instances, sharesPackages } = this.loaded;
    // A set-up file is run for what it does, so it is never taken over.
    const isShared = sharesPackages && isInPackage(path) && request.from !== path;
    let instance = instances.get(path) ?? (isShared ? takeShared(path, this.#taker()) : undefined);
    if (instance) note(instance);
    else if (this.isEsm(request)) {
      if (parent) parent.offer = undefined;
      return this.evaluator.requireEsm(this, request);
    } else {
      instances.set(
        path,
        instance = { path, module: this.evaluator.newModule(this, path, request.from) },
      );
      note(instance);
      try {
        if (isShared) evaluateShared(instance, this, () => this.#evaluate(instance!, request));
        else this.#evaluate(instance, request);
      } catch (error) {
        instances.delete(path);
        // The parent may catch it, and is then no different in the next file, unless a mock threw.
        if (parent && !instance.offer) parent.offer = undefined;
        note();
        throw error;
      }
    }
    return instance.module.exports;
  }

  requireMock(request: Request): unknown {
    return this.mockOnce("require", request, () => {
      const factory = this.choices.require.factoryOf(request);
      if (factory) return factory();
      const path = this.sources.manualMockOf(request);
      if (!path) return this.generateMock(request);
      if (this.isEsm({ path })) {
        return this.evaluator.requireEsm(this, { ...request, path, isPlain: undefined });
      }
      const instance = { path, module: this.evaluator.newModule(this, path, request.from) };
      this.#evaluate(instance, { path });
      return instance.module.exports;
    });
  }

  /** The mock that this file has for a module. If it has none yet, `make` gives it. */
  mockOnce<T>(syntax: Syntax, request: Request, make: () => T): T {
    const key = `${syntax} ${request.id ?? pathOf(request)}`;
    const { mocks, outer } = this.loaded;
    if (outer?.mocks.has(key)) return outer.mocks.get(key) as T;
    if (mocks.has(key)) return mocks.get(key) as T;
    const made = make();
    mocks.set(key, made);
    if (syntax === "import" && made instanceof Promise) made.catch(() => mocks.delete(key));
    return made;
  }

  /** Makes a copy of a module with a mock for each function. */
  generateMock(request: Request): unknown {
    const path = pathOf(request);
    if (!this.#models.has(path)) {
      // What a cycle back to this module gets.
      this.#models.set(path, {});
      // Nothing that the real module does to its dependencies may reach the test.
      const { loaded } = this;
      this.loaded = new Loaded(loaded.sharesPackages && isInPackage(path));
      try {
        this.#models.set(path, this.requireActual(request));
      } catch (error) {
        this.#models.delete(path);
        throw error;
      } finally {
        this.loaded = loaded;
      }
    }
    const mock = automock("jest", this.#models.get(path));
    return this.mockEditors.reduce((edited: unknown, edit) => edit(path, edited), mock);
  }

  isEsm(found: Resolved): boolean {
    if (found.path!.endsWith(".node")) return false;
    return this.sources.compile(found, this.formatOf(found)).format === "esm";
  }

  /** An environment's modules are Node's to load, which needs no flag for an ES module. */
  formatOf({ path }: Resolved): "cjs" | "esm" | undefined {
    if (this.outside) return this.sources.isEsm(path!) ? "esm" : "cjs";
  }

  reset(): void {
    this.loaded = new Loaded();
  }

  /** Starts `isolateModules`, and gives what ends it. */
  isolate(call: string): () => void {
    const outer = this.loaded;
    if (outer.outer) throw new Error(`Cannot use jest.${call}(): it cannot be nested in another.`);
    const inner = this.loaded = new Loaded(false, outer);
    // Jest 26 evaluates anew only what has not been loaded yet.
    if (runnerVersion() < 27) {
      outer.instances.forEach((each, path) => inner.instances.set(path, each));
    }
    return () => {
      if (this.loaded === inner) this.loaded = outer;
    };
  }

  #taker(): Taker {
    const choices = this.choices.require;
    const replaces = ({ from, name, isMockDefault }: Request): boolean =>
      !!isMockDefault || (choices.isInUse && choices.isMocked(choices.request(from, name)));
    return { owner: this, instances: this.loaded.instances, replaces };
  }

  #evaluate(instance: Instance, found: Resolved): void {
    const outer = this.#evaluating;
    this.#evaluating = instance.path;
    try {
      this.evaluator.evaluate(this, instance, found);
    } finally {
      this.#evaluating = outer;
    }
  }
}
