// The modules of one project in one of Vite's environments. Each is compiled once for the run.

import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { urlOfPath } from "../../runtime/paths.ts";
import { CLIENT_ID, PARAMETERS, type ViteModule, VITEST_ID } from "../../runtime/vite_modules.ts";
import type { Scripts } from "../scripts.ts";
import { checkPackage } from "../toolchain.ts";
import { type Compiler, fileOf, type Transformed } from "./compiler.ts";
import type { Foreign } from "./installed.ts";

/** In the inner block a module may declare its own `require` or `__dirname`. */
const HEAD = `async (${PARAMETERS.join()}) => {"use strict"; {`;
const MAP_COMMENTS = /^\/\/# source(MappingURL|MappingSource|URL)=.*$/gm;
const NOT_FOUND = /^(ERR_LOAD_URL|ERR_MODULE_NOT_FOUND)$/;

/** A module that has been compiled, and the ids of what it imports statically and dynamically. */
interface Stored {
  module: ViteModule;
  needs: string[];
  mayNeed: string[];
}

/** Undoes what Vite does to make an id fit in a URL, and drops the queries that only bust a cache. */
function plain(specifier: string): string {
  const id = specifier.startsWith("file:")
    ? fileURLToPath(specifier).replaceAll("\\", "/") + specifier.slice(fileOf(specifier).length)
    : specifier.replace(/^\/@id\/(__x00__)?/, (_, zero) => zero ? "\0" : "");
  return id.replace(/^__vite-browser-external:/, "")
    .replace(/(?<=[?&])(v=\w+|import)(&|$)/g, "").replace(/[?&]$/, "");
}

function builtinId(name: string): string | undefined {
  return name.startsWith("node:") ? name : isBuiltin(name) ? `node:${name}` : undefined;
}

/** Where a package's own import of `vitest` leads. In a workspace that may be another copy. */
function vitestUrlFrom(url: string): string | undefined {
  if (!url.startsWith("file:")) return;
  for (let folder = fileURLToPath(url); folder !== dirname(folder); folder = dirname(folder)) {
    const file = join(folder, "node_modules", "vitest", "dist", "index.js");
    if (existsSync(file)) return urlOfPath(realpathSync(file));
  }
}

/** Vite 5 gives only the offset of a syntax error in a file that is plain JavaScript. */
function placeAt(offset: unknown, file: string): { line: number; column: number } | undefined {
  if (typeof offset !== "number" || !/\.[cm]?js$/.test(file) || !existsSync(file)) return;
  const lines = readFileSync(file, "utf8").slice(0, offset).split("\n");
  return { line: lines.length, column: lines.at(-1)!.length };
}

/** Says where a compiler's error is, since its stack has only the compiler's own frames. */
function compileError(thrown: Foreign, id: string): Error {
  const { message = String(thrown), frame, pos, loc = placeAt(pos, fileOf(id)) } = Object(thrown);
  const place = loc?.line ? `:${loc.line}:${loc.column + 1}` : "";
  const name = isAbsolute(id) ? relative(".", fileOf(id)) : id.replace("\0", "");
  const lines = [`Cannot compile ${name}${place}: ${message}`];
  if (typeof frame === "string" && !message.includes(frame.trim())) lines.push(frame);
  return new Error(lines.join("\n"));
}

/** Resolves and compiles. */
export class ModuleStore {
  readonly #ids = new Map<string, Promise<string>>();
  readonly #loading = new Map<string, Promise<Stored>>();
  readonly #ready = new Map<string, Stored>();
  readonly #warmed = new Set<string>();

  /** @param vitestFile The real path of the module that `vitest` names. */
  constructor(
    private readonly compiler: Compiler,
    private readonly scripts: Scripts,
    private readonly isForServer: boolean,
    private readonly vitestFile: string,
  ) {}

  /** The id of what a specifier names. */
  resolve(specifier: string, importer?: string): Promise<string> {
    const key = specifier.startsWith("/") ? specifier : `${importer}\n${specifier}`;
    const { base } = this.compiler;
    const path = specifier.startsWith(base) ? specifier.slice(base.length - 1) : specifier;
    if (!this.#ids.has(key)) this.#ids.set(key, this.#resolve(key, plain(path), importer));
    return this.#ids.get(key)!;
  }

  async #resolve(key: string, specifier: string, importer?: string): Promise<string> {
    if (specifier === VITEST_ID || /^(data|https?|node):/.test(specifier)) return specifier;
    if (specifier === CLIENT_ID || specifier === CLIENT_ID.slice(1)) return CLIENT_ID;
    // In a DOM, a package with a built-in's name comes first.
    if (this.isForServer && isBuiltin(specifier)) return builtinId(specifier)!;
    const found = await this.compiler.resolve(specifier, importer).catch(() => {});
    const id = found && found !== "__vite-browser-external" ? plain(found) : specifier;
    if (!found || !existsSync(fileOf(id))) {
      // A test may yet write the file.
      this.#ids.delete(key);
      const isRelative = !found && /^\.\.?(\/|$)/.test(id) && importer && isAbsolute(importer);
      return isRelative ? join(dirname(importer), id).replaceAll("\\", "/") : builtinId(id) ?? id;
    }
    const isVitest = id.endsWith("/dist/index.js") && realpathSync(id) === this.vitestFile;
    return isVitest ? VITEST_ID : builtinId(id) ?? id;
  }

  /** Gives a module, and then those beneath it that are ready and not in `sent`, to which it adds them. */
  async fetch(id: string, importer: string | undefined, sent: Set<string>): Promise<ViteModule[]> {
    const stored = await this.load(id).catch((error) => {
      if (!NOT_FOUND.test(error?.code)) throw error;
      const kind = isAbsolute(id) || id.startsWith(".") ? "module" : "package";
      const message = `Cannot find ${kind} '${id}'${importer ? ` imported from ${importer}` : ""}`;
      throw Object.assign(new Error(message), { code: "ERR_MODULE_NOT_FOUND" });
    });
    this.warm(id);
    const found = [stored];
    sent.add(id);
    for (const { needs } of found) {
      for (const each of needs) {
        if (sent.has(each) || !this.#ready.has(each)) continue;
        sent.add(each);
        found.push(this.#ready.get(each)!);
      }
    }
    return found.map(({ module }) => module);
  }

  /**
   * Compiles a module and its static imports before they are asked for. An error waits until then.
   * @param isEntry Its dynamic imports count too, since hoisting a mock makes all of a file's dynamic.
   */
  async warm(id: string, isEntry = false): Promise<void> {
    if (this.#warmed.has(id) && !isEntry) return;
    this.#warmed.add(id);
    const { needs = [], mayNeed = [] } = await this.load(id).catch(() => ({} as Partial<Stored>));
    await Promise.all([...needs, ...isEntry ? mayNeed : []].map((each) => this.warm(each)));
  }

  /** Waits for the modules that are being compiled. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.#loading.values());
  }

  /** Forgets the modules that pass a test, and what every specifier means. */
  forget(isStale: (id: string) => boolean): void {
    this.#ids.clear();
    this.#warmed.clear();
    for (const id of [...this.#loading.keys()].filter(isStale)) {
      this.#loading.delete(id);
      this.#ready.delete(id);
    }
  }

  /** Compiles a module, unless it has been. */
  load(id: string): Promise<Stored> {
    let loading = this.#loading.get(id);
    if (!loading) {
      this.#loading.set(id, loading = this.#compile(id));
      loading.then((stored) => this.#ready.set(id, stored), () => this.#loading.delete(id));
    }
    return loading;
  }

  async #compile(id: string): Promise<Stored> {
    const external = (url: string): Stored => (
      { module: { id, url, vitestUrl: vitestUrlFrom(url) }, needs: [], mayNeed: [] }
    );
    if (id === VITEST_ID || id === CLIENT_ID || /^(data|https?|node):/.test(id)) {
      return external(id);
    }
    const file = fileOf(id);
    checkPackage(file);
    // Vite also looks for a path beneath its root, and a plugin may read the file that an id names.
    const real = [file, fileOf(await this.resolve(id))].filter((each) => existsSync(each));
    real.forEach((each) => this.scripts.checkRead(resolve(each)));
    const result = await this.compiler.load(id).catch((error) => {
      throw NOT_FOUND.test(error?.code) ? error : compileError(error, id);
    });
    if (!result) throw Object.assign(new Error(), { code: "ERR_MODULE_NOT_FOUND" });
    if (typeof result !== "string") return this.#store(id, result);
    return external(isAbsolute(result) ? urlOfPath(fileOf(result)) : result);
  }

  async #store(
    id: string,
    { code, map, deps = [], dynamicDeps = [] }: Transformed,
  ): Promise<Stored> {
    const isFile = existsSync(fileOf(id)) && statSync(fileOf(id)).isFile();
    const path = isFile ? resolve(fileOf(id)) : id;
    const body = `${code.replace(MAP_COMMENTS, "")}\n}`;
    const script = this.scripts.add({
      path: map?.mappings && isFile ? path : id,
      id,
      head: HEAD,
      body,
      // Vite 5 maps no import, and a frame before the first mapping would name the script.
      map: isFile && map ? { ...map, mappings: map.mappings.replace(/^;/, "AAAA;") } : undefined,
    });
    const idsOf = (specifiers: string[]): Promise<string[]> =>
      Promise.all(specifiers.map((each) => this.resolve(each, id)));
    const [needs, mayNeed] = await Promise.all([idsOf(deps), idsOf(dynamicDeps)]);
    // Any other file beneath it in the graph, such as one that a style imports, is now in its text.
    const apart = new Set([...needs, ...mayNeed].map(fileOf));
    for (const { file } of this.compiler.graph.getModuleById(id)?.importedModules ?? []) {
      const isInlined = file && !apart.has(file) && !file.includes("/node_modules/");
      if (isInlined && existsSync(file)) this.scripts.checkRead(file);
    }
    const imports = deps.map((specifier, i): [string, string] => [specifier, needs[i]!]);
    return { module: { id, path, script, imports }, needs, mayNeed };
  }
}
