// Turns each imported file into JavaScript or CSS, and notes the files that those name by URL.

import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { PAGE_ENV_KEY, PAGE_VARIABLES_KEY } from "../../runtime/protocol.ts";
import { literalValue } from "../../runtime/string_literal.ts";
import type { OnLoadArgs, OnLoadResult, PluginBuild, TransformOptions } from "./esbuild.ts";
import { scanImports } from "../../runtime/scan_imports.ts";
import { addressOf, standInKind } from "../../runtime/stand_ins.ts";
import { revealDeno } from "./deno_in_tests.ts";
import { type Graph, importsOf, readRemote } from "./graph.ts";
import type { Job } from "./job.ts";
import { NEEDS_TRANSPILING, transpile } from "./transpile.ts";

const META = "__rhum_meta";
const NAMED_FILE =
  /\bURL\(\s*(["'`])((?:(?!\1).)+)\1,\s*__rhum_meta\.url\b|__rhum_meta\.resolve\((["'`])(\.(?:(?!\3).)+)\3\)/g;
const PRECOMPILED = /^import \{.*\bjsxTemplate as _jsxTemplate\b.* from "(.*)\/jsx-runtime";$/m;
const REMOTE_LOADERS: Record<string, "ts" | "tsx" | "jsx"> = {
  TypeScript: "ts",
  Mts: "ts",
  TSX: "tsx",
  JSX: "jsx",
};

const quote = JSON.stringify;

/**
 * Runs as text at the top of a module, which may be a worker's and so lack the page's runtime.
 * Modules share one `env`, as they do in Vitest.
 */
function importMeta(address: string, ...keys: [env: string, variables: string]): object {
  const url = new URL(address, location.origin).href;
  const [env, variables] = [Symbol.for(keys[0]), Symbol.for(keys[1])];
  const shared = globalThis as unknown as Record<symbol, object | undefined>;
  shared[env] ??= { MODE: "test", BASE_URL: "/", DEV: true, PROD: false, SSR: false };
  Object.assign(shared[env]!, shared[variables]);
  delete shared[variables];
  return {
    url,
    main: false,
    env: shared[env],
    resolve(specifier: string): string {
      return new URL(specifier, /^\.{0,2}\//.test(specifier) ? url : undefined).href;
    },
  };
}

function wasmSource(bytes: Uint8Array<ArrayBuffer>): string {
  const module = new WebAssembly.Module(bytes);
  const needed = [
    ...new Set(WebAssembly.Module.imports(module).map(({ module }) => quote(module))),
  ];
  return [
    ...needed.map((specifier, i) => `import * as m${i} from ${specifier};`),
    `const bytes = Uint8Array.from(atob("${bytes.toBase64()}"), (byte) => byte.charCodeAt(0));`,
    `const imports = { ${needed.map((specifier, i) => `[${specifier}]: m${i}`)} };`,
    "const { exports: all } = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports);",
    ...WebAssembly.Module.exports(module)
      .map(({ name }, i) =>
        `const e${i} = all[${quote(name)}]; export { e${i} as ${quote(name)} };`
      ),
  ].join("\n");
}

/** Loads the modules of one build. */
export class Loader {
  /** The paths of the files that the page may ask for. */
  readonly named: Set<string> = new Set();
  readonly #build: PluginBuild;
  readonly #job: Job;
  readonly #graph: Graph;
  readonly #emitted: Promise<Map<string, string>>;
  #remote?: Promise<Map<string, Uint8Array>>;

  constructor(build: PluginBuild, job: Job, graph: Graph) {
    this.#build = build;
    this.#job = job;
    this.#graph = graph;
    const paths = [...graph.modules.values()]
      .filter(({ specifier, mediaType }) => mediaType && this.#isProjects(specifier))
      .map(({ specifier }) => fileURLToPath(specifier)).filter((path) =>
        NEEDS_TRANSPILING.test(path)
      );
    this.#emitted = transpile([...new Set(paths)], job);
    this.#emitted.catch(() => {});
  }

  /** Lets the page ask for a file, and gives its path at the server, which is the same in every run. */
  serve(path: string): string {
    this.named.add(path);
    return addressOf(urlOfPath(path), urlOfPath("./"));
  }

  /** What esbuild is to bundle for a module. */
  async load({ path, namespace, suffix, with: { type } }: OnLoadArgs): Promise<OnLoadResult> {
    const isFile = namespace === "file";
    const url = isFile ? urlOfPath(path) : path;
    const { mediaType = "" } = isFile ? {} : this.#graph.modules.get(url)!;
    const bytes = isFile
      ? readFileSync(path)
      : (await (this.#remote ??= readRemote(this.#graph, this.#job))).get(url)!;
    const query = new URLSearchParams(suffix.replace(/#.*/, ""));
    const kind = query.has("raw") ? "text" : query.has("url") ? "url" : standInKind(url + suffix);
    const text = (): string => new TextDecoder().decode(bytes);
    const as = (loader: OnLoadResult["loader"], contents: string | Uint8Array): OnLoadResult => (
      { loader, contents, resolveDir: isFile ? dirname(path) : Deno.cwd(), pluginData: { suffix } }
    );
    const refuse = (reason: string): OnLoadResult => (
      { errors: [{ text: `Cannot import ${relative(".", path)}${suffix}: ${reason}` }] }
    );

    if (type === "bytes") return as("binary", bytes);
    if (type === "css") {
      return as(
        "js",
        `const s = new CSSStyleSheet(); s.replaceSync(${quote(text())}); export default s;`,
      );
    }
    if (type === "text" || kind === "text") return as("text", bytes);
    if (type === "json" || kind === "json") return as("json", bytes);
    if (kind === "url") return as("js", `export default ${quote(this.serve(path))};`);
    if (kind) {
      if (/\.css$/i.test(path)) return as(kind === "classes" ? "local-css" : "css", bytes);
      return refuse("it needs a preprocessor. Import the CSS that it compiles to.");
    }
    if (query.has("worker") || query.has("sharedworker")) {
      return refuse('only Vite can. Write new Worker(new URL("./file", import.meta.url)).');
    }
    if (mediaType === "Wasm" || path.endsWith(".wasm")) {
      return as("js", wasmSource(new Uint8Array(bytes)));
    }
    if (isFile && /\.(html?|md|vue|svelte|astro|node)$/.test(path)) {
      return refuse('it is not a script. Add with { type: "text" } for its text.');
    }
    const code = await this.#script(url, text(), REMOTE_LOADERS[mediaType]);
    // esbuild takes a module with no exports for CommonJS, and would let any name be imported from it.
    const isModule = this.#graph.modules.get(url)?.mediaType && !/\.c[jt]s$/.test(path) &&
      !/\b(module\.|exports\b|require\()/.test(code);
    return as("js", isModule ? `${code}\nexport {};` : code);
  }

  #isProjects(url: string): boolean {
    return url.startsWith("file:") && !url.startsWith(this.#job.ownSource);
  }

  async #script(url: string, source: string, loader?: TransformOptions["loader"]): Promise<string> {
    const transform = async (text: string, options: TransformOptions): Promise<string> =>
      (await this.#build.esbuild.transform(text, {
        sourcefile: url,
        sourcemap: "inline",
        sourcesContent: false,
        ignoreAnnotations: true,
        ...options,
      })).code;
    let code = source;
    if (NEEDS_TRANSPILING.test(url) && this.#isProjects(url)) {
      const path = fileURLToPath(url);
      code = (await this.#emitted).get(path) ??
        (await transpile([path], this.#job)).get(path)!;
      // Precompiled JSX can only be rendered to a string, so it is compiled again as elements.
      const jsxImportSource = PRECOMPILED.exec(code)?.[1];
      if (jsxImportSource) {
        const kept = scanImports(code).imports.filter(({ kind }) => kind === "static")
          .map(({ specifier }) => specifier).filter((each) =>
            !standInKind(new URL(each, url).href)
          );
        const options = { loader: "tsx", jsx: "automatic", jsxImportSource } as const;
        code = await transform(`${source}\n${importsOf(kept)}`, options);
      }
    } else if (loader || NEEDS_TRANSPILING.test(url)) {
      code = await transform(source, { loader: loader ?? "ts" });
    }
    if (url.startsWith(this.#job.ownSource)) return code;
    if (!url.includes("/node_modules/")) code = await revealDeno(code, transform);
    if (!/\bimport\s*\.\s*meta\b/.test(code)) return code;

    const address = url.startsWith("file:") ? this.#job.filesPath + new URL(url).pathname : url;
    const given = quote([address, PAGE_ENV_KEY, PAGE_VARIABLES_KEY]);
    const banner = `var ${META} = (${String(importMeta).replace(/\s+/g, " ")})(...${given});`;
    code = await transform(code, { banner, define: { "import.meta": META } });
    for (const match of code.matchAll(NAMED_FILE)) {
      const named = URL.parse(literalValue(match[2] ?? match[4]!), url);
      if (
        named?.protocol === "file:" && !named.host &&
        !/%(2f|5c|(?![\da-f]{2}))/i.test(named.pathname)
      ) {
        this.named.add(fileURLToPath(named));
      }
    }
    return code;
  }
}
