/** A node of an ESTree. It can be read only while the walk is running. */
// deno-lint-ignore no-explicit-any
export type Node = any;

/**
 * Walks a module with Deno's parser, which exists only under `deno test`. It throws elsewhere, and
 * for a syntax error.
 * @param visitor A function for each type of node, as in a lint rule.
 */
export function walk(
  source: string,
  url: string,
  visitor: Record<string, (node: Node) => void>,
): void {
  const plugin = { name: "rhum", rules: { walk: { create: () => visitor } } };
  const name = `module${/\.\w+$/.exec(new URL(url).pathname)?.[0] ?? ".ts"}`;
  Reflect.get(globalThis, "Deno").lint.runPlugin(plugin, name, source);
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
