// Gives an ES module what its names mean under Vitest and Jest. No offset moves, so its source map and
// its coverage stay true.

import { References } from "../../fakes/modules/hoisting/references.ts";
import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { applyEdits } from "../../fakes/modules/hoisting/source_edits.ts";
import { loader } from "../../fakes/modules/loader.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { standInUrl } from "../../fakes/modules/stand_in.ts";
import { builtin } from "../../fakes/runtime.ts";
import { Deno, Error, JSON, Map, Object } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { importedName, type Node, walk } from "../../runtime/syntax_tree.ts";
import type { Fields } from "../../values/kinds.ts";
import { GlobalReads } from "./global_reads.ts";
import { importMetaEnv } from "./import_meta_env.ts";
import { hasLiveMocks, liveMockOf, reexportsLiveMock, refreshing } from "./live_mocks.ts";
import { pathOf, resolveImport } from "./require.ts";

const COMMON_JS_NAME =
  /(?<![\w$]|[^.]\.)(require\s*[^\s\w'"`/-]|require$|__(dir|file)name\b|typeof module\b|module\.(require|hot|id|filename)\b)/m;
/** Any use of `import.meta` but the read of another member than `env`. */
const META = /\bimport\s*\.\s*meta\b(?!\.(?!env\b)[\w$])/;

let env: Fields | undefined;

/** Whether a text may use CommonJS's names, or Vitest's `import.meta.env`. */
export function mayNeedNames(text: string, runner: Runner): boolean {
  return COMMON_JS_NAME.test(text) || (runner.name === "vi" && META.test(text));
}

function placeOf(url: string): { filename: string; dirname: string } {
  return { filename: pathOf(url), dirname: builtin("path").dirname(pathOf(url)) };
}

function metaOf(url: string, runner: Runner): Fields {
  if (runner.name === "vi") env ??= importMetaEnv(!!commandSettings().project!.dom);
  const resolve = (specifier: string): string => loader().resolve(`${specifier}`, url);
  return { url, ...placeOf(url), main: url === Deno.mainModule, resolve, env };
}

/** CommonJS's names. Through its `module`, an ES module can only require. */
function commonJsNames(url: string): Fields {
  const { filename, dirname } = placeOf(url);
  const require = builtin("module").createRequire(filename);
  const module = {
    id: filename,
    filename,
    require,
    get exports(): undefined {
      return undefined;
    },
    set exports(_) {
      throw new Error(`Cannot set module.exports in ${filename}: it is an ES module. Use export.`);
    },
  };
  return { require, module, __filename: filename, __dirname: dirname };
}

/** What gives the exports of an import, if its bindings could miss a change. `ending` takes statements. */
function liveExportsOf(
  specifier: string,
  parent: string,
  ending: string[],
): (() => Fields) | undefined {
  const url = resolveImport(specifier, parent);
  const mocks = moduleMocks();
  const mock = mocks.find(specifier, url);
  const isPassedOn = (!mock || mock.definition.isFallback) && reexportsLiveMock(url);
  if (mock && isPassedOn) return () => refreshing(mock.result());
  if (mock) return liveMockOf({ specifier, url }) && (() => mock.result());
  if (!isPassedOn) return;
  let exports: Fields;
  const bind = (_: unknown, real: Fields): unknown => exports = refreshing(real);
  const real = mocks.instances.urlOf(url);
  ending.push(
    `import ${JSON.stringify(standInUrl(specifier, () => ({ names: [], real, bind })))};`,
  );
  return () => exports;
}

/**
 * The compiled text of a module, with those names bound.
 * @param hoist Edits it further. A hoisted module reads each of its imports at each use already.
 */
export function bindNames(
  compiled: string,
  url: string,
  runner: Runner,
  hoist?: (source: string) => string,
): string {
  const source = compiled.replace(/^\ufeff/, "");
  const [references, reads] = [new References(), new GlobalReads(source)];
  const [imports, metas, ending] = [[] as Node[], [] as Node[], [] as string[]];
  // Asked first, since Deno's parser cannot start a walk inside another.
  const followsMocks = !hoist && hasLiveMocks();
  // For `require()` it becomes a data URL, which must show neither in `import.meta` nor in stacks.
  const isInline = loader().isSynchronous;
  walk(source, "file:///compiled.mjs", {
    Identifier: (node) => references.note(node),
    ImportDeclaration: (node) => imports.push(node),
    MetaProperty(node): void {
      const { computed, property } = node.parent;
      const mayReadEnv = runner.name === "vi" && (!property || computed || property.name === "env");
      if (node.meta.name === "import" && (mayReadEnv || isInline)) metas.push(node);
    },
    "Program:exit"(): void {
      const values = commonJsNames(url);
      const isWanted = (name: string): boolean => followsMocks || Object.hasOwn(values, name);
      const uses = Map.groupBy(references.free(isWanted), ({ name }) => name);
      for (const { source: { value }, specifiers, attributes } of imports) {
        const exports = followsMocks && !attributes?.length && liveExportsOf(value, url, ending);
        for (const each of specifiers) {
          const [name, local] = [importedName(each), each.local.name];
          // Only a variable can be exported.
          const nodes = uses.get(local)?.filter(({ parent }) => parent.type !== "ExportSpecifier");
          uses.delete(local);
          if (!exports || !nodes) continue;
          reads.replace(local, nodes, name === "*" ? exports : () => exports()[name]);
        }
      }
      if (metas.length > 0) {
        const holder = { meta: metaOf(url, runner) };
        reads.replace("import", metas, () => holder);
      }
      const names = Object.keys(values).filter((name) => uses.has(name));
      if (names.length === 0) return;
      const from = standInUrl("commonjs", () => ({
        names,
        bind: (assign) => assign((name) => values[name]),
      }));
      ending.push(`import { ${names} } from ${JSON.stringify(from)};`);
    },
  });
  const text = hoist?.(reads.text) ?? (isInline ? applyEdits(reads.text, url, []) : reads.text);
  // An import holds for the whole module, wherever it stands.
  return [text, ...ending].join("\n;");
}
