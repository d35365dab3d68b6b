// Which modules a test file has asked to mock.

import { dirname, join } from "node:path";
import { Map, RegExp, Set } from "../../../runtime/globals.ts";
import {
  type FilePlan,
  isInPackage,
  type Resolved,
  type Syntax,
} from "../../../runtime/jest_modules.ts";
import { pathOf, type Sources } from "./sources.ts";

/** A name, as one module asks for it. */
export interface Request extends Resolved {
  from: string;
  name: string;
  /** The same for every name that leads to this module. A name that leads to none has no id. */
  id?: string;
}

function virtualId(from: string, name: string): string {
  return `virtual ${name.startsWith(".") ? join(dirname(from), name) : name}`;
}

/** The choices for `require`, or those for `import`. */
export class MockChoices {
  /** By id, whether the module is mocked. */
  readonly #chosen = new Map<string, boolean>();
  readonly #factories = new Map<string, () => unknown>();
  readonly #virtual = new Set<string>();
  /** The files whose own dependencies `automock` leaves alone. */
  readonly #deeplyReal: Set<string>;
  readonly #unmocked?: RegExp;

  /** @param state Its `automock` changes as the file runs. */
  constructor(
    private readonly syntax: Syntax,
    private readonly sources: Sources,
    private readonly state: Pick<FilePlan, "automock">,
  ) {
    const { unmockedPattern, setupFiles, automock } = sources.plan;
    if (unmockedPattern) this.#unmocked = new RegExp(unmockedPattern);
    this.#deeplyReal = new Set(automock ? setupFiles.filter(isInPackage) : []);
  }

  /** Whether any module may be mocked. */
  get isInUse(): boolean {
    return this.state.automock || this.#chosen.size > 0;
  }

  request(from: string, name: string): Request {
    const found = this.sources.resolve(this.syntax, from, name);
    let id = found.isCore ? `node:${found.path!.replace(/^node:/, "")}` : found.mock;
    if (!id && this.#virtual.size > 0 && this.#virtual.has(virtualId(from, name))) {
      id = virtualId(from, name);
    }
    return { ...found, from, name, id: id ?? found.path };
  }

  /** Throws if the name leads to no module, unless it is virtual. */
  choose(from: string, name: string, choice: boolean | (() => unknown), isVirtual = false): void {
    if (isVirtual) this.#virtual.add(virtualId(from, name));
    const request = this.request(from, name);
    this.#chosen.set(request.id ?? pathOf(request), choice !== false);
    // A factory outlasts an `unmock`, and serves a later `mock` that has none.
    if (typeof choice === "function") this.#factories.set(request.id!, choice);
  }

  /** Keeps `automock` from what this module requires, at any depth. */
  keepDeeplyReal({ path }: Request): void {
    if (path) this.#deeplyReal.add(path);
  }

  factoryOf({ id }: Request): (() => unknown) | undefined {
    return this.#factories.get(id!);
  }

  isUnmocked({ id }: Request): boolean {
    return this.#chosen.get(id!) === false;
  }

  isMocked({ id, from, path, isCore }: Request): boolean {
    const chosen = this.#chosen.get(id!);
    if (chosen !== undefined) return chosen;
    if (!this.state.automock || isCore || !id) return false;
    if (!path) return true;
    if (this.#unmocked?.test(path)) return false;
    const isInRealPackage = isInPackage(from) && isInPackage(path) &&
      (this.#unmocked?.test(from) || this.#chosen.get(from) === false);
    if (!isInRealPackage && !this.#deeplyReal.has(from)) return true;
    this.#deeplyReal.add(path);
    return false;
  }
}
