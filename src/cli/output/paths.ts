import { relative, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** A file URL as Deno prints it: as a path from the current folder. */
export function shortPath(url: string): string {
  if (!url.startsWith("file:///")) return url;
  const path = relative(process.cwd(), fileURLToPath(url)).replaceAll(sep, "/");
  return /^\.\.\/|^\w:/.test(path) ? path : `./${path}`;
}

/** Makes a function that puts a name in place of each of these modules, however it is printed. */
export function renamer(names: readonly [url: string, name: string][]): (text: string) => string {
  const forms = names.flatMap(([url, name]) => [[url, name], [shortPath(url), name]] as const);
  return (text) => forms.reduce((text, [form, name]) => text.replaceAll(form, () => name), text);
}
