import { isAbsolute, posix, relative, resolve, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { frameOfUrl, urlOfPath } from "../../runtime/paths.ts";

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

/** A file as a message or report names it: by its path from the current folder, with slashes. */
export function shownPath(file: string): string {
  return isAbsolute(file) ? relative(process.cwd(), file).replaceAll(sep, "/") || "." : file;
}

/** Makes a function that puts a name in place of each of these modules, however it is printed. */
export function renamer(names: readonly [url: string, name: string][]): (text: string) => string {
  // Deno goes by the URLs, even to another Windows drive.
  const pathIn = (url: string): string =>
    fileURLToPath(url.replace(/^file:\/\/[^/]*/, "file://"), { windows: false });
  const cwd = pathIn(urlOfPath(process.cwd()));
  const forms = names.flatMap(([url, name]) => {
    const printed = posix.relative(cwd, pathIn(url));
    return [url, frameOfUrl(url), printed.replace(/^(?!\.\.\/)/, "./"), shortPath(url)].map((
      form,
    ) => [form, name]);
  });
  return (text) => forms.reduce((text, [form, name]) => text.replaceAll(form!, () => name!), text);
}
