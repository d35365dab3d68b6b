import { String, SyntaxError } from "../../../runtime/globals.ts";
import type { Fields } from "../../../values/kinds.ts";
import { loader } from "../loader.ts";
import { type ModuleMock, runningMock } from "../module_mock.ts";

/** What a rewritten file needs of the isolate's mocks. */
interface Mocks {
  hoisting?: string;
  aroundImport?(url: string, load: () => Promise<Fields>): Promise<Fields>;
  find(specifier: string, url: string): ModuleMock | undefined;
  settle(): Promise<void>;
}

/** The `__rhum` of a rewritten file. */
export class HoistedFile {
  /** Only imports with no bindings have been met. They set things up, so no factory precedes them. */
  #isSettingUp = true;

  constructor(
    private readonly url: string,
    private readonly importHere: HoistedFile["import"],
    private readonly mocks: Mocks,
  ) {}

  /** Gives its first argument. */
  first(value: unknown): unknown {
    return value;
  }

  /** Called after the last hoisted statement. */
  endHoisting(): void {
    this.mocks.hoisting = undefined;
  }

  /** A static import. As there, a name that a real module lacks is a `SyntaxError`. */
  async link(specifier: string, options: object | undefined, names: string[]): Promise<Fields> {
    this.#isSettingUp &&= names.length === 0;
    if (this.#isSettingUp) return this.#load(specifier, options);
    const namespace = await this.import(specifier, options);
    const missing = names.find((name) => name !== "*" && !(name in namespace));
    if (missing === undefined || this.#mockOf(specifier, options)) return namespace;
    throw new SyntaxError(
      `The requested module '${specifier}' does not provide an export named '${missing}'`,
    );
  }

  /** An `import()`. A mock's exports are given as they are, so that they can be spied on. */
  async import(specifier: string, options?: object): Promise<Fields> {
    const mock = this.#mockOf(String(specifier), options);
    const isInFactory = runningMock() !== undefined;
    if (!isInFactory) await this.mocks.settle();
    if (!mock) return this.#load(specifier, options);
    if (isInFactory && mock.running) return mock.importReal();
    if (mock.definition.replaces) await this.#load(specifier, options);
    mock.start();
    await mock.running;
    return mock.result();
  }

  #load(specifier: string, options?: object): Promise<Fields> {
    const load = (): Promise<Fields> => this.importHere(specifier, options);
    return this.mocks.aroundImport?.(loader().resolve(`${specifier}`, this.url) ?? "", load) ??
      load();
  }

  #mockOf(specifier: string, options?: { with?: { type?: string } }): ModuleMock | undefined {
    if ((options?.with?.type ?? "json") !== "json") return;
    return this.mocks.find(specifier, loader().resolve(specifier, this.url) ?? "");
  }
}
