import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Code that Deno ties to the isolate's file: it would reach, or be taken for, the other files. */
const NEEDS_OWN_ISOLATE = new RegExp(
  [
    /\b(assert|toMatch|toThrowErrorMatching)Snapshot\b|\badd(EqualityTesters|SnapshotSerializer)\b/,
    /\bDeno\.test\.(before|after|sanitizer|only)/,
    /\bonly[(.]|\bonly: *true/,
    /\bDeno\.mainModule\b|\bt\.origin\b/,
    /["']node:test["']/,
  ].map(({ source }) => source).join("|"),
);

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;
const OWN_SOURCE = new URL("..", import.meta.url).href;

/** The test files that cannot share an isolate, going by their text and their relative imports. */
export function findLoners(files: readonly string[]): Set<string> {
  const loners = new Set<string>();
  const importers = new Map<string, string[]>(files.map((file) => [file, []]));
  for (const url of importers.keys()) {
    const text = read(url);
    if (NEEDS_OWN_ISOLATE.test(text)) loners.add(url);
    for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = new URL(specifier!, url).href;
      if (imported.startsWith(OWN_SOURCE)) continue;
      if (!importers.has(imported)) importers.set(imported, []);
      importers.get(imported)!.push(url);
    }
  }
  for (const url of loners) importers.get(url)!.forEach((importer) => loners.add(importer));
  return new Set(files.filter((url) => loners.has(url) || !isLocal(url) || hasSnapshots(url)));
}

function isLocal(url: string): boolean {
  return url.startsWith("file:");
}

function hasSnapshots(url: string): boolean {
  return existsSync(fileURLToPath(url.replace(/[^/]*$/, "__snapshots__/$&.snap")));
}

function read(url: string): string {
  try {
    // Deno also runs UTF-16, in which the words we look for have a NUL beside each letter.
    return readFileSync(fileURLToPath(url), "utf8").replaceAll("\0", "");
  } catch {
    // Deno reports a module that it cannot read, and a match may be no import at all.
    return "";
  }
}
