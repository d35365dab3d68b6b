// Reads a module's imports from its text, before it runs. A pattern is enough here: seeing too much
// only copies a module that could have been shared, or loads a real one that was not needed.

/** One import in a module's text. */
export interface Import {
  specifier: string;
  /** The names it takes. It is absent when it may take any, as `import *` and `import()` do. */
  names?: string[];
  isDynamic: boolean;
}

const IMPORT = /\b(from|import)\s*(\()?\s*(?:\/\*.*?\*\/\s*)?["']([^"'\n]+)["']/g;
const COMMENT_LINES = /^[ \t]*(\/\/.*|\/\*[^]*?\*\/)/gm;
const CLAUSE = /\b(?:import|export)\s+(?:([\w$]+)\s*,?\s*)?(?:\{([\w$\s,]*)\}\s*)?$/;

/** The imports in a module's text, and whether it also has one whose specifier is computed. */
export function scanImports(source: string): { imports: Import[]; hasComputed: boolean } {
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
