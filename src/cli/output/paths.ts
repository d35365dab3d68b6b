import { posix, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";

/** Resolves a path that Deno printed. One on another Windows drive is printed as `../../D:/a.ts`. */
export function absolutePath(path: string): string {
  return resolve(sep === "/" ? path : path.replace(/^(\.\.\/)+(?=\w:\/)/, ""));
}

/** A file URL as Deno prints it: as a path from the current folder. */
export function shortPath(url: string): string {
  if (!url.startsWith("file:///")) return url;
  const path = relative(process.cwd(), fileURLToPath(url)).replaceAll(sep, "/");
  return /^\.\.\/|^\w:/.test(path) ? path : `./${path}`;
}

/** Makes a function that puts a name in place of each of these modules, however it is printed. */
export function renamer(names: readonly [url: string, name: string][]): (text: string) => string {
  const cwd = pathToFileURL(process.cwd()).pathname;
  const forms = names.flatMap(([url, name]) => {
    const printed = decodeURIComponent(posix.relative(cwd, new URL(url).pathname));
    return [url, printed.replace(/^(?!\.\.\/)/, "./"), shortPath(url)].map((form) => [form, name]);
  });
  return (text) => forms.reduce((text, [form, name]) => text.replaceAll(form!, () => name!), text);
}
