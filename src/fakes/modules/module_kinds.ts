import { OWN_SOURCE } from "../../runtime/own_source.ts";

/** In `node_modules`, or in Deno's cache, where a package is `npm/<registry>/<name>/<version>/`. */
const PACKAGE = /^file:.*\/(node_modules\/(@[^/]+\/)?[^/]+|npm\/[^/]+\/.+\/\d+\.\d+\.\d+[^/]*)\//;
// In a page, `OWN_SOURCE` is no valid base for a URL.
const OWN_ENTRY = OWN_SOURCE.replace(/[^/]*\/$/, "mod.ts");

/** The folder of the npm package that holds a module, if one does. */
export function packageOf(url: string): string | undefined {
  return PACKAGE.exec(url)?.[0];
}

/** Whether a module is Rhum's, which is never mocked, copied or given a mock. */
export function isOwn(url: string, specifier = ""): boolean {
  return url.startsWith(OWN_SOURCE) || url === OWN_ENTRY || /\/node_modules\/rhum\//.test(url) ||
    /^rhum(\/|$)/.test(specifier);
}

/** Whether a module is a file of the project. */
export function isProject(url: string): boolean {
  return url.startsWith("file:") && !PACKAGE.test(url) && !isOwn(url);
}

/** The name by which any importer, with `import` or `require`, means the same package or built-in. */
export function packageName(specifier: string, url: string): string | undefined {
  if (url.startsWith("node:")) return url;
  const name = specifier.replace(/^npm:\/?(@?[^@/]+(?:\/[^@/]+)?)@[^/]+|^npm:\/?/, "$1");
  const [, root] = /^((?:@[^/]+\/)?[\w-][^/:]*)(?:\/|$)/.exec(name) ?? [];
  // An import map or `imports` may give a package any name, which means nothing to other importers.
  if (root && packageOf(url)?.includes(`/${root}/`)) return name;
}
