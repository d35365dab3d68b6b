import { deno } from "./deno_core.ts";
import { RegExp, String, URL } from "./globals.ts";

/** A node of an ESTree. It can be read only while the walk is running. */
// deno-lint-ignore no-explicit-any
export type Node = any;

type Visitor = Record<string, (node: Node) => void>;

/**
 * Walks a module with Deno's parser, which exists only under `deno test`. It throws elsewhere, and
 * for a syntax error.
 * @param visitor A function for each type of node, as in a lint rule.
 */
export function walk(source: string, url: string, visitor: Visitor): void {
  const name = `module${/\.\w+$/.exec(new URL(url).pathname)?.[0] ?? ".ts"}`;
  parse(withoutGaps(source, name), name, visitor);
}

function parse(source: string, name: string, visitor: Visitor): void {
  const plugin = { name: "rhum", rules: { walk: { create: () => visitor } } };
  deno.lint.runPlugin(plugin, name, source);
}

const SPACE = String.raw`\s|//.*(?!.)|#!.*(?!.)|/\*(?:(?!\*/)[^])*\*/|\)`;
const SEMICOLON = new RegExp(`(?:${SPACE}|:|default)*;`, "y");
const COMMA = new RegExp(`(?:${SPACE})*,`, "y");
const EMPTY_BRANCH = new RegExp(`(?:${SPACE})*;((?:${SPACE})*)else\\b`, "y");
const EMPTY_LOOP = new RegExp(`do(?:${SPACE})*;(?:${SPACE})*while(?:${SPACE})*\\(`, "y");

/**
 * In Deno's tree a node's children end at an empty statement or at an array's hole, and the rest are
 * lost. So each is overwritten, with no offset moved, until the tree shows no more.
 */
function withoutGaps(source: string, name: string): string {
  for (;;) {
    const patches: [at: number, text: string][] = [];
    const find = (pattern: RegExp, from: number, isFirstGap = true): void => {
      for (pattern.lastIndex = from; pattern.test(source); isFirstGap = true) {
        if (isFirstGap) patches.push([pattern.lastIndex - 1, " "]);
      }
    };
    const matchAt = (pattern: RegExp, from: number): RegExpExecArray | null => {
      pattern.lastIndex = from;
      return pattern.exec(source);
    };
    const block = ({ body, range }: Node): void =>
      find(SEMICOLON, body.at(-1)?.range[1] ?? range[0] + 1);
    const array = ({ elements, range }: Node): void =>
      find(COMMA, elements.at(-1)?.range[1] ?? range[0] + 1, elements.length === 0);
    parse(source, name, {
      Program: ({ body }) => find(SEMICOLON, body.at(-1)?.range[1] ?? 0),
      SwitchCase: (node) =>
        find(SEMICOLON, (node.consequent.at(-1) ?? node.test)?.range[1] ?? node.range[0]),
      // `if (a); else b` is read as `if (a) b`, which has the same names in the same scopes.
      IfStatement({ test }): void {
        const [all, between] = matchAt(EMPTY_BRANCH, test.range[1]) ?? [];
        if (!all) return;
        const end = test.range[1] + all.length - "else".length;
        patches.push([end - between!.length - 1, " "], [end, "    "]);
      },
      // `do; while (a)` is read as `{ 0, a }`.
      DoWhileStatement({ range: [start, end] }): void {
        const head = matchAt(EMPTY_LOOP, start)?.[0];
        const keepsBrackets = source[end - 1] === ";";
        const opening = keepsBrackets ? "{0,(" : "{0,";
        if (head) patches.push([start, opening.padEnd(head.length)], [end - 1, "}"]);
      },
      BlockStatement: block,
      TSModuleBlock: block,
      ArrayExpression: array,
      ArrayPattern: array,
    });
    if (patches.length === 0) return source;
    const units = source.split("");
    for (const [at, text] of patches) units.splice(at, text.length, ...text);
    source = units.join("");
  }
}

/** The text of an identifier, or of the string that stands for one in an import or export. */
export function nameIn(node: Node): string {
  return node.name ?? node.value;
}

/** The name that a specifier takes from the other module. It is `*` for a whole namespace. */
export function importedName(specifier: Node): string {
  if (specifier.type === "ImportDefaultSpecifier") return "default";
  if (specifier.type === "ImportNamespaceSpecifier") return "*";
  return nameIn(specifier.type === "ExportSpecifier" ? specifier.local : specifier.imported);
}
