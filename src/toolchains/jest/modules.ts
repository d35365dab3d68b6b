// Resolves and compiles one project's modules, with Jest's own resolver and transformers.

import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import { stripVTControlCharacters } from "node:util";
import { type CompiledModule, isInPackage, type Resolved } from "../../runtime/jest_modules.ts";
import type { Scripts, SourceMap } from "../scripts.ts";
import { checkPackage } from "../toolchain.ts";
import { Batches } from "./batches.ts";
import type { InstalledJest, Untyped } from "./installed.ts";

/** The map also comes in a file, and is often larger than the code. */
const INLINE_MAP = /\n\/\/# sourceMappingURL=data:[\w/;=,+-]*\s*$/;

function readMap(path: string | null): SourceMap | undefined {
  if (!path || !existsSync(path)) return;
  const map: SourceMap = JSON.parse(readFileSync(path, "utf8"));
  // Each transformer names the file from another folder.
  return map?.sources?.length > 1 ? map : { ...map, sources: [null] };
}

/** A case belongs to the file that its stack names, even if the compiler does not say to which line. */
function mapToStart(code: string): SourceMap {
  return { sources: [null], mappings: code.split("\n").map(() => "AAAA").join(";") };
}

/** The modules of one project. */
export class ProjectModules {
  /** The start of the function that a CommonJS module becomes. */
  readonly head: string;
  readonly batches: Batches;
  readonly testFiles = new Set<string>();
  /** What Jest's transformer has made of each file. */
  readonly transformed = new Map<string, Untyped>();
  readonly #compiled = new Map<string, CompiledModule>();
  #transformer?: Promise<Untyped>;

  /**
   * @param context Jest's, with the project's config, file list and resolver.
   * @param hasEsm Whether Node would have been started with `--experimental-vm-modules`.
   */
  constructor(
    private readonly jest: InstalledJest,
    private readonly context: Untyped,
    private readonly scripts: Scripts,
    private readonly hasEsm: boolean,
    readonly coverageOptions: object,
  ) {
    this.batches = new Batches(this.resolve.bind(this), scripts);
    const own = context.config.injectGlobals === false ? "" : ", jest";
    this.head = `function (module, exports, require, __dirname, __filename${own}) {`;
  }

  /** Jest's `ScriptTransformer`. The first call loads the compilers. */
  transformer(): Promise<Untyped> {
    const { createScriptTransformer, ScriptTransformer } = this.jest.load("@jest/transform");
    return this.#transformer ??= createScriptTransformer?.(this.context.config) ??
      Promise.resolve(new ScriptTransformer(this.context.config));
  }

  /** Loads a module in this process, and gives its default export. What `use` requires is compiled too. */
  async requireCompiled(path: string, use = (_: Untyped): unknown => undefined): Promise<Untyped> {
    const unwrap = (loaded: Untyped): Untyped => loaded?.__esModule ? loaded.default : loaded;
    const transformer = await this.transformer();
    return unwrap(
      await transformer.requireAndTranspileModule(path, (each: Untyped) => use(unwrap(each))),
    );
  }

  /** What a name means in the file `from`. */
  async resolve(conditions: string[], from: string, name: string): Promise<Resolved> {
    const { resolver } = this.context;
    const options = { conditions };
    const found: Resolved = {};
    try {
      const isCore = resolver.isCoreModule(name);
      const listed = resolver.getMockModule(
        from,
        isCore ? name.replace(/^node:/, "") : name,
        options,
      );
      // Before Jest 30, the target of a moduleNameMapper may come back as a mock.
      if (listed && (isCore || listed !== resolver.resolveStubModuleName(from, name, options))) {
        found.mock = listed;
        if (!isCore && !resolver.getModule(name)) found.isMockDefault = true;
      }
      const path = isCore
        ? name
        : conditions.includes("import") && resolver.resolveModuleAsync
        ? await resolver.resolveModuleAsync(from, name, options)
        : resolver.resolveModule(from, name, options);
      checkPackage(path);
      found.path = path;
      if (isCore || resolver.isCoreModule(found.path)) found.isCore = true;
      else if (await this.#isPlain(found.path!)) found.isPlain = true;
    } catch (error) {
      const { message, code } = error as Untyped;
      return { ...found, failure: { message: stripVTControlCharacters(message), code } };
    }
    return found;
  }

  /** What `require.resolve` finds when it is given `paths`. */
  resolveIn(conditions: string[], folder: string, name: string): string | null {
    const options = { conditions, paths: [folder] };
    return this.context.resolver.resolveModuleFromDirIfExists(folder, name, options);
  }

  /** The mock in the `__mocks__` folder beside a file. */
  mockBeside(path: string): string | null {
    const mock = join(dirname(path), "__mocks__", basename(path));
    return existsSync(mock) ? mock : null;
  }

  /** The names that Jest's lexer finds in a CommonJS file that has been loaded, or in those that it re-exports. */
  async namedExports(conditions: string[], path: string): Promise<string[]> {
    const { parse } = this.jest.requireOf("jest-runtime")("cjs-module-lexer");
    const names: string[] = [];
    const files = new Set([path]);
    for (const file of files) {
      this.scripts.checkRead(file);
      const { exports, reexports } = parse(
        this.transformed.get(file)?.code ?? readFileSync(file, "utf8"),
      );
      names.push(...exports);
      for (const name of reexports) {
        const { path: next, isCore } = await this.resolve(conditions, file, name);
        if (isCore) names.push(...Object.keys(process.getBuiltinModule(next!) ?? {}));
        else if (next && !next.endsWith(".node")) files.add(next);
      }
    }
    return names;
  }

  /** Whether Jest would load this file as an ES module, if it may load any. */
  isEsm(path: string): boolean {
    const extensions = this.context.config.extensionsToTreatAsEsm ?? [];
    return this.jest.loadDefault("jest-resolve").unstable_shouldLoadAsEsm(path, extensions);
  }

  /** @param format What to compile it as, whatever Jest would take it for. */
  async compile(path: string, format?: "cjs" | "esm" | null): Promise<CompiledModule> {
    this.scripts.checkRead(path);
    format ??= this.hasEsm && this.isEsm(path) ? "esm" : "cjs";
    const key = `${format} ${statSync(path).mtimeMs} ${path}`;
    try {
      if (!this.#compiled.has(key)) this.#compiled.set(key, await this.#compile(path, format));
    } catch (error) {
      const { name, message } = error as Error;
      throw { name, message: stripVTControlCharacters(String(message ?? error)) };
    }
    return this.#compiled.get(key)!;
  }

  async #isPlain(path: string): Promise<boolean> {
    return isInPackage(path) && !(await this.transformer()).shouldTransform(path) &&
      !(this.hasEsm && this.isEsm(path));
  }

  async #compile(path: string, format: "cjs" | "esm"): Promise<CompiledModule> {
    const transformer = await this.transformer();
    const isEsm = format === "esm";
    const options = {
      isInternalModule: false,
      supportsDynamicImport: isEsm || this.hasEsm,
      supportsExportNamespaceFrom: isEsm,
      supportsStaticESM: isEsm,
      supportsTopLevelAwait: isEsm,
      ...this.coverageOptions,
    };
    const source = readFileSync(path, "utf8");
    if (path.endsWith(".json")) {
      const text = transformer.transformJson(path, options, source.replace(/^\uFEFF/, ""));
      return { format: "json", text };
    }
    // From 30.4 Jest prefers the synchronous way, on which ts-jest reports less for an ES module.
    const isAsync = isEsm && transformer.transformAsync && !transformer.canTransformSync?.(path);
    const transformed = isAsync
      ? await transformer.transformAsync(path, options, source)
      : transformer.transform(path, options, source);
    this.transformed.set(path, transformed);
    const { code, sourceMapPath } = transformed;
    const isUnchanged = code === source.replace(/^#!.*/, "");
    const map = isUnchanged ? "unchanged" : readMap(sourceMapPath);
    const script = this.scripts.add({
      path,
      head: isEsm ? undefined : this.head,
      body: isUnchanged ? source : code.replace(INLINE_MAP, ""),
      map: map ?? (this.testFiles.has(path) ? mapToStart(code) : undefined),
    });
    return { format, script };
  }
}
