import { type Imports, scanImports } from "./scan_imports.ts";
import { importedName, type Node, walk } from "./syntax_tree.ts";

/** A module's ES imports, read by Deno's own parser where that is available. */
export function parseImports(source: string, url: string): Imports {
  const found: Imports = { imports: [], hasComputed: false };
  const isType = (node: Node): boolean => (node.importKind ?? node.exportKind) === "type";
  const declaration = (node: Node): void => {
    if (!node.source || isType(node)) return;
    const names = node.specifiers?.filter((each: Node) => !isType(each)).map(importedName);
    const isAll = !names || names.includes("*");
    found.imports.push({
      specifier: node.source.value,
      kind: "static",
      names: isAll ? undefined : names,
      start: node.range[0],
    });
  };
  const visitor = {
    ImportDeclaration: declaration,
    ExportNamedDeclaration: declaration,
    ExportAllDeclaration: declaration,
    ImportExpression({ source, range: [start] }: Node): void {
      const specifier = source.quasis?.length === 1 ? source.quasis[0].cooked : source.value;
      if (typeof specifier === "string") found.imports.push({ specifier, kind: "dynamic", start });
      else found.hasComputed = true;
    },
  };
  try {
    walk(source, url, visitor);
    return found;
  } catch {
    // If it is the source that is at fault, loading it says so.
    const { imports, hasComputed } = scanImports(source);
    return { imports: imports.filter(({ kind }) => kind !== "require"), hasComputed };
  }
}
