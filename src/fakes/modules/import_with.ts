// Imports a copy of a module, and of those beneath it that lead to a replacement.

import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import { Map, Object, Reflect, Set, String } from "../../runtime/globals.ts";
import { MODULE_MOCKS_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { MockError } from "../../scope/mock_error.ts";
import { restorable } from "../../scope/patcher.ts";
import { append, currentChecks } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { type Fields, isClass, isObject, isPlain, membersOf } from "../../values/kinds.ts";
import { requireDeno } from "../runtime.ts";
import { loader, mayRead, originalOf, type Request } from "./loader.ts";
import { Graph } from "./module_graph.ts";
import type { ModuleMocks } from "./module_mocks.ts";
import { isCommonJs, overlay, standInUrl } from "./stand_in.ts";

/** The exports that an object stands for. An instance gives its methods too, bound to it. */
function exportsIn(given: object): Fields {
  if (isPlain(given)) return { ...given };
  const names = [...membersOf(given).keys()].filter((name) => name !== "constructor");
  return Object.fromEntries(names.map((name) => {
    const value = Reflect.get(given, name);
    return [name, typeof value === "function" && !isClass(value) ? value.bind(given) : value];
  }));
}

/** One call of `importWith`. */
class Copy {
  /** Gives the URL of this call's copy of a module. */
  readonly urlOf = loader().copier();
  readonly graph: Graph;
  /** The user's specifier for each replaced URL. */
  readonly #specifiers = new Map<string, string>();
  readonly #used = new Set<string>();
  readonly #standIns = new Map<string, string>();

  /** @param check Throws if the replacement of a specifier has an export that the real module lacks. */
  constructor(
    root: string,
    private readonly replacements: Record<string, Fields>,
    private readonly check: (specifier: string, real: Fields) => void,
  ) {
    for (const key of Object.keys(replacements)) {
      this.#specifiers.set(loader().resolve(key, root), key);
    }
    this.graph = new Graph(root, new Set(this.#specifiers.keys()));
    this.graph.add(root);
  }

  get unused(): string[] {
    const reached = [...this.#used, ...this.graph.lazy].map((url) => this.#specifiers.get(url));
    return Object.keys(this.replacements).filter((specifier) => !reached.includes(specifier));
  }

  /** Where an import should go instead, if it is one of this copy's. */
  redirect({ specifier, parent, url }: Request): string | undefined {
    if (parent !== this.urlOf(originalOf(parent))) return;
    // What a computed import() leads to is known only now.
    this.graph.add(url);
    const fresh = this.graph.stale.has(url) ? this.urlOf(url) : url;
    const key = this.#specifiers.get(url);
    if (key === undefined) {
      const isMocked = sharedGlobal<ModuleMocks>(MODULE_MOCKS_KEY)?.find(specifier, url);
      return fresh === url || isMocked ? undefined : fresh;
    }

    this.#used.add(url);
    const imports = this.graph.imports.get(originalOf(parent))
      ?.filter((each) => each.specifier === specifier) ?? [];
    // The real module may connect or throw as it loads, so it is left alone unless it is needed.
    const isWhole = imports.length > 0 &&
      imports.every(({ names }) =>
        names?.every((name) => Object.hasOwn(this.replacements[key]!, name))
      );
    const id = `${isWhole} ${url}`;
    if (!this.#standIns.has(id)) {
      this.#standIns.set(id, this.#standIn(key, isWhole ? undefined : fresh));
    }
    return this.#standIns.get(id);
  }

  #standIn(key: string, real: string | undefined): string {
    const exports = this.replacements[key]!;
    return standInUrl(key, () => ({
      names: [...new Set([...Object.keys(exports), ...real ? ["default"] : []])],
      real,
      bind: (assign, namespace) => {
        if (real) this.check(key, namespace);
        assign((name) => {
          if (Object.hasOwn(exports, name)) return exports[name];
          return isCommonJs(namespace, real!)
            ? overlay(namespace.default, exports)
            : namespace.default;
        });
      },
    }));
  }
}

/**
 * Imports a fresh copy of a local module, whose imports of the given specifiers, direct or through
 * other local modules, get the given exports. It needs `--allow-read`.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { importWith } from "rhum/fakes";
 *
 * const { greet } = await importWith<typeof import("./greeting.ts")>(
 *   new URL("./greeting.ts", import.meta.url),
 *   { "node:os": { hostname: () => "mars" } },
 * );
 * assertEquals(greet(), "Hello from mars");
 * ```
 */
// deno-lint-ignore no-explicit-any
export async function importWith<Module = any>(
  url: string | URL,
  replacements: Record<string, object>,
): Promise<Module> {
  const refuse = (fault: string): never => {
    throw new MockError(`Cannot import ${format(String(url))} with replacements: ${fault}`);
  };
  requireDeno("importWith");
  if (!String(url).startsWith("file:")) {
    refuse('it is not a file URL. Pass new URL("./module.ts", import.meta.url).');
  }
  if (!isObject(replacements) || !Object.values(replacements).every(isObject)) {
    refuse('pass an object of exports for each specifier, as in { "./db.ts": { connect } }.');
  }
  if (!denoIsAtLeast("2.9.0")) refuse("it needs Deno 2.9.0 or later. Upgrade.");
  const all = Object.fromEntries(
    Object.entries(replacements).map(([key, given]) => [key, exportsIn(given)]),
  );
  if (!mayRead(String(url))) refuse("it may not be read. Run the tests with --allow-read.");
  const check = (specifier: string, real: object): void => {
    const unknown = Object.keys(all[specifier]!).filter((name) =>
      !(name in real) && !(name in Object(Reflect.get(real, "module.exports")))
    );
    if (unknown.length === 0 || !isPlain(replacements[specifier]!)) return;
    const names = format(Reflect.ownKeys(real).filter((name) => typeof name === "string"));
    refuse(`${format(specifier)} does not export ${format(unknown)}. Use ${names}.`);
  };

  let copy: Copy | undefined;
  const checkUsed = (): void => {
    if (copy!.unused.length === 0) return;
    const mend = "Write each as that module would import it; an import of types does not count.";
    refuse(`nothing that it loads imports ${format(copy!.unused)}. ${mend}`);
  };
  const handle = restorable(loader().use((request) => copy?.redirect(request)));
  try {
    // Under sloppy imports, the file may have another extension.
    const root = loader().resolve(String(url), String(url));
    copy = new Copy(root, all, check);
    const module = await import(copy.urlOf(root));
    // What a computed import() asks for is known only once it has run.
    if (copy.graph.hasComputed) append(currentChecks(), checkUsed);
    else checkUsed();
    return module;
  } finally {
    if (!copy?.graph.importsLater) handle.restore();
  }
}
