// One mocked module: running its factory, and what its importers are given.

import { Error, Object, Promise, Proxy, ReferenceError, Set } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { format } from "../../values/format.ts";
import { type Fields, isThenable } from "../../values/kinds.ts";
import { builtin } from "../runtime.ts";
import type { Instances } from "./instances.ts";
import { commonJsExports, moduleExports } from "./mock_exports.ts";
import { isProject } from "./module_kinds.ts";
import { isCommonJs, overlay } from "./stand_in.ts";

/** What a mock is made from. */
export interface MockDefinition {
  /** As the user wrote it. */
  specifier: string;
  /** Gives the exports. With `source` it gets that module, and else a function that imports the real one. */
  make(given: never): unknown;
  source?: string;
  /** The user's function, if `make` wraps it. */
  factory?(given: never): unknown;
  /** Under `compat`, whether its exports can change with no patch. It is worked out when first needed. */
  isLive?: boolean;
  /** The exports that are getters are the real module's, and so stay live. */
  keepsReal?: boolean;
  /** What `make` gives is a `module.exports`: any value, with Babel's interop and no missing name. */
  isCommonJs?: boolean;
  /** Modules that have been loaded keep the real one, and are not evaluated anew. */
  sparesImporters?: boolean;
  /** It lies beneath every other mock, and is not made until it is imported. */
  isFallback?: boolean;
  /** Loads `source` at once. With it, the mock is never async. */
  require?(url: string): Fields;
  /** Picks the real module's exports that importers get from the mock. The others stay live. */
  replaces?(): string[];
  /** It stands for a package that is not installed, so it is known by its specifier. */
  isVirtual?: boolean;
  /** Set once an import has asked for the module. */
  isImported?: boolean;
  /** Makes an error fail the running case, even if it is caught. */
  report<E>(error: E): E;
}

/** An `AsyncLocalStorage`. */
let factories:
  | { getStore(): ModuleMock | undefined; run<T>(mock: ModuleMock, work: () => T): T }
  | undefined;

/** The mock whose async factory led to the code that is running, unless that has ended. */
export function runningMock(): ModuleMock | undefined {
  const mock = factories?.getStore();
  if (mock?.running) return mock;
}

/** A mocked module. */
export class ModuleMock {
  /** The original URLs that it stands for. A package may have one for each way of importing it. */
  readonly urls: Set<string>;
  /** While the factory runs, the modules that the real one has imported. They get the real one. */
  readonly realImports: Set<string> = new Set();
  /** The factory's result, which tells the stand-ins of a change. It throws for a missing name. */
  exports?: Fields;
  /** Settles when the factory has ended. It never rejects. */
  running?: Promise<void>;
  failure?: { error: unknown };
  #real?: Fields;
  /** The `module.exports` that the factory gave. */
  #whole?: unknown;
  readonly #watchers: (() => void)[] = [];

  constructor(
    readonly url: string,
    readonly definition: MockDefinition,
    private readonly instances: Instances,
  ) {
    this.urls = new Set([url]);
  }

  /** Whether the factory is known to be async, before it has run. */
  get isAsync(): boolean {
    const { make, require } = this.definition;
    return !require && (make.length > 0 || make.constructor.name === "AsyncFunction");
  }

  /**
   * Runs the factory, unless that has been done. One that used a variable too early is tried again.
   * @param require Loads the source at once, for a caller that cannot wait.
   */
  start(require: MockDefinition["require"] = this.definition.require): void {
    const isEarly = (this.failure?.error as Error | undefined)?.cause instanceof ReferenceError;
    if (this.exports || this.running || (this.failure && !isEarly)) return;
    this.failure = undefined;
    const { make, source } = this.definition;
    const run = (): unknown => {
      if (source && require) return make((this.#real = require(source)) as never);
      if (source) return this.importReal(source).then(make as (real: Fields) => unknown);
      return make((() => this.importReal()) as never);
    };
    try {
      this.running = Promise.resolve();
      if (this.isAsync) factories ??= new (builtin("async_hooks").AsyncLocalStorage)<ModuleMock>();
      const result = factories ? factories.run(this, run) : run();
      if ((this.definition.isCommonJs && (!source || require)) || !isThenable(result)) {
        return this.#finish(result);
      }
      // An importer that is waiting for this mock would deadlock the real module, if that imports it.
      const resume = this.instances.suspendImporters(this.urls);
      this.running = Promise.resolve(result).finally(resume)
        .then((exports) => this.#finish(exports)).catch((error) => this.#fail(error));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** The exports of a factory that has ended. If it failed, this throws. */
  result(): Fields {
    if (this.exports) return this.exports;
    // Modules that fail for this stay failed, so a later try needs new ones.
    this.instances.suspendImporters(this.urls);
    throw this.failure!.error;
  }

  /** Sets a stand-in's bindings, now and whenever an export is replaced. */
  bind(assign: (valueOf: (name: string) => unknown) => void): void {
    const exports = this.result();
    const read = (name: string): unknown => {
      try {
        return this.has(name) ? exports[name] : this.#trap(() => this.lacks(name));
      } catch (error) {
        // A getter may read a variable that the test file has yet to declare.
        if (!this.definition.sparesImporters || !(error instanceof ReferenceError)) throw error;
        return this.#trap(() => this.definition.report(error));
      }
    };
    const update = (): void => assign(read);
    this.#watchers.push(update);
    update();
  }

  /** Whether it has an export. */
  has(name: string): boolean {
    if (this.definition.isCommonJs) return true;
    return name in this.exports! || (name === "default" && this.#mayBeCommonJs);
  }

  /** What `require()` gives. */
  required(): unknown {
    const exports = this.result();
    if (this.definition.isCommonJs) return this.#whole;
    if (!this.#mayBeCommonJs || "__esModule" in exports) return exports;
    const whole = exports.default;
    const others = Object.keys(exports).filter((name) => name !== "default");
    const isWhole = others.every((name) => Object(whole)[name] === exports[name]);
    return isWhole ? whole : overlay(whole, exports);
  }

  /** The error for using an export that the factory left out. */
  lacks(name: string, how = "it is used"): MockError {
    return this.definition.report(
      new MockError(
        `The mock of ${format(this.definition.specifier)} has no export ${
          format(name)
        }, and ${how}. ` +
          "Return it from the factory, or keep the rest: async (real) => ({ ...await real(), … }).",
      ),
    );
  }

  get #mayBeCommonJs(): boolean {
    return !isProject(this.url) || /\.c[jt]s$/.test(this.url) ||
      (!!this.#real && isCommonJs(this.#real, this.url));
  }

  /** Imports the real module, or the one that the mock is made from. */
  async importReal(url: string = this.url): Promise<Fields> {
    // `start` must first suspend the importers that wait for this mock.
    await undefined;
    const instance = this.instances.urlOf(url);
    this.realImports.add(instance);
    const real = await this.instances.import(instance);
    if (url === this.url) this.#real = real;
    return real;
  }

  /** Sets every stand-in's bindings again. */
  refresh(): void {
    this.#watchers.forEach((each) => each());
  }

  #finish(result: unknown): void {
    const onChange = (): void => this.refresh();
    if (this.definition.isCommonJs) {
      ({ whole: this.#whole, exports: this.exports } = commonJsExports(result, onChange));
    } else {
      this.exports = moduleExports(result, {
        onChange,
        defaultOf: (given) => this.#defaultOf(given),
        lacks: (name) => this.lacks(name),
      });
    }
    this.#end();
  }

  /** The default export of a built-in or CommonJS module holds the others, so they change in it too. */
  #defaultOf(given: Fields): unknown {
    if (!("default" in given)) {
      if (!this.#mayBeCommonJs) throw this.lacks("default");
      return this.exports;
    }
    const real = this.#real;
    const isReal = real && isCommonJs(real, this.url) && given.default === real.default;
    return isReal ? overlay(given.default, given) : given.default;
  }

  #fail(cause: unknown): void {
    const isEarly = cause instanceof ReferenceError && /before initialization/.test(cause.message);
    const fault = cause instanceof Error ? cause.message.replace(/\$import\d+/, "") : format(cause);
    const mend = isEarly
      ? ". It runs before the file's own code: make the variable with hoisted(), or import() it there"
      : "";
    const message = `The factory of ${format(this.definition.specifier)} failed: ${fault}${mend}.`;
    // A factory whose real module imports another mock meets that one's failure.
    const error = cause instanceof MockError && cause.cause
      ? cause
      : new MockError(message, { cause });
    this.failure = { error };
    this.#end();
  }

  #end(): void {
    this.running = undefined;
    this.realImports.clear();
  }

  /** A binding cannot throw when it is read, so this throws when anything is done with it. */
  #trap(errorOf: () => unknown): unknown {
    const refuse = (): never => {
      throw errorOf();
    };
    return new Proxy(function () {}, new Proxy({}, { get: () => refuse }));
  }
}
