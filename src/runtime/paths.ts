// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

// Paths, URLs and the file names in stacks. Modules are told apart by their URLs as text, so each
// must be spelled as Deno spells it. The way back, from a URL, is Node's `fileURLToPath`.

import { deno, denoIsAtLeast } from "./deno_core.ts";
import { decodeURIComponent, encodeURIComponent, globalThis, live, Reflect } from "./globals.ts";

/** Read at once, since a test may change it. */
const start: string = workingDirectory();

function workingDirectory(): string {
  try {
    if (!Reflect.has(globalThis, "process")) return "";
    // An older Deno would ask for a permission.
    return !deno ? live.process.cwd() : denoIsAtLeast("2.5.0") ? deno.cwd() : "";
  } catch {
    return ""; // It has been deleted.
  }
}

/** The URL of a path, which may be relative. A final separator is kept. */
export function urlOfPath(path: string): string {
  const { pathToFileURL } = live.process.getBuiltinModule("node:url");
  // Node encodes `[]^|~`, and Deno does not.
  return pathToFileURL(path).href.replace(/%(5B|5D|5E|7C|7E)/gi, decodeURIComponent);
}

/** The URL of the folder in which Deno was started, or nothing if that is not known. */
function startUrl(): string {
  return start && urlOfPath(`${start}/`);
}

/**
 * The URL of a file as a stack names it. Deno decodes all of it but the folder that it started in.
 * So a later `%` is only a character, and `?` or `#` starts a query only after a script's extension.
 */
export function urlOfFrame(name: string): string {
  if (!name.startsWith("file://")) return name;
  const folder = name.includes("%") ? startUrl() : "";
  const head = name.startsWith(folder) ? folder : "";
  const tail = name.slice(head.length).toWellFormed();
  const [, file = tail, query = ""] = /^(.*\.[cm]?[jt]sx?)([?#].*)?$/s.exec(tail) ?? [];
  return head + file.replace(/[^!$&-;=@-[\]-_a-z|~]+/g, encodeURIComponent) + query;
}

/** A URL as a stack names it. */
export function frameOfUrl(url: string): string {
  if (!url.includes("%")) return url;
  const head = url.startsWith(startUrl()) ? startUrl() : "";
  try {
    return head + decodeURIComponent(url.slice(head.length));
  } catch {
    return url; // As Deno does with what is not UTF-8.
  }
}
