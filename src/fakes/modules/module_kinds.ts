import { Deno } from "../../runtime/globals.ts";
import { OWN_SOURCE } from "../../runtime/own_source.ts";

const IN_NODE_MODULES = /^file:.*\/node_modules\/(@[^/]+\/)?[^/]+\//;
/** Below Deno's cache, a package is `<registry>/<name>/<version>/`. */
const IN_CACHE = /^[^/]+\/.+?\/\d+\.\d+\.\d+[^/]*\//;
// In a page, `OWN_SOURCE` is no valid base for a URL.
const OWN_ENTRY = OWN_SOURCE.replace(/[^/]*\/$/, "mod.ts");

/** Deno tells where its cache is only by resolving a package into it, so one of Rhum's is asked for. */
function findKnownPackage(): string | undefined {
  try {
    return /^file:.*/.exec(import.meta.resolve("@sinonjs/fake-timers"))?.[0];
  } catch {
    // This is a page, or a project that uses only the command.
  }
}

const KNOWN_PACKAGE = findKnownPackage();

/** The folder of Deno's cache that a package's module is in. Any `npm/` above the tests is not it. */
function cacheOf(url: string): string | undefined {
  if (IN_NODE_MODULES.test(url)) return;
  return [...url.matchAll(/\/npm(?=\/)/g)].map(({ index }) => `${url.slice(0, index)}/npm/`)
    .find((folder) => !Deno.mainModule.startsWith(folder));
}

/** The folder of the npm package that holds a module, if one does. The test's own is the project. */
export function packageOf(url: string): string | undefined {
  let folder = IN_NODE_MODULES.exec(url)?.[0];
  const cache = !folder && /^file:.*\/npm\//.test(url) && cacheOf(KNOWN_PACKAGE ?? url);
  const inCache = cache && url.startsWith(cache) && IN_CACHE.exec(url.slice(cache.length));
  if (inCache) folder = cache + inCache[0];
  return folder && !Deno.mainModule.startsWith(folder) ? folder : undefined;
}

/** Whether a module is Rhum's, which is never mocked, copied or given a mock. */
export function isOwn(url: string, specifier = ""): boolean {
  return url.startsWith(OWN_SOURCE) || url === OWN_ENTRY || /\/node_modules\/rhum\//.test(url) ||
    /^rhum(\/|$)/.test(specifier);
}

/** Whether a module is a file of the project. */
export function isProject(url: string): boolean {
  return url.startsWith("file:") && !packageOf(url) && !isOwn(url);
}

/** The name by which any importer, with `import` or `require`, means the same package or built-in. */
export function packageName(specifier: string, url: string): string | undefined {
  if (url.startsWith("node:")) return url;
  const name = specifier.replace(/^npm:\/?(@?[^@/]+(?:\/[^@/]+)?)@[^/]+|^npm:\/?/, "$1");
  const [, root] = /^((?:@[^/]+\/)?[\w-][^/:]*)(?:\/|$)/.exec(name) ?? [];
  // An import map or `imports` may give a package any name, which means nothing to other importers.
  if (root && packageOf(url)?.includes(`/${root}/`)) return name;
}
