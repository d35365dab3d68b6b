// Collects what the tests depend on. The patterns here only add to what a runner's own graph has, so
// a false match makes more tests run, and never fewer.

import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isInPackage } from "../runtime/jest_modules.ts";
import type { SuiteGraph } from "../runtime/suite.ts";

const LOADER =
  /\b(?:import|require|(?:import|require)(?:Actual|Mock)|createMockFromModule)\s*(?:<[^;\n]*?>)?\(\s*/
    .source;
const LITERAL = /(["'`])((?:(?!\1|\$\{).)+)\1/.source;
const CALLED = new RegExp(`(?:${LOADER}|\\.(?:mock|doMock)\\(\\s*)${LITERAL}`, "g");
const DECLARED = new RegExp(/\b(?:from|import)\s*/.source + LITERAL, "g");
const SNAPSHOT = /\btoMatchFileSnapshot\(\s*/.source;
const STORED = new RegExp(SNAPSHOT + LITERAL, "g");
const COMPUTED = new RegExp(
  `(?:${LOADER}|${SNAPSHOT})(?![\\s)]|${LITERAL}\\s*[,)])|\\bnew\\s+Worker\\b|\\brequire\\.context\\b`,
);

/** What a file's text may name. */
export interface Mentions {
  text: string;
  /** The specifiers in calls, such as `importActual("./a")`. */
  called: string[];
  /** Those in declarations, even of types. */
  declared: string[];
  /** The paths of the files that hold one snapshot each. */
  snapshots: string[];
  /** Whether it may load a module whose name is computed. */
  isOpen: boolean;
}

/** Reads a file, which need not exist. */
export function mentionsIn(path: string): Mentions {
  let text = "";
  try {
    text = readFileSync(path, "utf8");
  } catch {
    // It is gone, or is a folder.
  }
  const all = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[2]!);
  return {
    text,
    called: all(CALLED),
    declared: all(DECLARED),
    snapshots: all(STORED).map((name) => resolve(dirname(path), name)),
    isOpen: COMPUTED.test(text),
  };
}

/** The files in a folder, which need not exist. */
export function filesIn(folder: string, recursive = false): string[] {
  try {
    return readdirSync(folder, { recursive, withFileTypes: true })
      .filter((entry) => !entry.isDirectory()).map(({ parentPath, name }) =>
        join(parentPath, name)
      );
  } catch {
    return [];
  }
}

/** A file's name without its extension. */
function stemOf(path: string): string {
  return basename(path).replace(/\.[^.]*$/, "");
}

/** The files in `__mocks__` beside a module that may take its place. */
export function mocksOf(path: string): string[] {
  return filesIn(join(dirname(path), "__mocks__")).filter((mock) => stemOf(mock) === stemOf(path));
}

/** A graph as it is being made. */
export class Graph {
  readonly open = new Set<string>();
  readonly #settings = new Set<string>();
  readonly #known = new Set<string>();
  readonly #imports = new Map<string, Set<string>>();

  link(from: string, paths: string[]): void {
    this.#imports.set(from, new Set([...this.#imports.get(from) ?? [], ...paths]));
    for (const path of paths) this.#known.add(path);
  }

  addSettings(paths: string[]): void {
    for (const path of paths) if (!isInPackage(path)) this.#settings.add(path);
  }

  /** Whether anything is known to load this file. */
  has(path: string): boolean {
    return this.#known.has(path);
  }

  finish(triggers: string[] = []): SuiteGraph {
    const imports = Object.fromEntries([...this.#imports].map(([from, to]) => [from, [...to]]));
    return { imports, open: [...this.open], settings: [...this.#settings], triggers };
  }
}
