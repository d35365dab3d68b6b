// The modules that stand in for what only a bundler can import. The command needs them to get a
// graph past Deno, and the isolate for every import that is not in that graph.

import { SCRIPT } from "./extensions.ts";
import { decodeURIComponent, encodeURIComponent, JSON, Object, Set, URL } from "./globals.ts";

const STYLE = /\.(css|pcss|postcss|less|sass|scss|styl|stylus|sss)$/i;
const MEDIA =
  /\.(a?png|jpe?g|jfif|gif|svg|ico|webp|avif|bmp|cur|jxl|woff2?|eot|[ot]tf|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|pdf|txt|webmanifest)$/i;
const STUB = /\?rhum-stub=([^&#]*)/;

/** What the import of a file gives: its text, its URL, an empty sheet, class names or its data. */
export type StandInKind = "text" | "url" | "style" | "classes" | "json";

/** The kind of stand-in that a URL needs, if any. */
export function standInKind(url: string): StandInKind | undefined {
  if (!url.startsWith("file:") || SCRIPT.test(url)) return;
  const { pathname, searchParams } = new URL(url);
  if (searchParams.has("raw")) return "text";
  if (searchParams.has("url") || MEDIA.test(pathname)) return "url";
  if (pathname.endsWith(".json")) return "json";
  if (!STYLE.test(pathname)) return;
  if (searchParams.has("inline")) return "text";
  return /\.module\.\w+$/.test(pathname) ? "classes" : "style";
}

/** A file's path from the project's root, as a development server would serve it. */
export function addressOf(file: string, root: string): string {
  return file.startsWith(root) ? file.slice(root.length - 1) : new URL(file).pathname;
}

function namesIn(kind: StandInKind, text: string): string[] {
  if (kind === "classes") return text.match(/(?<=\.)[a-z_][\w-]*/gi) ?? [];
  try {
    const data = JSON.parse(text);
    return data?.constructor === Object ? Object.keys(data) : [];
  } catch {
    // Deno reports it, when the stand-in imports the file.
    return [];
  }
}

/**
 * The source of a file's stand-in. It imports the file, so Deno watches it and fails if it is missing.
 * @param read Gives a file's text, if it can be read.
 * @param isInGraph Whether it is in Deno's graph. Only there can it import JSON as such, with types.
 */
export function standInSource(
  url: string,
  root: string,
  read: (url: string) => string | undefined,
  isInGraph = false,
): string {
  const quote = JSON.stringify;
  const kind = standInKind(url)!;
  const file = url.replace(/[?#].*/, "");
  const value = {
    text: "file",
    json: isInGraph ? "file" : "JSON.parse(file)",
    style: '""',
    url: quote(addressOf(file, root)),
    classes: `/** @type {Record<string, string>} */ (new Proxy({}, {
      get: (target, key) => typeof key === "string" && !(key in target) ? key : target[key] }))`,
  }[kind];
  const names = kind === "json" || kind === "classes" ? namesIn(kind, read(file) ?? "") : [];
  const exports = [...new Set(names)].filter((name) => name !== "default" && name.isWellFormed())
    .map((name, i) => `const _${i} = value[${quote(name)}]; export { _${i} as ${quote(name)} };`);
  const type = kind === "json" && isInGraph ? "json" : "text";
  // Deno loads one URL as only one type, but --watch reruns no test for a URL that has a query.
  const isOnlyUse = isInGraph && (type === "json" || !/\.(json|[cm]?[jt]sx?)$/.test(file));
  return `import file from ${
    quote(isOnlyUse ? file : `${file}?rhum-text`)
  } with { type: "${type}" };
const value = ${value};
export default value;
${exports.join("\n")}`;
}

/** The URL of a stub: a module that Deno accepts in a graph in place of `url`. */
export function stubFor(url: string, module: string): string {
  return `${module}?rhum-stub=${encodeURIComponent(url).replace(/['.]/g, escapeMark)}`;
}

/** A URL's query escapes a quote, and a dot would make it end like another kind of file. */
const escapeMark = (mark: string): string => mark === "." ? "%2E" : "%27";

/** The URL that a stub is in place of. Any other URL is given back. */
export function behindStub(url: string): string {
  const encoded = STUB.exec(url)?.[1];
  return encoded === undefined ? url : decodeURIComponent(encoded);
}
