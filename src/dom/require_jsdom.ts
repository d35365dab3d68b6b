// jsdom is nearly a thousand modules, which every isolate loads. A quarter of that time goes on
// resolving them, and a fifth on an HTTP client that few tests use.

import { dirname, join } from "node:path";
import { builtin } from "../fakes/runtime.ts";
import { live, Map, Object, Proxy } from "../runtime/globals.ts";
import type { Dom } from "./dom_type.ts";

/** What jsdom takes from undici as it loads. The rest is loaded when a page first makes a request. */
function lazyUndici(load: (name: string) => Dom): Dom {
  const real = (): Dom => load("undici");
  const dispatcher = new Proxy({}, {
    get(_, key): unknown {
      const target = real().getGlobalDispatcher();
      return typeof target[key] === "function" ? target[key].bind(target) : target[key];
    },
  });
  const parts: Dom = {
    Dispatcher: load("undici/lib/dispatcher/dispatcher.js"),
    DecoratorHandler: load("undici/lib/handler/decorator-handler.js"),
    getGlobalDispatcher: () => dispatcher,
    interceptors: new Proxy({}, {
      get: (_, name) => (...options: unknown[]) => (dispatch: unknown) => {
        let intercepted: Dom;
        return (...args: unknown[]): unknown =>
          (intercepted ??= real().interceptors[name](...options)(dispatch))(...args);
      },
    }),
    WebSocket: new Proxy(class {}, {
      construct: (_, args) => new (real().WebSocket)(...args),
      get: (_, key) => real().WebSocket[key],
    }),
  };
  // undici's main module adds these, and so replaces the ones here.
  for (const name of ["request", "stream", "pipeline", "connect", "upgrade"]) {
    parts.Dispatcher.prototype[name] ??= function (this: Dom, ...args: unknown[]): unknown {
      return real().Dispatcher.prototype[name].apply(this, args);
    };
  }
  return new Proxy(parts, { get: (_, key) => parts[key] ?? real()[key] });
}

/** Requires jsdom, given the path of its main file. */
export function requireJsdom(main: string): Dom {
  const Module: Dom = builtin("module");
  const require = Module.createRequire(main);
  const { _load, _resolveFilename } = Module;
  const lib = join(main, "../");
  const isJsdom = (parent: Dom): boolean => !!parent?.filename?.startsWith(lib);
  const packages = new Map<string, string>();
  let undici: Dom;
  try {
    if (require("../package.json").dependencies.undici) {
      // By its path, which the patch below lets through.
      undici = lazyUndici((name) => require(require.resolve(name)));
    }
  } catch {
    // This version is laid out in another way, so it loads as usual.
  }

  Module._resolveFilename = function (name: string, parent: Dom, ...rest: unknown[]): string {
    const resolve = (): string => _resolveFilename.call(this, name, parent, ...rest);
    if (!isJsdom(parent)) return resolve();
    if (name[0] !== ".") return packages.get(name) ?? packages.set(name, resolve()).get(name)!;
    const path = join(dirname(parent.filename), name);
    if (name.endsWith(".js")) return path;
    return Module._cache[`${path}.js`] ? `${path}.js` : resolve();
  };
  Module._load = function (name: string, parent: Dom, ...rest: unknown[]): unknown {
    if (name === "undici" && undici && isJsdom(parent)) return undici;
    return _load.call(this, name, parent, ...rest);
  };
  // An old jsdom requires `punycode`. Node keeps that warning from packages, and Deno does not.
  const { noDeprecation } = live.process;
  live.process.noDeprecation = true;
  try {
    return require(main);
  } finally {
    live.process.noDeprecation = noDeprecation;
    Object.assign(Module, { _load, _resolveFilename });
  }
}
