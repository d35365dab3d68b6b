// The one pair of module hooks. It sends imports elsewhere, serves generated modules, and loads
// copies: a copy is a module's URL with a `rhum-copy` query.

import {
  Deno,
  encodeURIComponent,
  globalThis,
  JSON,
  Map,
  Object,
  Promise,
  Reflect,
  Set,
  Symbol,
  URL,
} from "../../runtime/globals.ts";
import { commandSettings, LOADER_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { withSlash } from "../../runtime/scan_imports.ts";
import { sourceText } from "../../runtime/source_text.ts";
import { builtin } from "../runtime.ts";
import { packageOf } from "./module_kinds.ts";

/** An import that is being resolved. */
export interface Request {
  specifier: string;
  /** The importer's URL, which may be a copy's. */
  parent: string;
  /** Where Deno would send it. */
  url: string;
  isJson: boolean;
}

/** Gives the URL that an import should load instead, if there is one. */
export type Redirect = (request: Request) => string | undefined;

/** A module that has no file. */
export interface Generated {
  source(): string;
  isJson?: boolean;
}

const SCHEME = "rhum-module:";
/** Deno leaves these out of coverage by itself. */
const NAMED_AS_TEST = /[/._]test\.\w+$|\/__tests__\//;
const COPY = /[?&]rhum-copy=\d+(?=#|$)/;

/** The URL of the module that a URL may be a copy of. */
export function originalOf(url: string): string {
  return url.replace(COPY, "");
}

/** Whether this process may read a file. */
export function mayRead(url: string): boolean {
  return Deno.permissions.querySync({ name: "read", path: new URL(url) }).state === "granted";
}

/**
 * Keeps a module out of `--coverage`, which would look for its text on the disk. Deno skips a script
 * whose `sourceURL` is no URL, and goes on naming it by its own URL in stacks.
 */
export function withoutCoverage(source: string, url: string): string {
  return `${source}\n//# sourceURL=${encodeURIComponent(url).replaceAll("'", "%27")}`;
}

/** While there are hooks, `require()` cannot load a built-in for an ES module. It can load this. */
function builtinAsData(url: string): string {
  const text = JSON.stringify;
  const names = Object.keys(builtin(url.slice("node:".length) as "os")).filter((name) =>
    name !== "default"
  );
  const source = `const whole = process.getBuiltinModule(${text(url)}); export default whole;` +
    names.map((name, i) => `const v${i} = whole[${text(name)}]; export { v${i} as ${text(name)} };`)
      .join("");
  return new URL(`data:text/javascript,${encodeURIComponent(source)}`).href;
}

/** Controls what imports load, while anything uses it. */
export class Loader {
  /** What to make of the source of some modules, by their URLs. */
  readonly rewrites: Map<string, (source: string) => string> = new Map();
  /** The URLs of test files and their helpers. One that is rewritten is left out of coverage. */
  readonly testCode: Set<string> = new Set([Deno.mainModule]);
  /** The texts of modules that may not be read, as far as they have been got in another way. */
  readonly texts: Map<string, string> = new Map();
  /** Resolves once Deno's cache again holds what `--coverage` needs. */
  restored: Promise<void> = Promise.resolve();
  readonly #generated = new Map<string, Generated | { reloads: string }>();
  /** Newest first. */
  #redirects: Redirect[] = [];
  #hooks?: { deregister(): void };
  #copies = 0;
  #isSynchronous = false;
  /** The data URL that `require()` has loaded for each generated or rewritten module. */
  readonly #inlined = new Map<string, string>();
  /** For the data URL of a rewritten module, the URL that it stands for. */
  readonly #places = new Map<string, string>();
  /** The modules that Deno has been given at their own URLs. */
  readonly #served = new Set<string>();
  // Deno's own resolver and reader can be had only as a hook's `next`. They keep working later.
  #resolve?: (specifier: string, context: object) => { url: string };
  #read?: (url: string, context: object) => { source?: unknown };

  /** Has `redirect` asked about each import, until the result is called. */
  use(redirect: Redirect): () => void {
    this.#redirects.unshift(redirect);
    this.#hooks ??= this.#register();
    return () => {
      this.#redirects = this.#redirects.filter((other) => other !== redirect);
      if (this.#redirects.length > 0) return;
      this.#hooks?.deregister();
      this.#hooks = undefined;
    };
  }

  /** Whether a `require()` is running. Deno loads its ES modules without the load hook. */
  get isSynchronous(): boolean {
    return this.#isSynchronous;
  }

  /** Runs a `require()`, so that the ES modules beneath it can import generated ones. */
  synchronously<T>(work: () => T): T {
    const before = this.#isSynchronous;
    this.#isSynchronous = true;
    try {
      return work();
    } finally {
      this.#isSynchronous = before;
    }
  }

  /** Makes a function that gives the URL of a module's copy. Each such function has its own copies. */
  copier(): (url: string) => string {
    const mark = `rhum-copy=${++this.#copies}`;
    return (url) =>
      url.replace(
        /(\?[^#]*)?(#.*)?$/,
        (_, query, hash = "") => `${query ? `${query}&` : "?"}${mark}${hash}`,
      );
  }

  /** Gives a URL to a generated module. `label` is for whoever meets the URL in an error. */
  generate(label: string, module: Generated | { reloads: string }): string {
    const url = `${SCHEME}${this.#generated.size}/${label.replace(/[^\w@./-]/g, "_")}.js`;
    this.#generated.set(url, module);
    return url;
  }

  /** Has the imports of a module that Deno was given in another way load exactly what they name. */
  exempt(url: string): void {
    this.#generated.set(url, { source: () => "" });
  }

  /** What `generate` was given for a URL. */
  generatedAt(url: string): unknown {
    return this.#generated.get(url);
  }

  /** Resolves a specifier as `parent` would. An unknown bare name comes out as a relative one. */
  resolve(specifier: string, parent: string): string {
    // Deno calls the hook before `import()` returns.
    if (!this.#resolve) import(this.generate("empty", { source: () => "" }));
    return this.#resolve!(withSlash(specifier), { parentURL: parent, importAttributes: {} }).url;
  }

  /** Resolves once `read` works without permission. There is no promise if it does already. */
  prepareToRead(): Promise<unknown> | undefined {
    if (!this.#read) return import(this.generate("empty", { source: () => "" }));
  }

  /** A local module's text. One in Deno's graph needs no permission, and then comes compiled. */
  read(url: string): string | undefined {
    if (!url.startsWith("file:") || this.texts.get(url)) return this.texts.get(url);
    try {
      if (mayRead(url)) return sourceText(Deno.readFileSync(new URL(url)));
    } catch {
      return;
    }
    const source = this.#read?.(url, { importAttributes: {} }).source;
    if (typeof source !== "string") return;
    this.#restoreCache(url);
    return source;
  }

  /** A hook's `next` replaces the compiled file in Deno's cache, which `--coverage` needs. */
  #restoreCache(url: string): void {
    if (!/\.(m?tsx?|jsx)$/.test(url)) return;
    // It starts once any `require()` has ended.
    const reloaded = Promise.resolve().then(() => this.reload(url));
    this.restored = this.restored.then(() => reloaded);
  }

  /**
   * Has Deno compile a module without running it. From then on Deno also knows that it is an ES
   * module. Until it knows, it keeps a file of a `"type": "commonjs"` package from the hooks.
   */
  async reload(url: string): Promise<void> {
    // Its source is not at hand to mark, so it is named as a test to keep it out of coverage.
    const reloaded = this.generate("reload.test", { reloads: url });
    // Linking fails, so nothing is evaluated.
    const source = (): string => `import { "no such export" as _ } from "${reloaded}";`;
    await import(this.generate("link", { source })).catch(() => {});
  }

  /** A URL at which Deno can load a module now, and at which it has loaded it if it has. */
  #loadable(url: string): string {
    const generated = this.#generated.get(url);
    if (this.#inlined.has(url) || this.#served.has(url)) return this.#inlined.get(url) ?? url;
    const module = generated && "source" in generated ? generated : undefined;
    const source = this.#isSynchronous && (module?.source() ?? this.#rewriteNow(url));
    if (typeof source !== "string") {
      if (!generated) this.#served.add(url);
      return url;
    }
    const type = module?.isJson ? "application/json" : "text/javascript";
    const inline = new URL(`data:${type},${encodeURIComponent(source)}`).href;
    this.#inlined.set(url, inline);
    if (module) this.#generated.set(inline, module);
    else this.#places.set(inline, url);
    return inline;
  }

  /** A module's rewritten text for `require()`, which could not wait for one that is hoisted. */
  #rewriteNow(url: string): string | undefined {
    const original = originalOf(url);
    const rewrite = this.rewrites.get(original);
    if (!rewrite || this.testCode.has(original) || !mayRead(original)) return;
    const source = this.#read?.(original, { importAttributes: {} }).source;
    if (typeof source !== "string") return;
    if (commandSettings().isCovered) this.#restoreCache(original);
    // Coverage goes by this name, which also sets one copy's text apart from another's.
    return `${rewrite(source)}\n//# sourceURL=${url.replaceAll("'", "%27")}`;
  }

  #register(): { deregister(): void } {
    // Any answer to a hook of require() makes Deno load ES modules and addons wrongly. It accepts no
    // answer only once `next` has been called.
    const isRequire = ({ conditions }: { conditions: string[] }): boolean =>
      conditions.includes("require");
    return builtin("module").registerHooks({
      resolve: (specifier, context, next) => {
        if (isRequire(context)) return next("node:fs", context), {} as never;
        this.#resolve = next;
        const { parentURL = "", importAttributes: { type } } = context;
        const parent = this.#places.get(parentURL) ?? parentURL;
        const generated = this.#generated.get(parent);
        if (generated && "reloads" in generated) return { url: "node:module", shortCircuit: true };
        if (generated || this.#generated.has(specifier) || COPY.test(specifier)) {
          return { url: this.#loadable(specifier), shortCircuit: true };
        }
        const resolved = next(withSlash(specifier), { ...context, parentURL: originalOf(parent) });
        if (!resolved.url || (type && type !== "json")) return resolved;
        const request = { specifier, parent, url: resolved.url, isJson: type === "json" };
        for (const redirect of this.#redirects) {
          const url = redirect(request);
          if (url !== undefined) return { url: this.#loadable(url), shortCircuit: true };
        }
        if (this.#isSynchronous && resolved.url.startsWith("node:")) {
          return { url: builtinAsData(resolved.url), shortCircuit: true };
        }
        // Left to Deno, an import() of a package needs no permission to read it.
        return packageOf(resolved.url) && !mayRead(resolved.url)
          ? {} as never
          : { ...resolved, url: this.#loadable(resolved.url) };
      },
      load: (url, context, next) => {
        if (isRequire(context)) return next("node:fs", context), {} as never;
        this.#read = next;
        if (url.startsWith("node:")) return next(url, context);
        const generated = this.#generated.get(url);
        if (generated && "source" in generated) {
          this.#served.add(url);
          const format = generated.isJson ? "json" : "module";
          const source = generated.isJson
            ? generated.source()
            : withoutCoverage(generated.source(), url);
          return { source, format, shortCircuit: true };
        }
        const original = generated?.reloads ?? originalOf(url);
        const rewrite = !generated && !context.importAttributes.type && this.rewrites.get(original);
        // Given no source, Deno compiles the file itself, and keeps what --coverage needs. `next`
        // compiles it too, so is called only to get the text, or to name the original of a copy.
        if (original === url && !rewrite) return { shortCircuit: true } as never;
        const { source } = next(original, context);
        let text = rewrite && typeof source === "string" ? rewrite(source) : undefined;
        if (text && !NAMED_AS_TEST.test(original)) {
          if (this.testCode.has(original)) text = withoutCoverage(text, url);
          else if (commandSettings().isCovered) this.#restoreCache(original);
        }
        return { source: text, format: text && "module" } as never;
      },
    });
  }
}

/** The isolate's loader. The command may be another copy of Rhum than the tests import. */
export function loader(): Loader {
  if (!sharedGlobal(LOADER_KEY)) Reflect.set(globalThis, Symbol.for(LOADER_KEY), new Loader());
  return sharedGlobal(LOADER_KEY)!;
}
