import { sourceText } from "../../runtime/source_text.ts";
import { guessImports } from "./import_pattern.ts";

/** One import in a module's text. */
export interface Import {
  specifier: string;
  /** The names it takes. It is absent when it may take any, as `import *` and `import()` do. */
  names?: string[];
  isDynamic: boolean;
}

/** The imports of a module, and whether it also has one whose specifier is computed. */
export interface Imports {
  imports: Import[];
  hasComputed: boolean;
}

// deno-lint-ignore no-explicit-any
type Node = any;

/** Reads a local module's imports with Deno's own parser. */
export function importsOf(url: string): Imports {
  const source = read(url);
  const found: Imports = { imports: [], hasComputed: false };
  const isType = (node: Node): boolean => (node.importKind ?? node.exportKind) === "type";
  const declaration = (node: Node): void => {
    if (!node.source || isType(node)) return;
    const names = node.specifiers?.filter((each: Node) => !isType(each)).map((each: Node) => {
      const taken = each.type === "ExportSpecifier" ? each.local : each.imported;
      return each.type === "ImportDefaultSpecifier" ? "default" : taken?.name ?? taken?.value;
    });
    const isAll = !names || names.includes(undefined);
    found.imports.push({
      specifier: node.source.value,
      names: isAll ? undefined : names,
      isDynamic: false,
    });
  };
  const visitor = {
    ImportDeclaration: declaration,
    ExportNamedDeclaration: declaration,
    ExportAllDeclaration: declaration,
    ImportExpression({ source }: Node): void {
      const specifier = source.quasis?.length === 1 ? source.quasis[0].cooked : source.value;
      if (typeof specifier === "string") found.imports.push({ specifier, isDynamic: true });
      else found.hasComputed = true;
    },
  };
  try {
    const plugin = { name: "rhum", rules: { imports: { create: () => visitor } } };
    const name = `module${/\.\w+$/.exec(new URL(url).pathname)?.[0] ?? ".ts"}`;
    Reflect.get(Deno, "lint").runPlugin(plugin, name, source);
    return found;
  } catch {
    // If it is the source that is at fault, loading it says so.
    return guessImports(source);
  }
}

function read(url: string): string {
  try {
    return sourceText(Deno.readFileSync(new URL(url)));
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    // If it is missing, loading reports that.
    return "";
  }
}
