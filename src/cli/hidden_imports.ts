// Finds the files that a test loads through `importWith` or a module mock. Deno's graph lacks them,
// so `--watch`, `--changed` and `--related` would skip the test when they change.

import { readFileSync, statSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { OWN_SOURCE } from "../runtime/own_source.ts";
import { scanImports } from "../runtime/scan_imports.ts";
import { sourceText } from "../runtime/source_text.ts";
import type { Configs } from "./shared_isolate/configs.ts";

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
const STRING = /(?=(["'`])([^"'`\n\0]+)\1)/g;
const ENDINGS = ["", "/index"].flatMap((name) =>
  ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"].map((each) => `${name}.${each}`)
);

interface Source {
  text: string;
  imports: string[];
  /** Without those of types, which Deno drops under `--no-check`. */
  codeImports: string[];
}

/** Reads the tests and their local modules. Any string that names a module may be a specifier. */
export function findHiddenImports(tests: readonly string[], configs: Configs): Hidden[] {
  const sources = new Map<string, Source>();
  const sourceOf = (url: string): Source => {
    if (!sources.has(url)) sources.set(url, readSource(url, configs));
    return sources.get(url)!;
  };
  const reach = (starts: string[], edges: "imports" | "codeImports"): Set<string> => {
    const reached = new Set(starts);
    for (const url of reached) sourceOf(url)[edges].forEach((each) => reached.add(each));
    return reached;
  };
  return tests.flatMap((test) => {
    const seen = reach([test], "codeImports");
    const callers = [...seen].filter((url) => LOADS.test(sourceOf(url).text));
    if (callers.length === 0) return [];
    const named = [...new Set([test, ...callers])].flatMap((url) =>
      [...sourceOf(url).text.matchAll(STRING)].flatMap(([, , text]) => namedBy(text!, url, configs))
    );
    return {
      test,
      urls: [...reach(named, "imports")].filter((url) => !seen.has(url)),
      computedIn: callers.find((url) => COMPUTED.test(sourceOf(url).text)),
    };
  });
}

function readSource(url: string, configs: Configs): Source {
  const text = isFile(url) ? sourceText(readFileSync(fileURLToPath(url))) : "";
  const source: Source = { text, imports: [], codeImports: [] };
  for (const { specifier, start } of scanImports(text).imports) {
    if (/^rhum(\/|$)/.test(specifier)) continue;
    const urls = configs.resolve(specifier, url).flatMap(filesAt);
    source.imports.push(...urls);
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
  if (!name.startsWith(".")) mocks.push(pathToFileURL(`__mocks__/${name}`).href);
  return [...modules, ...mocks.flatMap(filesAt)];
}

/** The local module at a URL, or else those that it may mean with another extension. */
function filesAt(url: string): string[] {
  if (!url.startsWith("file:") || url.startsWith(OWN_SOURCE) || url.includes("/node_modules/")) {
    return [];
  }
  if (/\.([cm]?[jt]sx?|json)$/.test(url) && isFile(url)) return [url];
  const stem = url.replace(/\.[cm]?[jt]sx?$|\/$/, "");
  return ENDINGS.map((ending) => stem + ending).filter(isFile);
}

function isFile(url: string): boolean {
  try {
    return statSync(fileURLToPath(url), { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    // It is remote, or no valid path.
    return false;
  }
}
