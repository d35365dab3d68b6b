// A module is copied by importing it under a new query. A resolve hook passes that query down to the
// modules that lead to a replacement, and sends their imports of it to a generated module.

import { denoIsAtLeast } from "../../runtime/deno_core.ts";
import { MockError } from "../../scope/mock_error.ts";
import { restorable } from "../../scope/patcher.ts";
import { append, currentChecks } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import {
  type Fields,
  isClass,
  isObject,
  isPlain,
  isReference,
  membersOf,
} from "../../values/kinds.ts";
import { builtin, requireDeno } from "../runtime.ts";
import { Graph, type Resolve } from "./module_graph.ts";

let copies = 0;

function dataUrl(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`;
}

/** The exports that an object stands for. An instance gives its methods too, bound to it. */
function exportsIn(given: object): Fields {
  if (isPlain(given)) return { ...given };
  const names = [...membersOf(given).keys()].filter((name) => name !== "constructor");
  return Object.fromEntries(names.map((name) => {
    const value = Reflect.get(given, name);
    return [name, typeof value === "function" && !isClass(value) ? value.bind(given) : value];
  }));
}

/** The default export of a built-in or CommonJS module holds its other exports, so they change too. */
function defaultOf(real: Fields, exports: Fields, isBuiltIn: boolean): unknown {
  const whole = real.default;
  if (!(isBuiltIn || "module.exports" in real) || !isReference(whole)) return whole;
  const isGiven = (key: PropertyKey): boolean => Object.hasOwn(exports, key);
  // A proxy may not differ from a frozen target.
  if (Object.isFrozen(whole) && isObject(whole)) return { ...whole, ...exports };
  return new Proxy(whole, {
    get: (target, key) => isGiven(key) ? exports[key] : target[key],
    set: (target, key, value) => Reflect.set(target, key, value),
    getOwnPropertyDescriptor: (target, key) =>
      Object.getOwnPropertyDescriptor(isGiven(key) ? exports : target, key),
  });
}

/** One call of `importWith`. */
class Copy {
  readonly #mark = `rhum-copy=${++copies}`;
  /** A module through which values reach the generated ones. */
  readonly box = dataUrl(`export const box = {}; // ${this.#mark} ${import.meta.url}`);
  /** The user's specifier for each replaced URL. */
  readonly #specifiers = new Map<string, string>();
  readonly #used = new Set<string>();

  /** The source of each generated module, by its URL. */
  readonly standIns = new Map<string, string>();
  graph?: Graph;

  constructor(readonly root: string, readonly replacements: Record<string, Fields>) {}

  get unused(): string[] {
    const reached = [...this.#used, ...this.graph!.lazy].map((url) => this.#specifiers.get(url));
    return Object.keys(this.replacements).filter((specifier) => !reached.includes(specifier));
  }

  marked(url: string): string {
    return url.replace(
      /(\?[^#]*)?(#.*)?$/,
      (_, query, hash = "") => `${query ? `${query}&` : "?"}${this.#mark}${hash}`,
    );
  }

  unmarked(url: string): string {
    return url.replace(new RegExp(`[?&]${this.#mark}(?=#|$)`), "");
  }

  /** Where an import should go instead, if it is one of this copy's. */
  redirect(specifier: string, parentUrl: string, resolve: Resolve): string | undefined {
    if (specifier === this.marked(this.root)) this.#prepare(resolve);
    const parent = this.unmarked(parentUrl);
    if (parent === parentUrl) return;
    const url = resolve(specifier, parent);
    if (url === undefined) return;
    // What a computed import() leads to is known only now.
    this.graph!.add(url, resolve);
    const fresh = this.graph!.stale.has(url) ? this.marked(url) : url;
    const key = this.#specifiers.get(url);
    if (key === undefined) return fresh === url ? undefined : fresh;

    this.#used.add(url);
    const names = Object.keys(this.replacements[key]!);
    const imports =
      this.graph!.imports.get(parent)?.filter((each) => each.specifier === specifier) ?? [];
    // The real module may connect or throw as it loads, so it is left alone unless it is needed.
    const isWhole = imports.length > 0 &&
      imports.every((each) => each.names?.every((name) => names.includes(name)));

    return this.#standIn(key, names, isWhole ? undefined : fresh);
  }

  #prepare(resolve: Resolve): void {
    if (this.graph) return;
    for (const specifier of Object.keys(this.replacements)) {
      const url = resolve(specifier, this.root);
      if (url !== undefined) this.#specifiers.set(url, specifier);
    }
    this.graph = new Graph(this.root, new Set(this.#specifiers.keys()));
    this.graph.add(this.root, resolve);
  }

  #standIn(key: string, names: string[], real: string | undefined): string {
    const text = JSON.stringify;
    const lines = [`import { box } from ${text(this.box)};`];
    for (const [i, name] of names.entries()) {
      lines.push(
        `const v${i} = box.all[${text(key)}][${text(name)}]; export { v${i} as ${text(name)} };`,
      );
    }
    if (real) {
      lines.push(`export * from ${text(real)}; import * as real from ${text(real)};`);
      lines.push(`box.check(${text(key)}, real);`);
      if (!names.includes("default")) {
        const exports = `box.all[${text(key)}]`;
        lines.push(`export default box.defaultOf(real, ${exports}, ${real.startsWith("node:")});`);
      }
    }
    const source = lines.join("\n");
    this.standIns.set(dataUrl(source), source);
    return dataUrl(source);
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
 * // The type argument is also what makes --watch, --changed and --related see the module.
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
  const copy = new Copy(new URL(url).href, all);
  if (Deno.permissions.querySync({ name: "read", path: new URL(url) }).state !== "granted") {
    refuse("it may not be read. Run the tests with --allow-read.");
  }
  const check = (specifier: string, real: object): void => {
    const unknown = Object.keys(all[specifier]!).filter((name) =>
      !(name in real) && !(name in Object(Reflect.get(real, "module.exports")))
    );
    if (unknown.length === 0 || !isPlain(replacements[specifier]!)) return;
    const names = format(Reflect.ownKeys(real).filter((name) => typeof name === "string"));
    refuse(`${format(specifier)} does not export ${format(unknown)}. Use ${names}.`);
  };
  const checkUsed = (): void => {
    if (copy.unused.length === 0) return;
    const mend = "Write each as that module would import it; an import of types does not count.";
    refuse(`nothing that it loads imports ${format(copy.unused)}. ${mend}`);
  };
  Object.assign((await import(copy.box)).box, { all, check, defaultOf });

  const hooks = builtin("module").registerHooks({
    resolve(specifier, context, next) {
      const url = copy.redirect(specifier, context.parentURL ?? "", (name, parentURL) => {
        try {
          return next(name, { ...context, parentURL }).url;
        } catch {
          return /^\.\.?\//.test(name) ? new URL(name, parentURL).href : undefined;
        }
      });
      return url === undefined ? next(specifier, context) : { url, shortCircuit: true };
    },
    // Deno's cache of compiled files ignores a query, so a copy's URL would end up in the real one's stacks.
    load(url, context, next) {
      if (copy.standIns.has(url)) {
        return { source: copy.standIns.get(url), format: "module", shortCircuit: true };
      }
      const loaded = next(copy.unmarked(url), context);
      // Without a source, Deno compiles the file itself, and keeps what --coverage needs.
      return context.conditions.includes("import") ? { ...loaded, source: undefined } : loaded;
    },
  });
  const handle = restorable(() => hooks.deregister());
  try {
    const module = await import(copy.marked(copy.root));
    // What a computed import() asks for is known only once it has run.
    if (copy.graph!.hasComputed) append(currentChecks(), checkUsed);
    else checkUsed();
    return module;
  } finally {
    if (!copy.graph?.importsLater) handle.restore();
  }
}
