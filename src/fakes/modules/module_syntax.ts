// What a module's text says of its exports, and of its use of one import.

import { Map, Set } from "../../runtime/globals.ts";
import { importedName, nameIn, type Node, walk } from "../../runtime/syntax_tree.ts";
import { References } from "./hoisting/references.ts";
import { loader } from "./loader.ts";
import { isOwn } from "./module_kinds.ts";

/** An export of a module. */
export interface Origin {
  url: string;
  name: string;
}

/** What an importer needs of a module. */
export interface Needs {
  names: Set<string>;
  /** It may use names that it does not list, as `import *`, `export *` and `import()` may. */
  isOpen: boolean;
  /** The names that it only compares or tests for truth somewhere, which no proxy can notice. */
  tested: Set<string>;
}

function tryToWalk(url: string, visitor: Record<string, (node: Node) => void>): void {
  try {
    walk(loader().read(url) ?? "", url, visitor);
  } catch {
    // If the source is at fault, loading it says so.
  }
}

/** Each name that a local module exports, and where a re-export comes from. */
export function exportsOf(url: string, seen = new Set<string>()): Map<string, Origin> {
  const found = new Map<string, Origin>();
  if (seen.has(url)) return found;
  seen.add(url);
  const from = (node: Node): string => loader().resolve(node.source.value, url);
  const [stars, imports] = [[] as string[], new Map<string, Origin>()];
  const references = new References();
  const add = (name: string, origin: Origin = { url, name }): unknown => found.set(name, origin);
  tryToWalk(url, {
    Identifier: (node) => references.note(node),
    ImportDeclaration(node): void {
      for (const each of node.specifiers) {
        imports.set(each.local.name, { url: from(node), name: importedName(each) });
      }
    },
    ExportDefaultDeclaration: () => add("default"),
    ExportAllDeclaration: (node) =>
      node.exported ? add(nameIn(node.exported)) : stars.push(from(node)),
    "ExportNamedDeclaration:exit"(node): void {
      if (node.declaration) references.declaredBy(node.declaration).forEach((name) => add(name));
      for (const each of node.specifiers) {
        const name = importedName(each);
        add(nameIn(each.exported), node.source ? { url: from(node), name } : imports.get(name));
      }
    },
  });
  for (const [name, origin] of stars.flatMap((star) => [...exportsOf(star, seen)])) {
    if (name !== "default" && !found.has(name)) add(name, origin);
  }
  return found;
}

/** Which of Rhum's exports each export of a module is, through any number of re-exports. */
export function ownExportsOf(url: string, seen = new Set<string>()): Map<string, Origin> {
  const beneath = new Map<string, Map<string, Origin>>();
  const trace = (origin: Origin): Origin | undefined => {
    if (isOwn(origin.url)) return origin;
    if (seen.has(origin.url)) return beneath.get(origin.url)?.get(origin.name);
    return beneath.set(origin.url, ownExportsOf(origin.url, seen)).get(origin.url)!.get(
      origin.name,
    );
  };
  seen.add(url);
  return new Map([...exportsOf(url)].flatMap(([name, origin]) => {
    const own = origin.name === "*" ? undefined : trace(origin);
    return own ? [[name, own] as const] : [];
  }));
}

/** What the module at `url` needs of the one that it imports as `specifier`. */
export function needsOf(url: string, specifier: string): Needs {
  const needs: Needs = { names: new Set(), isOpen: true, tested: new Set() };
  const [references, locals] = [new References(), new Map<string, string>()];
  let [isStatic, takesAll] = [false, false];
  const declaration = (node: Node): void => {
    if (node.source?.value !== specifier) return;
    isStatic = true;
    takesAll ||= node.type === "ExportAllDeclaration";
    for (const each of node.specifiers ?? []) {
      const name = importedName(each);
      if (name === "*") takesAll = true;
      else needs.names.add(name);
      if (node.type === "ImportDeclaration") locals.set(each.local.name, name);
    }
  };
  tryToWalk(url, {
    ImportDeclaration: declaration,
    ExportNamedDeclaration: declaration,
    ExportAllDeclaration: declaration,
    ImportExpression: () => takesAll = true,
    // Imports come first in nearly every module, and one that comes later is merely not checked.
    Identifier: (node) => locals.has(node.name) && references.note(node),
    "Program:exit"(): void {
      needs.isOpen = takesAll || !isStatic;
      for (let node of references.free((name) => locals.has(name))) {
        let name = locals.get(node.name)!;
        if (name === "*" && node.parent.type === "MemberExpression" && !node.parent.computed) {
          needs.names.add(name = (node = node.parent).property.name);
        }
        if (name !== "*" && isTested(node)) needs.tested.add(name);
      }
    },
  });
  return needs;
}

function isTested(node: Node): boolean {
  const { parent } = node;
  if (parent.type === "BinaryExpression") return /^[!=]==?$/.test(parent.operator);
  if (parent.type === "UnaryExpression") return /^(!|typeof)$/.test(parent.operator);
  if (parent.type === "LogicalExpression") return parent.left === node || isTested(parent);
  return parent.test === node || parent.discriminant === node;
}
