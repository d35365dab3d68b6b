// The modules and mocks of one test file.

import { builtin } from "../../../fakes/runtime.ts";
import { Map, Object, Promise, Set, Symbol } from "../../../runtime/globals.ts";
import { realDelay } from "../../../runtime/real_timers.ts";
import type { ProjectStart } from "../../../runtime/vite_modules.ts";
import type { Fields } from "../../../values/kinds.ts";
import type { Catalog } from "./catalog.ts";
import { evaluate } from "./evaluate.ts";
import { importExternal } from "./externals.ts";

/** One evaluation of a module, or of a mock's factory. */
class Instance {
  /** An importer in a cycle gets this before it is filled. */
  readonly exports: Fields = Object.create(null, { [Symbol.toStringTag]: { value: "Module" } });
  /** The exports are boxed, since a module may export a `then`. */
  result?: Promise<[Fields]>;
  /** What it has asked for. It is unset once it has settled. */
  awaited: Set<Instance> | undefined = new Set();

  /** Whether it cannot settle until one of these has. */
  waitsFor(others: Instance[], seen = new Set<Instance>()): boolean {
    if (!this.awaited || seen.has(this)) return false;
    seen.add(this);
    return others.includes(this) || [...this.awaited].some((each) => each.waitsFor(others, seen));
  }

  /** Has `waiters` wait for it, and starts it if it is new. */
  join(waiters: Instance[], start: () => Promise<[Fields]>): Promise<[Fields]> {
    if (this.awaited) waiters.forEach((waiter) => waiter.awaited?.add(this));
    // It starts a turn later, so that a cycle finds its result, and a chain of imports needs no deep stack.
    return this.result ??= Promise.resolve().then(start).finally(() => this.awaited = undefined);
  }
}

/** What takes a module's place. */
export interface ModuleMock {
  /** Gives the exports. It may fill and give `early`. */
  make(early: Fields): Promise<Fields>;
  /** Whether a module that `make` loads gets `early` if it imports this one. If not, it gets the real one. */
  isSeenEarly?: boolean;
  /** Whether `resetModules` has it made again. */
  isReset?: boolean;
  instance?: Instance;
}

/** The mock whose factory has started the code that is running. */
let factories: import("node:async_hooks").AsyncLocalStorage<Instance> | undefined;

/** Those that an import holds up: the importer, and the factory on whose behalf it runs. */
function waitersOf(importer: Instance | undefined): Instance[] {
  return [importer, factories?.getStore()].filter((each) => each !== undefined);
}

/** Evaluates each module once, until it is reset. */
export class Registry {
  /** By the ids of the modules that they replace. */
  readonly mocks = new Map<string, ModuleMock>();
  readonly #instances = new Map<string, Instance>();
  /** The ids of all that it has evaluated, before a reset too. */
  readonly #known = new Set<string>();
  readonly #pending = new Set<Promise<unknown>>();

  /** @param testId The module that gets `import.meta.vitest`. */
  constructor(
    readonly catalog: Catalog,
    readonly project: ProjectStart,
    readonly testId?: string,
  ) {}

  /** Gives a module, or its mock. */
  async import(specifier: string, importer?: string): Promise<Fields> {
    return (await this.#request(this.catalog.resolve(specifier, importer), importer))[0];
  }

  /** Gives a module, whatever mock there is of it. */
  async importActual(id: string, importer?: string): Promise<Fields> {
    const waiters = waitersOf(this.#instances.get(importer!));
    return (await this.#real(id, importer, waiters))[0];
  }

  /** Makes later imports evaluate their modules again. */
  reset(): void {
    this.#instances.clear();
    for (const mock of this.mocks.values()) if (mock.isReset) mock.instance = undefined;
  }

  /** Waits for the dynamic imports that have been started, and for those that they start. */
  async importsSettled(): Promise<void> {
    do {
      await Promise.allSettled(this.#pending);
      await realDelay(0);
    } while (this.#pending.size > 0);
  }

  #request(id: string, importer?: string, from?: Instance): Promise<[Fields]> {
    const waiters = waitersOf(from);
    const mock = this.mocks.get(id);
    if (!mock) return this.#real(id, importer, waiters);
    const instance = mock.instance ??= new Instance();
    if (instance.waitsFor(waiters)) {
      return mock.isSeenEarly
        ? Promise.resolve([instance.exports])
        : this.#real(id, importer, waiters);
    }
    return instance.join(waiters, async () => {
      factories ??= new (builtin("async_hooks").AsyncLocalStorage)();
      try {
        return [await factories.run(instance, mock.make, instance.exports)];
      } catch (error) {
        // The next import calls the factory again.
        if (mock.instance === instance) mock.instance = undefined;
        throw error;
      }
    });
  }

  async #real(id: string, importer: string | undefined, waiters: Instance[]): Promise<[Fields]> {
    const module = this.catalog.get(id, importer);
    const instance = this.#instances.get(id) ?? new Instance();
    this.#instances.set(id, instance);
    this.#known.add(id);
    if (instance.waitsFor(waiters)) return [instance.exports];
    return await instance.join(waiters, async () => {
      if ("url" in module) return [await importExternal(module, this.project)];
      const resolve = (specifier: string): string => this.catalog.resolve(`${specifier}`, id);
      await evaluate(module, instance.exports, {
        resolve,
        request: async (specifier) => (await this.#request(resolve(specifier), id, instance))[0],
        requestLater: async (specifier) =>
          await this.#requestLater(resolve(specifier), id, instance),
        isTestFile: id === this.testId,
        project: this.project,
      });
      return [instance.exports];
    });
  }

  async #requestLater(id: string, importer: string, from: Instance): Promise<Fields> {
    // In Vitest a first `import()` waits for the server, so a lazy component shows its fallback.
    const takesTime = !from.awaited && !this.mocks.has(id) && !this.#known.has(id);
    const requested = this.#request(id, importer, from);
    const promise = takesTime ? requested.finally(() => realDelay(0)) : requested;
    this.#pending.add(promise);
    try {
      return (await promise)[0];
    } finally {
      this.#pending.delete(promise);
    }
  }
}
