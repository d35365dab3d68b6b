// Passes values between CommonJS and ES modules as Vitest and Jest do.

import { loader, mayRead } from "../../fakes/modules/loader.ts";
import { patchableView } from "../../fakes/modules/mock_exports.ts";
import { isProject } from "../../fakes/modules/module_kinds.ts";
import { outlineOf } from "../../fakes/modules/module_syntax.ts";
import { Map, Object, Symbol, WeakMap } from "../../runtime/globals.ts";
import { type Fields, isReference } from "../../values/kinds.ts";

const ES_SYNTAX =
  /(?:^|[;}])[ \t]*(?:import(?:\s+[\w$]|\s*[{*"'])|export(?:\s+[a-z]|\s*[{*]))|\bimport\.meta\b|^(?:(?:const|let|var) .*= )?await\b/m;
const COMMON_JS = /\brequire\s*\(|\bmodule\.exports\b|\bexports[.[]/;
const COMMENT = /^[ \t]*(?:\/\*[^]*?\*\/|\/\/.*)/gm;

const FLAG = { value: true };

const texts = new Map<string, string>();
const kinds = new Map<string, boolean>();
const views = new WeakMap<object, Fields>();

/** A local module's text, or nothing if it cannot be read without compiling it. */
export function textOf(url: string): string {
  if (!texts.has(url)) {
    const isAtHand = loader().texts.get(url) || (url.startsWith("file:") && mayRead(url));
    if (!isAtHand) return "";
    texts.set(url, loader().read(url) ?? "");
  }
  return texts.get(url)!;
}

/** Whether `require()` loads a module as it is. Those runners go by its syntax, not its package. */
export function isRequirable(url: string): boolean {
  if (/^node:|\.(c[jt]s|json|node)$/.test(url)) return true;
  if (!url.endsWith(".js")) return false;
  if (!kinds.has(url)) {
    const code = textOf(url).replace(COMMENT, "");
    // The words of an ES module may be in a string. A package's files are too large to parse for that.
    const isEs = (): boolean => ES_SYNTAX.test(code) && (!isProject(url) || outlineOf(url).isEs);
    kinds.set(url, COMMON_JS.test(code) && !isEs());
    if (!isProject(url)) texts.delete(url);
  }
  return kinds.get(url)!;
}

/** The default export of a `module.exports`. */
export function defaultOf(whole: unknown): unknown {
  return isReference(whole) && whole.__esModule && "default" in whole ? whole.default : whole;
}

/** The `module.exports` of a namespace. That of an ES module is the object that Babel would make. */
export function wholeOf(namespace: Fields, url: string): unknown {
  if ("module.exports" in namespace) return namespace["module.exports"];
  if (/^node:|\.json$/.test(url)) return namespace.default;
  if (namespace[Symbol.toStringTag] !== "Module") return namespace;
  if (!views.has(namespace)) {
    views.set(namespace, patchableView(namespace, Object.defineProperty({}, "__esModule", FLAG)));
  }
  return views.get(namespace);
}

/** A namespace with the exports of CommonJS that Deno's analysis misses. */
export function completed(namespace: Fields): Fields {
  if (!("module.exports" in namespace)) return namespace;
  const whole = namespace["module.exports"];
  const members = isReference(whole) ? whole : {};
  return { ...namespace, ...members, default: defaultOf(whole) };
}
