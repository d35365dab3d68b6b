// Vitest and Jest give `undefined` for a name that a module does not export, such as a type that is
// re-exported without the word `type`. Deno would refuse to link the importer.

import { isProject } from "../../fakes/modules/module_kinds.ts";
import { Map, Set } from "../../runtime/globals.ts";
import { textOf } from "./interop.ts";
import { resolveImport } from "./require.ts";

const STAR = /\bexport\s*\*\s*from\s*["'](.+?)["']/g;
const WORD = /[\p{ID_Continue}$]+/gu;
/** The names that a declaration or a later declarator binds. */
const DECLARED =
  /(?<!declare\s+)\b(?:const(?!\s+enum)|let|var|function|class|(?<=\s)enum|namespace|export\s+import|\*\s*as)[\s*]+([^\s=(<:;]+)|,\s*([^\s=,]+)\s*=/g;
/** A list of exports, or an exported pattern. */
const LISTED = /\bexport\s*\{([^}]*)\}|\bexport\s+(?:const|let|var)\s*([{[][^;]*?[}\]])\s*[:=]/g;
const TYPE =
  /(?:^|[;{,]|\bexport|\bdeclare)\s*(?:type|interface)\s+(?:[\w$]+\s+as\s+)?([^\s=<{,}]+)/gm;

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
  const all = (pattern: RegExp): string[] =>
    [...text.matchAll(pattern)].map(([, one, other]) => one ?? other!);
  const wordsOf = (pattern: RegExp): string[] => all(pattern).join().match(WORD) ?? [];
  const types = new Set(wordsOf(TYPE));
  // A type and a value may have one name.
  const words = new Set([
    ...wordsOf(LISTED).filter((word) => !types.has(word)),
    ...wordsOf(DECLARED),
  ]);
  outlines.set(url, { words, stars: all(STAR).map((star) => resolveImport(star, url)) });
  return outlines.get(url)!;
}

/** Whether an importer's names are worth checking. TypeScript drops an unused import itself. */
export function mayImportMissing(importer: string): boolean {
  return !/\.[cm]?tsx?$/.test(importer) || /\bexport\s*\{/.test(textOf(importer));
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
