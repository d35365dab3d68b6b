// Reads imports with a pattern, for use outside `deno test`, where Deno's parser is not to be had.

import type { Imports } from "./module_imports.ts";

const IMPORT = /\b(from|import)\s*(\()?\s*(?:\/\*.*?\*\/\s*)?["']([^"'\n]+)["']/g;
const COMMENT_LINES = /^[ \t]*(\/\/.*|\/\*[^]*?\*\/)/gm;
const CLAUSE = /\b(?:import|export)\s+(?:([\w$]+)\s*,?\s*)?(?:\{([\w$\s,]*)\}\s*)?$/;

/** What looks like imports in a module's text. */
export function guessImports(source: string): Imports {
  const text = source.replace(COMMENT_LINES, "");
  const imports = [...text.matchAll(IMPORT)].map(({ 1: word, 2: call, 3: specifier, index }) => {
    const clause = text.slice(Math.max(index - 2000, 0), index);
    const names = call ? undefined : word === "import" ? [] : namesIn(clause);
    return { specifier: specifier!, names, isDynamic: call !== undefined };
  });
  return { imports, hasComputed: /\bimport\s*\((?!\s*(["'])[^"'\n]*\1\s*[,)])/.test(text) };
}

function namesIn(clause: string): string[] | undefined {
  const match = CLAUSE.exec(clause);
  if (!match) return;
  const [, first, list = ""] = match;
  if (first === "type" && match[2] !== undefined) return [];
  const named = list.split(",").map((part) => part.trim().split(/\s+/))
    .filter((words) => words[0] !== "" && !(words[0] === "type" && words.length % 2 === 0));
  return [...first ? ["default"] : [], ...named.map((words) => words[0]!)];
}
