// What the toolchain has told this isolate of its modules. All of the isolate's registries share it.

import { Error, Map, original } from "../../../runtime/globals.ts";
import { urlOfPath } from "../../../runtime/paths.ts";
import type { View, ViteAnswers, ViteModule } from "../../../runtime/vite_modules.ts";
import { linkTo } from "../link.ts";

/** The toolchain's answers. */
export const toolchain = linkTo<ViteAnswers>();
const isolate = original("crypto").randomUUID();

/** The id of each module, by the URL that its script is compiled under. */
const idsOfScripts = new Map<string, string>();

/** The id of the innermost compiled module on the stack. That is how Vitest knows who called `vi.mock`. */
export function callingModule(): string | undefined {
  const v8 = Error as unknown as { prepareStackTrace?: unknown; stackTraceLimit: number };
  const { prepareStackTrace, stackTraceLimit } = v8;
  v8.stackTraceLimit = 10;
  v8.prepareStackTrace = (_: Error, sites: { getScriptNameOrSourceURL(): string }[]) =>
    sites.map((site) => idsOfScripts.get(site.getScriptNameOrSourceURL())).find((id) => id);
  try {
    return new Error().stack;
  } finally {
    v8.prepareStackTrace = prepareStackTrace;
    v8.stackTraceLimit = stackTraceLimit;
  }
}

/** The modules of a project in one of Vite's environments. */
export class Catalog {
  readonly #modules = new Map<string, ViteModule>();
  /** For each importer, the ids of its specifiers. */
  readonly #imports = new Map<string | undefined, Map<string, string>>();

  constructor(private readonly view: View) {}

  /** The id of what a specifier names. */
  resolve(specifier: string, importer?: string): string {
    const known = this.#imports.get(importer) ?? new Map<string, string>();
    this.#imports.set(importer, known);
    const id = known.get(specifier) ?? toolchain.resolve(this.view, specifier, importer ?? null);
    // What leads nowhere now may lead to a file that a test writes.
    if (this.#modules.has(id)) known.set(specifier, id);
    return id;
  }

  /** The module with this id. */
  get(id: string, importer?: string): ViteModule {
    if (this.#modules.has(id)) return this.#modules.get(id)!;
    for (const module of toolchain.fetch(this.view, id, importer ?? null, isolate)) {
      this.#modules.set(module.id, module);
      if (!("script" in module)) continue;
      this.#imports.set(module.id, new Map(module.imports));
      idsOfScripts.set(urlOfPath(module.script.name), module.id);
    }
    return this.#modules.get(id)!;
  }

  /** The path of the module's file in `__mocks__`, if it has one. */
  findMock(specifier: string, id: string): string | undefined {
    return toolchain.findMock(this.view, specifier, id);
  }
}
