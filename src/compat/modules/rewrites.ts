// Decides what a project's module needs before Deno may run it.

import { hoister } from "../../fakes/modules/hoisting/prepare_file.ts";
import { References } from "../../fakes/modules/hoisting/references.ts";
import type { Runner } from "../../fakes/modules/hoisting/runner_calls.ts";
import { applyEdits } from "../../fakes/modules/hoisting/source_edits.ts";
import { loader } from "../../fakes/modules/loader.ts";
import { type Node, walk } from "../../runtime/syntax_tree.ts";
import { isRequirable, textOf } from "./interop.ts";
import { pathOf } from "./require.ts";
import { mayHoist, support } from "./runners.ts";
import { mockSpiedImports } from "./spied_imports.ts";

const NAMES_RUNNER = /\b(vi|vitest|jest)\b/;
/** After these, an `import()` must wait for the factories, and give a mock's own exports. */
const MOCKS_LATER = /\.\s*(doMock|unstable_mockModule|setMock)\s*[(<]|\bmockModule\b/;
const COMMON_JS_NAME = /(?<![.\w$])(require\s*[.(]|__dirname\b|__filename\b)/;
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
      isFree("__filename") && `const __filename = ${path};`,
      isFree("__dirname") && "const __dirname = import.meta.dirname;",
    ].filter(Boolean).join("");
  };
  const mocks = MOCKS_LATER.test(text) || (NAMES_RUNNER.test(text) && mayHoist(text, runner));
  if (spies || mocks) return hoister(url, text, { runner, preamble });
  if (!hasEnv && !COMMON_JS_NAME.test(text)) return;
  return (compiled) => {
    const source = compiled.replace(/^\ufeff/, "");
    const free = COMMON_JS_NAME.test(text) ? freeNames(source) : new Set();
    const shebang = /^#!.*/.exec(source)?.[0].length ?? 0;
    return applyEdits(source, url, [[0, shebang, preamble((name) => free.has(name))]]);
  };
}

/** The names that a module uses, and neither declares nor imports. */
function freeNames(source: string): Set<string> {
  const [references, imported] = [new References(), new Set<string>()];
  let free: string[] = [];
  walk(source, "file:///compiled.mjs", {
    Identifier: (node) => /^(require|__\w+name)$/.test(node.name) && references.note(node),
    ImportDeclaration: (node) =>
      node.specifiers.forEach(({ local }: Node) => imported.add(local.name)),
    "Program:exit": () =>
      free = references.free((name) => !imported.has(name)).map(({ name }) => name),
  });
  return new Set(free);
}
