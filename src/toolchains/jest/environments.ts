// Finds out which of Jest's environments a file's own is, or extends.

import { readFileSync } from "node:fs";
import type { Environment } from "../../runtime/jest_modules.ts";
import type { ProjectSettings } from "../../runtime/protocol.ts";
import { Refusal } from "../toolchain.ts";
import type { InstalledJest, Untyped } from "./installed.ts";
import type { ProjectModules } from "./modules.ts";
import { shortName } from "./options.ts";

type Dom = NonNullable<ProjectSettings["dom"]>;

const EDGE = "@edge-runtime/jest-environment";
/** The packages that Rhum takes the place of, with the DOM of each. */
const BASES = new Map<string, Dom>([
  ["jest-environment-node", false],
  ["jest-environment-jsdom", "jsdom"],
  ["jest-environment-jsdom-fifteen", "jsdom"],
  ["jest-environment-jsdom-sixteen", "jsdom"],
  ["@happy-dom/jest-environment", "happy-dom"],
  ["@jest/environment-jsdom-abstract", "jsdom"],
  [EDGE, false],
]);

/** A file's environment, and what that asks of its isolate. */
export interface FileEnvironment {
  environment: Environment;
  settings: Pick<ProjectSettings, "dom" | "domFrom" | "domOptions" | "isEdge">;
}

/** The environments of one project. */
export class Environments {
  readonly #bases = new Map<string, Promise<string>>();

  constructor(
    private readonly jest: InstalledJest,
    private readonly config: Untyped,
    private readonly modules: ProjectModules,
  ) {}

  /** The environment that the docblock of this file names, or else the project's. */
  async of(file?: string): Promise<FileEnvironment> {
    const { parse, extract } = this.jest.load("jest-docblock");
    const pragmas = file ? parse(extract(readFileSync(file, "utf8"))) : {};
    const { "jest-environment": named, "jest-environment-options": json } = pragmas;
    if (Array.isArray(named)) {
      throw new Refusal(`Cannot use two environments in one file: ${named.join(", ")}. Keep one.`);
    }
    const path = named ? this.#resolve(named) : this.config.testEnvironment;
    if (!this.#bases.has(path)) this.#bases.set(path, this.#findBase(path));
    const base = await this.#bases.get(path)!;
    const options = {
      ...this.config.testURL && { url: this.config.testURL },
      ...this.config.testEnvironmentOptions,
      ...typeof json === "string" && this.jest.major >= 28 && JSON.parse(json),
    };
    const dom = BASES.get(shortName(base))!;
    const isEdge = shortName(base) === EDGE;
    const usual = isEdge
      ? ["edge", "edge-light"]
      : dom === "jsdom"
      ? ["browser"]
      : ["node", "node-addons"];
    // The abstract one brings no jsdom: its subclass does.
    const domFrom = shortName(base).endsWith("abstract") ? path : base;
    return {
      environment: { path, base, options, pragmas, conditions: this.jest.major < 28 ? [] : usual },
      settings: dom ? { dom, isEdge, domFrom, domOptions: options } : { dom, isEdge },
    };
  }

  #resolve(testEnvironment: string): string {
    const find = this.jest.load("jest-resolve").resolveTestEnvironment ??
      this.jest.load("jest-config").getTestEnvironment;
    const requireResolveFunction = this.jest.requireOf("jest-runner").resolve;
    return find({ ...this.config, testEnvironment, requireResolveFunction });
  }

  async #findBase(path: string): Promise<string> {
    if (BASES.has(shortName(path))) return path;
    const { prototype } = await this.modules.requireCompiled(path);
    const { cache } = this.jest.requireOf("jest-runner");
    const found = [...BASES.keys()].flatMap((name) =>
      Object.keys(cache).filter((file) => shortName(file) === name)
    ).find((file) => {
      const exported = cache[file]!.exports?.default ?? cache[file]!.exports;
      return typeof exported === "function" &&
        (prototype === exported.prototype || prototype instanceof exported);
    });
    const refuse = (reason: string): never => {
      throw new Refusal(`Cannot use the test environment ${shortName(path)}: ${reason}`);
    };
    if (prototype?.handleTestEvent) {
      refuse("Rhum does not call handleTestEvent(). Use hooks in a set-up file instead.");
    }
    return found ?? refuse("it must extend Jest's environment for Node, jsdom or happy-dom.");
  }
}
