// Decides what a project's module needs before Deno may run it.

import { memberOf, text as literal, useAs } from "../../fakes/modules/hoisting/binding_reads.ts";
import { hoister } from "../../fakes/modules/hoisting/prepare_file.ts";
import { References } from "../../fakes/modules/hoisting/references.ts";
import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { applyEdits, type Edit } from "../../fakes/modules/hoisting/source_edits.ts";
import { loader } from "../../fakes/modules/loader.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { Boolean, JSON, Map, Set } from "../../runtime/globals.ts";
import { importedName, type Node, walk } from "../../runtime/syntax_tree.ts";
import { isRequirable, textOf } from "./interop.ts";
import { pathOf, resolveImport } from "./require.ts";
import { mayHoist, support } from "./runners.ts";
import { mockSpiedImports } from "./spied_imports.ts";

const NAMES_RUNNER = /\b(vi|vitest|jest)\b/;
/** After these, an `import()` must wait for the factories, and give a mock's own exports. */
const MOCKS_LATER = /\.\s*(doMock|unstable_mockModule|setMock)\s*[(<]|\bmockModule\b/;
const COMMON_JS_NAME =
  /(?<![.\w$])(require\s*[.(]|__dirname\b|__filename\b|typeof module\b|module\.(require|hot|id|filename)\b)/;
/** A sign of a mock whose exports change with no patch: a getter, or a factory that gives a variable. */
const LIVE_MOCK = /\bget\s+[\w$]+\s*\(\s*\)|[mM]ock\([^,()]*,\s*\(\)\s*=>\s*[\w$]+\s*[,)]/;
/** A binding cannot follow such a mock, so from then on its importers are made to read its exports. */
let hasLiveMocks = false;
const examined = new Set<string>();

/** Has a project's module rewritten when it loads, if it needs that, and tells whether it does. */
export function examine(url: string, runner: Runner): boolean {
  if (!examined.has(url) && /\.[cm]?[jt]sx?$/.test(url)) {
    examined.add(url);
    const rewrite = rewriteOf(url, textOf(url), runner);
    if (rewrite) loader().rewrites.set(url, rewrite);
  }
  return loader().rewrites.has(url);
}

function rewriteOf(
  url: string,
  text: string,
  runner: Runner,
): ((source: string) => string) | undefined {
  const spies = NAMES_RUNNER.test(text) && mockSpiedImports(url, text);
  if (isRequirable(url)) {
    if (!url.endsWith(".js")) return;
    // Deno takes it for an ES module, unless its package has `"type": "commonjs"`.
    return () =>
      `const whole = ${support}.requireActual(${JSON.stringify(url)});` +
      'export { whole as default, whole as "module.exports" };';
  }
  const hasEnv = runner.name === "vi" && /\bimport\.meta\b[^;\n]{0,20}\benv\b/.test(text);
  const preamble = (isFree: (name: string) => boolean): string => {
    const path = JSON.stringify(pathOf(url));
    return [
      hasEnv && `import.meta.env = ${support}.env;`,
      isFree("require") && `const require = ${support}.createRequire(${path});`,
      isFree("module") && `const module = ${support}.moduleAt(${path});`,
      isFree("__filename") && `const __filename = ${path};`,
      isFree("__dirname") && "const __dirname = import.meta.dirname;",
    ].filter(Boolean).join("");
  };
  const mocks = MOCKS_LATER.test(text) || (NAMES_RUNNER.test(text) && mayHoist(text, runner));
  hasLiveMocks ||= mocks && LIVE_MOCK.test(text);
  if (spies || mocks) return hoister(url, text, { runner, preamble });
  const needsTree = COMMON_JS_NAME.test(text) || (hasLiveMocks && /\bimport\b/.test(text));
  if (!hasEnv && !needsTree) return;
  return (compiled) => {
    const source = compiled.replace(/^\ufeff/, "");
    const { free, reads, edits } = needsTree ? analyse(source, url) : NOTHING;
    const shebang = /^#!.*/.exec(source)?.[0].length ?? 0;
    const start = preamble((name) => free.includes(name)) + reads;
    return applyEdits(source, url, [[0, shebang, start], ...edits]);
  };
}

interface Analysis {
  /** The names of CommonJS that the module uses, and neither declares nor imports. */
  free: string[];
  /** Declares a variable for the exports of each mock that it imports. */
  reads: string;
  /** Makes each use of such an import read that variable. */
  edits: Edit[];
}

const NOTHING: Analysis = { free: [], reads: "", edits: [] };

function analyse(source: string, url: string): Analysis {
  const references = new References();
  /** For each imported name, the expression that reads it from a mock, if it is mocked. */
  const imported = new Map<string, string | undefined>();
  const found = { ...NOTHING };
  walk(source, "file:///compiled.mjs", {
    Identifier: (node) => references.note(node),
    ImportDeclaration({ source: { value }, specifiers, range, attributes }: Node): void {
      const target = resolveImport(value, url);
      const mock = hasLiveMocks && !attributes?.length && moduleMocks().find(value, target);
      const holder = mock && !mock.definition.isFallback && !mock.running && `$mock${range[0]}`;
      if (holder) {
        found.reads += `var ${holder} = ${support}.mocked(${literal(value)}, ${literal(target)});`;
      }
      for (const each of specifiers) {
        imported.set(each.local.name, holder ? memberOf(holder, importedName(each)) : undefined);
      }
    },
    "Program:exit"(): void {
      const isFree = (name: string): boolean =>
        /^(require|module|__\w+name)$/.test(name) && !imported.has(name);
      found.free = references.free(isFree).map(({ name }) => name);
      found.edits = references.free((name) => !!imported.get(name))
        .filter(({ parent }) => parent.type !== "ExportSpecifier")
        .map((node) => useAs(node, imported.get(node.name)!, "$same"));
      if (found.reads) found.reads += "function $same(value) { return value; }";
    },
  });
  return found;
}
