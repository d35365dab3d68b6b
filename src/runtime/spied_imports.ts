import { Map } from "./globals.ts";

/** A use of `spyOn` or `replaceProperty` on what an import gave. */
export interface SpiedImport {
  specifier: string;
  /** The export, unless it is computed. */
  name?: string;
  /** Whether the object is the module's default export, and not its namespace. */
  isDefault: boolean;
}

const SPY =
  /\b(?:spyOn|replaceProperty)\s*(?:<[^()]*>)?\(\s*\(?(?:<\w+>)?(?:(?:require|await\s+import)\(\s*["']([^"'\n]+)["']\s*\)|([\w$]+))(?:\s+as\s[^,]+)?\)?\s*,\s*(?:["']([\w$]+)["'])?/g;
const IMPORT =
  /\bimport\s+(?:([\w$]+)\s*,?\s*)?(?:\*\s*as\s+([\w$]+)\s+|\{[^{}]*\}\s*)?from\s*["']([^"'\n]+)["']/g;
const ASSIGNED =
  /\b([\w$]+)\s*(?::[^=;\n]+)?=\s*\(?(?:require|await\s+import)\(\s*["']([^"'\n]+)["']/g;

/** Finds them by their text, since the command has no parser. One too many does no harm. */
export function findSpiedImports(text: string): SpiedImport[] {
  const spies = [...text.matchAll(SPY)];
  if (spies.length === 0) return [];
  const bindings = new Map<string | undefined, Omit<SpiedImport, "name">[]>();
  const bind = (local: string | undefined, specifier: string, isDefault = false): unknown =>
    local && bindings.set(local, [...bindings.get(local) ?? [], { specifier, isDefault }]);
  for (const [, whole, namespace, specifier] of text.matchAll(IMPORT)) {
    bind(whole, specifier!, true);
    bind(namespace, specifier!);
  }
  for (const [, local, specifier] of text.matchAll(ASSIGNED)) bind(local, specifier!);
  return spies.flatMap(([, specifier, local, name]) =>
    (specifier ? [{ specifier, isDefault: false }] : bindings.get(local) ?? [])
      .map((binding) => ({ ...binding, name }))
  );
}
