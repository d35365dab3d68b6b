// Finds a module's imports without a parser, since Deno's exists only under `deno test`, and the
// command also runs on Node. It skips comments, strings, templates and regular expressions. JSX text
// that looks like the start of one of those can hide what follows it.

import { Math } from "./globals.ts";

/** One import in a module's text. */
export interface Import {
  specifier: string;
  kind: "static" | "dynamic" | "require";
  /** The names it takes. It is absent when it may take any, as `import *` and `import()` do. */
  names?: string[];
  /** Where in the text it starts. */
  start: number;
}

/** The imports of a module, and whether it also has an `import()` whose specifier is computed. */
export interface Imports {
  imports: Import[];
  hasComputed: boolean;
}

/** Deno's sloppy imports find a folder's index by `./` and `../`, but not by `.` and `..`. */
export function withSlash(specifier: string): string {
  return specifier === "." || specifier === ".." ? `${specifier}/` : specifier;
}

const KEYWORDS = ["import", "export", "require"];
const TOKEN =
  /(\/\/.*|\/\*[^]*?\*\/)|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|[\p{ID_Continue}$#]+|\.{3}|\S/gu;
const TEMPLATE_TEXT = /(?:[^`\\$]+|\\[^]|\$(?!\{))*(?:`|\$\{)/y;
const REGEXP = /(?:[^\\/[\n]|\\.|\[(?:[^\\\]\n]|\\.)*\])+\//y;
/** After these a slash starts a regular expression, and is no division. */
const BEFORE_REGEXP = /^([(,=:[!&|?{};>+*%~^-]|return|typeof|case|in|of|void|yield|await|else|)$/;

type Token = [text: string, start: number];

/** @param comments Collects the comments, to the end of the text. */
function tokenize(source: string, comments?: string[]): Token[] {
  const tokens: Token[] = [];
  /** For each open brace, whether it is the `${` of a template. */
  const braces: boolean[] = [];
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = TOKEN.lastIndex;
    return pattern.test(source) && (TOKEN.lastIndex = pattern.lastIndex) > 0;
  };
  const lastKeyword = Math.max(...KEYWORDS.map((word) => source.lastIndexOf(word)));
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(source));) {
    const { 0: text, 1: comment, index } = match;
    if (comment) {
      comments?.push(comment);
      continue;
    }
    // Most of a test file comes after its last import.
    if (!comments && index > lastKeyword && (text === ";" || text === "=")) break;
    if (text === "{") braces.push(false);
    else if (text === "/" && BEFORE_REGEXP.test(tokens.at(-1)?.[0] ?? "")) skip(REGEXP);
    else if ((text === "`" || (text === "}" && braces.pop())) && skip(TEMPLATE_TEXT)) {
      if (source[TOKEN.lastIndex - 1] === "{") braces.push(true);
    }
    tokens.push([source.slice(index, TOKEN.lastIndex), index]);
  }
  return tokens;
}

/** The comments in a module's text, each with its delimiters. */
export function scanComments(source: string): string[] {
  const comments: string[] = [];
  tokenize(source, comments);
  return comments;
}

/** The imports in a module's text, leaving out those of types alone. */
export function scanImports(source: string): Imports {
  const found: Imports = { imports: [], hasComputed: false };
  const tokens = tokenize(source);
  const at = (i: number): string => tokens[i]?.[0] ?? "";
  const stringAt = (i: number): string | undefined => /^(["'`])(.*)\1$/.exec(at(i))?.[2];

  let end = 0;
  for (const [i, [word, start]] of tokens.entries()) {
    if (i < end || !KEYWORDS.includes(word) || at(i - 1) === ".") continue;
    if (at(i + 1) === "(") {
      const specifier = /^[,)]$/.test(at(i + 3)) ? stringAt(i + 2) : undefined;
      const kind = word === "import" ? "dynamic" : "require";
      if (specifier !== undefined) found.imports.push({ specifier, kind, start });
      else found.hasComputed ||= word === "import";
      continue;
    }
    end = i + 1;
    const isBare = word === "import" && stringAt(end) !== undefined;
    if (!isBare) {
      const isSource = (): boolean => at(end - 1) === "from" && stringAt(end) !== undefined;
      while (!isSource() && /^([\p{ID_Continue}$]+|[{},*]|["'].*)$/u.test(at(end))) {
        // With no semicolons, `export { a }` runs straight into the next statement.
        if (/^(im|ex)port$/.test(at(end)) && !/^([{,]|as)$/.test(at(end - 1))) break;
        end++;
      }
      if (!isSource()) {
        end = i;
        continue;
      }
    }
    const clause = tokens.slice(i + 1, end - 1).map(([text], n) => stringAt(i + 1 + n) ?? text);
    if (clause[0] === "type" && clause.length > 1 && clause[1] !== ",") continue;
    found.imports.push({
      specifier: stringAt(end)!,
      kind: "static",
      names: namesIn(clause),
      start,
    });
  }
  return found;
}

/** The names that the tokens between `import` and `from` take. */
function namesIn(clause: string[]): string[] | undefined {
  if (clause.includes("*")) return;
  const names = clause.length > 0 && clause[0] !== "{" ? ["default"] : [];
  let words: string[] = [];
  for (const token of clause.includes("{") ? clause.slice(clause.indexOf("{") + 1) : []) {
    if (token !== "," && token !== "}") words.push(token);
    else {
      if (words.length % 2 === 1) names.push(words[0]!);
      words = [];
    }
  }
  return names;
}
