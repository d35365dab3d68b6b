// Where a name leads, and a file's code. The toolchain is asked once for the isolate.

import { dirname } from "node:path";
import { Deno, Error, Map, Object } from "../../../runtime/globals.ts";
import { linkTo } from "../link.ts";
import {
  type CompiledModule,
  type FilePlan,
  groupOf,
  type JestAnswers,
  type Resolved,
  type Syntax,
} from "../../../runtime/jest_modules.ts";

const { readTextFileSync } = Deno;
const toolchain = linkTo<JestAnswers>();
/** For each set of conditions and each group, what is known to be resolved. */
const tables = new Map<string, Map<string, Resolved>>();
/** An isolate runs the files of one project, so a path has one meaning. */
const compiled = new Map<string, CompiledModule>();

/** The file that a name leads to. Throws Jest's error if it leads to none. */
export function pathOf({ path, failure }: Resolved): string {
  if (path) return path;
  throw Object.assign(new Error(failure!.message), { code: failure!.code });
}

/** The project's modules, as one test file sees them. */
export class Sources {
  readonly plan: FilePlan;
  /** The export conditions of the file's environment. */
  conditions: string[] = ["node"];

  constructor(private readonly project: number, readonly testPath: string) {
    this.plan = toolchain.plan(project, testPath);
  }

  resolve(syntax: Syntax, from: string, name: string): Resolved {
    const [conditions, group] = [this.#conditionsOf(syntax), groupOf(from)];
    const key = `${conditions}\0${group}`;
    const table = tables.get(key) ?? tables.set(key, new Map()).get(key)!;
    const known = table.get(`${dirname(from)}\0${name}`);
    if (known) return known;
    const { found, entries } = toolchain.resolve(this.project, conditions, from, name, table.size);
    for (const [place, each] of entries) table.set(place, each);
    return found;
  }

  /** Looks only from this folder. */
  resolveIn(folder: string, name: string): string | null {
    return toolchain.resolveIn(this.project, this.#conditionsOf("require"), folder, name);
  }

  /** The file in a `__mocks__` folder that stands for a module. */
  manualMockOf(found: Resolved): string | null {
    return found.mock ?? (found.isCore ? null : toolchain.mockBeside(this.project, pathOf(found)));
  }

  /** The names that may be imported from a CommonJS file, unless all of its exports' may. */
  namedExports({ path, isCore }: Resolved): string[] | undefined {
    if (isCore || !this.plan.lexesExports || /\.(json|node)$/.test(path!)) return;
    return toolchain.namedExports(this.project, this.#conditionsOf("require"), path!);
  }

  /** Whether Node would take a file for an ES module. */
  isEsm(path: string): boolean {
    return toolchain.isEsm(this.project, path);
  }

  /** @param format What to compile it as, whatever Jest would take it for. */
  compile({ path, isPlain }: Resolved, format?: "cjs" | "esm"): CompiledModule {
    const key = `${format} ${path}`;
    const known = compiled.get(key);
    if (known) return known;
    const module = isPlain && !format
      ? this.#read(path!)
      : toolchain.compile(this.project, path!, format);
    // A test may write a JSON file again before it resets the modules.
    if (module.format !== "json" || isPlain) compiled.set(key, module);
    return module;
  }

  #conditionsOf(syntax: Syntax): string[] {
    return [...this.plan.conditions[syntax], ...this.conditions];
  }

  #read(path: string): CompiledModule {
    const text = readTextFileSync(path).replace(/^\uFEFF/, "");
    if (path.endsWith(".json")) return { format: "json", text };
    const code = `(${this.plan.head}\n${text.replace(/^#!/, "//")}\n})`;
    return { format: "cjs", script: { code, name: path, isMapped: false } };
  }
}
