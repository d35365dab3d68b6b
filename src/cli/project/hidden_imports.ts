// Finds the files that a test loads unknown to Deno: set-up modules, those of `importWith` and of
// module mocks, and in a page those that a URL names. `--watch`, `--changed` and `--related` would
// skip the test when they change.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { projectOf } from "../../compat/environment.ts";
import { EXTENSIONS } from "../../runtime/extensions.ts";
import { OWN_SOURCE } from "../../runtime/own_source.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { scanImports } from "../../runtime/scan_imports.ts";
import { sourceText } from "../../runtime/source_text.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { isFileUrl } from "../system/files.ts";
import type { Configs } from "./configs.ts";

/** What one test file may load unknown to Deno. */
export interface Hidden {
  test: string;
  urls: string[];
  /** A module that passes `importWith` a URL which is not written in the call. */
  computedIn?: string;
}

const LOADS =
  /\b(importWith|mockModule)\b|\b(vi|jest)\s*\.\s*(mock|doMock|(import|require)(Actual|Mock)|createMockFromModule)\b/;
const COMPUTED =
  /\bimportWith\s+as\b|\bimportWith\s*(<[^;]*?>)?\((?!\s*(new URL|import\.meta\.resolve)\(\s*["'][^"']*["']\s*[,)])/;
const NAMED_IN_SCRIPT =
  /\bURL\(\s*(["'`])(.+?)\1\s*,\s*import\.meta\.url|import\.meta\.resolve\(\s*(["'`])(.+?)\3/g;
const NAMED_IN_STYLES = /(?:@import|\bfrom|\burl\()\s*(["'])(.+?)\1|\burl\(\s*()([^"')\s]+)/g;
const STRING = /(?=(["'`])([^"'`\n\0]+)\1)/g;
const MODULE = /\.([cm]?[jt]sx?|json)$/;
const ENDINGS = ["", "/index"].flatMap((name) => EXTENSIONS.map((each) => `${name}.${each}`));

interface Source {
  text: string;
  imports: string[];
  /** Without those of types, which Deno drops under `--no-check`. */
  codeImports: string[];
  /** With the files that a page would fetch for it. */
  pageImports: string[];
}

/** Reads the tests and their local modules. Any string that names a module may be a specifier. */
export function findHiddenImports(
  tests: readonly string[],
  configs: Configs,
  { projects = [], browser }: TestArguments,
): Hidden[] {
  const sources = new Map<string, Source>();
  const sourceOf = (url: string): Source => {
    if (!sources.has(url)) sources.set(url, readSource(url, configs));
    return sources.get(url)!;
  };
  const reach = (starts: string[], edges: Exclude<keyof Source, "text">): Set<string> => {
    const reached = new Set(starts);
    for (const url of reached) sourceOf(url)[edges].forEach((each) => reached.add(each));
    return reached;
  };
  return tests.flatMap((test) => {
    const seen = reach([test], "codeImports");
    const { setup = [], root = "" } = projectOf(test, projects) ?? {};
    const setups = setup.flatMap((each) => configs.resolve(each, root)).flatMap(filesAt);
    const callers = [...seen, ...reach(setups, "codeImports")]
      .filter((url) => LOADS.test(sourceOf(url).text));
    const named = [...new Set(callers.length > 0 ? [test, ...callers] : [])].flatMap((url) =>
      [...sourceOf(url).text.matchAll(STRING)].flatMap(([, , text]) => namedBy(text!, url, configs))
    );
    const loaded = browser
      ? reach([test, ...setups], "pageImports")
      : reach([...setups, ...named], "imports");
    const urls = [...loaded].filter((url) => !seen.has(url));
    const computedIn = callers.find((url) => COMPUTED.test(sourceOf(url).text));
    return urls.length > 0 || computedIn ? { test, urls, computedIn } : [];
  });
}

function readSource(url: string, configs: Configs): Source {
  const isStyles = url.endsWith(".css");
  const isText = (isStyles || MODULE.test(url)) && isFileUrl(url);
  const text = isText ? sourceText(readFileSync(fileURLToPath(url))) : "";
  const source: Source = { text, imports: [], codeImports: [], pageImports: [] };
  for (const match of text.matchAll(isStyles ? NAMED_IN_STYLES : NAMED_IN_SCRIPT)) {
    const name = match[2] ?? match[4]!;
    const places = [
      URL.canParse(name, url) ? new URL(name, url).href : "",
      ...configs.resolve(name, url),
    ];
    source.pageImports.push(...places.flatMap(anyFileAt));
  }
  for (const { specifier, start } of isStyles ? [] : scanImports(text).imports) {
    if (/^rhum(\/|$)/.test(specifier)) continue;
    const places = configs.resolve(specifier, url);
    const urls = places.flatMap(filesAt);
    source.imports.push(...urls);
    source.pageImports.push(...urls, ...places.flatMap(anyFileAt));
    const isType = /\btypeof\s*$/.test(text.slice(Math.max(start - 20, 0), start));
    if (!isType) source.codeImports.push(...urls);
  }
  return source;
}

/** The modules that a string may name, and their files in `__mocks__`. */
function namedBy(text: string, parent: string, configs: Configs): string[] {
  if (/^rhum(\/|$)/.test(text) || !URL.canParse(text, parent)) return [];
  const modules = [...configs.resolve(text, parent), new URL(text, parent).href].flatMap(filesAt);
  const name = text.replace(/^(node|npm):\/?/, "").replace(/(?<=[^/])@[^/]*/, "");
  const mocks = modules.map((url) => url.replace(/[^/]*$/, "__mocks__/$&"));
  if (!name.startsWith(".")) mocks.push(urlOfPath(`__mocks__/${name}`));
  return [...modules, ...mocks.flatMap(filesAt)];
}

/** The local module at a URL, or else those that it may mean with another extension. */
function filesAt(url: string): string[] {
  if (!isLocal(url)) return [];
  if (MODULE.test(url) && isFileUrl(url)) return [url];
  const stem = url.replace(/\.[cm]?[jt]sx?$|\/$/, "");
  return ENDINGS.map((ending) => stem + ending).filter(isFileUrl);
}

/** The local file of any type at a URL, which may have a query. */
function anyFileAt(url: string): string[] {
  return [url.replace(/[?#].*/, "")].filter((file) => isLocal(file) && isFileUrl(file));
}

function isLocal(url: string): boolean {
  return url.startsWith("file:") && !url.startsWith(OWN_SOURCE) && !url.includes("/node_modules/");
}
