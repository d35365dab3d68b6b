// Passes values between CommonJS and ES modules as Vitest and Jest do.

import { loader, mayRead } from "../../fakes/modules/loader.ts";
import { isProject } from "../../fakes/modules/module_kinds.ts";
import { Map, Object, Proxy, Reflect, Set, Symbol, WeakMap } from "../../runtime/globals.ts";
import { type Fields, isReference } from "../../values/kinds.ts";

const ES_SYNTAX =
  /(?:^|[;}])[ \t]*(?:import(?:\s+[\w$]|\s*[{*"'])|export(?:\s+[a-z]|\s*[{*]))|\bimport\.meta\b|^(?:(?:const|let|var) .*= )?await\b/m;
const COMMON_JS = /\brequire\s*\(|\bmodule\.exports\b|\bexports[.[]/;
const COMMENT = /^[ \t]*(?:\/\*[^]*?\*\/|\/\/.*)/gm;

const texts = new Map<string, string>();
const kinds = new Map<string, boolean>();
const views = new WeakMap<object, Fields>();

/** A local module's text, or nothing if it cannot be read without compiling it. */
export function textOf(url: string): string {
  if (!texts.has(url)) {
    texts.set(url, url.startsWith("file:") && mayRead(url) && loader().read(url) || "");
  }
  return texts.get(url)!;
}

/** Notes the text of a module that was read in another way. */
export function noteText(url: string, text: string): void {
  texts.set(url, text);
}

/** Whether `require()` loads a module as it is. Those runners go by its syntax, not its package. */
export function isRequirable(url: string): boolean {
  if (/^node:|\.(c[jt]s|json|node)$/.test(url)) return true;
  if (!url.endsWith(".js")) return false;
  if (!kinds.has(url)) {
    const code = textOf(url).replace(COMMENT, "");
    kinds.set(url, COMMON_JS.test(code) && !ES_SYNTAX.test(code));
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
  if (!views.has(namespace)) views.set(namespace, patchableView(namespace));
  return views.get(namespace);
}

/** A namespace with the exports of CommonJS that Deno's analysis misses. */
export function completed(namespace: Fields): Fields {
  if (!("module.exports" in namespace)) return namespace;
  const whole = namespace["module.exports"];
  const members = isReference(whole) ? whole : {};
  return { ...namespace, ...members, default: defaultOf(whole) };
}

/** Each export stays live until it is replaced. Only a data property can be spied on, so it looks like one. */
function patchableView(namespace: Fields): Fields {
  const copy: Fields = Object.defineProperty({}, "__esModule", { value: true });
  const live = new Set<PropertyKey>(
    Reflect.ownKeys(namespace).filter((key) => typeof key === "string" && key !== "__esModule"),
  );
  const refresh = (key: PropertyKey): Fields => {
    try {
      if (live.has(key)) copy[key] = namespace[key];
    } catch {
      // In a cycle of imports, the module has yet to declare it.
      copy[key] = undefined;
    }
    return copy;
  };
  live.forEach(refresh);
  return new Proxy(copy, {
    get: (_, key) => refresh(key)[key],
    getOwnPropertyDescriptor: (_, key) => Object.getOwnPropertyDescriptor(refresh(key), key),
    defineProperty(_, key, descriptor): boolean {
      const isRestored = key in namespace && descriptor.value === namespace[key];
      live[isRestored && "value" in descriptor ? "add" : "delete"](key);
      return Reflect.defineProperty(copy, key, descriptor);
    },
  });
}
