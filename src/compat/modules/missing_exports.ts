// Vitest and Jest give `undefined` for a name that a module does not export, such as a type that is
// re-exported without the word `type`. Deno would refuse to link the importer.

import { isProject } from "../../fakes/modules/module_kinds.ts";
import { textOf } from "./interop.ts";
import { resolveImport } from "./require.ts";

const STAR = /\bexport\s*\*\s*from\s*["'](.+?)["']/g;
const WORD = /[\p{ID_Continue}$]+/gu;
const TYPE =
  /(?:^|[;{,]|\bexport|\bdeclare)\s*(?:type|interface|declare\s+(?:const|let|var|function|class))\s+(?:[\w$]+\s+as\s+)?([\p{ID_Continue}$]+)/gmu;
const TYPE_LIST = /\b(?:export|import)\s+type\s*\{([^}]*)\}/g;
const VALUE =
  /(?<!declare\s+(?:abstract\s+)?)\b(?:const|let|var|function|class|(?<=\s)enum|namespace)[\s*]+([\p{ID_Continue}$]+)/gu;

/** What a module's text suggests, with no parser. */
interface Outline {
  /** The words that it may export as values. */
  words: Set<string>;
  /** The URLs of its `export *`. */
  stars: string[];
}

const outlines = new Map<string, Outline>();

function outlineOf(url: string): Outline {
  if (outlines.has(url)) return outlines.get(url)!;
  const text = textOf(url);
  const all = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, part]) => part!);
  const words = new Set(text.match(WORD));
  if (isTypeScript(url)) {
    for (const type of [...all(TYPE), ...all(TYPE_LIST).join().match(WORD) ?? []]) {
      words.delete(type);
    }
    // A type and a value may have one name.
    for (const value of all(VALUE)) words.add(value);
  }
  outlines.set(url, { words, stars: all(STAR).map((star) => resolveImport(star, url)) });
  return outlines.get(url)!;
}

function isTypeScript(url: string): boolean {
  return /\.[cm]?tsx?$/.test(url);
}

/** Whether an importer's names are worth checking. TypeScript drops an unused import itself. */
export function mayImportMissing(importer: string): boolean {
  return !isTypeScript(importer) || /\bexport\s*\{/.test(textOf(importer));
}

/** Whether a module seems to lack an export. If it has it after all, the stand-in copies it. */
export function seemsToLack(url: string, name: string): boolean {
  if (name === "default" || name.match(WORD)?.[0] !== name) return false;
  const reached = new Set([url]);
  for (const each of reached) {
    if (!isProject(each) || !/\.(m?[jt]s|[jt]sx)$/.test(each) || !textOf(each)) return false;
    const { words, stars } = outlineOf(each);
    if (words.has(name)) return false;
    stars.forEach((star) => reached.add(star));
  }
  return true;
}
