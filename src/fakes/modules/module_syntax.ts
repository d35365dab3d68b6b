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

/** What one module's own text says of its exports. */
export interface Outline {
  /** Its values, and where each comes from. */
  exports: Map<string, Origin>;
  /** The URLs of its `export *`. */
  stars: string[];
  /** Whether it has syntax that only an ES module may have. */
  isEs: boolean;
}

const isType = (node: Node): boolean =>
  node.declare || (node.exportKind ?? node.importKind) === "type" ||
  /^TS(Interface|TypeAlias)Declaration$/.test(node.type);

/** Parses a local module. */
export function outlineOf(url: string): Outline {
  const outline: Outline = { exports: new Map(), stars: [], isEs: false };
  const from = (node: Node): string => loader().resolve(node.source.value, url);
  const references = new References();
  const add = (name: string, origin: Origin = { url, name }): unknown =>
    outline.exports.set(name, origin);
  const read = (body: Node[]): void => {
    /** The top-level values, and for those that are imported, where they come from. */
    const values = new Map<string, Origin | undefined>();
    for (const node of body.map((each) => each.declaration ?? each)) {
      if (isType(node)) continue;
      if (node.type !== "ImportDeclaration") {
        for (const name of references.declaredBy(node)) values.set(name, undefined);
      } else {
        for (const each of node.specifiers.filter((each: Node) => !isType(each))) {
          values.set(each.local.name, { url: from(node), name: importedName(each) });
        }
      }
    }
    for (const node of body.filter((each) => each.type.startsWith("Export") && !isType(each))) {
      if (node.type === "ExportDefaultDeclaration") add("default");
      else if (node.exported) add(nameIn(node.exported));
      else if (node.type === "ExportAllDeclaration") outline.stars.push(from(node));
      else if (node.declaration && !isType(node.declaration)) {
        references.declaredBy(node.declaration).forEach((name) => add(name));
      }
      for (const each of node.specifiers ?? []) {
        const name = importedName(each);
        if (isType(each) || !(node.source || values.has(name))) continue;
        add(nameIn(each.exported), node.source ? { url: from(node), name } : values.get(name));
      }
    }
  };
  tryToWalk(url, {
    Identifier: (node) => references.note(node),
    MetaProperty: ({ meta }) => outline.isEs ||= meta.name === "import",
    AwaitExpression(node): void {
      while (node && !node.params) node = node.parent;
      outline.isEs ||= !node;
    },
    "Program:exit"({ body }): void {
      outline.isEs ||= body.some(({ type }: Node) => /^(Import|Export)/.test(type));
      read(body);
    },
  });
  return outline;
}

/** Each name that a local module exports, and where a re-export comes from. */
export function exportsOf(url: string, seen = new Set<string>()): Map<string, Origin> {
  if (seen.has(url)) return new Map();
  seen.add(url);
  const { exports, stars } = outlineOf(url);
  for (const [name, origin] of stars.flatMap((star) => [...exportsOf(star, seen)])) {
    if (name !== "default" && !exports.has(name)) exports.set(name, origin);
  }
  return exports;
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
