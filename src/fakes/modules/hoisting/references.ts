// Tells the identifiers that refer to a module's top-level bindings from those that are shadowed.

import { Map, Set } from "../../../runtime/globals.ts";
import type { Node } from "../../../runtime/syntax_tree.ts";

const FUNCTION = /^(Function(Declaration|Expression)|ArrowFunctionExpression)$/;
const BLOCK = /^(Program|BlockStatement|StaticBlock|For(In|Of)?Statement|SwitchStatement)$/;

/** The identifiers of one module. */
export class References {
  readonly uses: Node[] = [];
  readonly #declarations: { name: string; by: Node; range: [number, number] }[] = [];

  /** Takes an identifier, and gives the node that declares it, if it is being declared. */
  note(node: Node): Node | undefined {
    const by = declarerOf(node);
    if (by) this.#declarations.push({ name: node.name, by, range: scopeOf(node, by) });
    else if (isUse(node)) this.uses.push(node);
    return by;
  }

  /** The names that a declaration binds. */
  declaredBy(declaration: Node): string[] {
    return this.#declarations.filter(({ by, range }) =>
      (by === declaration || by.parent === declaration) && range[1] > declaration.range[1]
    ).map(({ name }) => name);
  }

  /**
   * The uses of the names that `isWanted` picks, where no inner declaration shadows them.
   * @param evenTopLevel Whether the uses of a top-level variable count too.
   */
  free(isWanted: (name: string) => boolean, evenTopLevel = false): Node[] {
    const shadowing = this.#declarations.filter(({ range }) =>
      !evenTopLevel || range[1] < Infinity
    );
    const scopes = Map.groupBy(shadowing, ({ name }) => name);
    const seen = new Set<number>();
    return this.uses.filter(({ name, range: [start] }) =>
      // The key and the value of a shorthand property are at one place.
      isWanted(name) && !seen.has(start) && seen.add(start) &&
      !scopes.get(name)?.some(({ range }) => range[0] <= start && start < range[1])
    );
  }
}

/** The node that declares this identifier, if it is being declared. */
function declarerOf(identifier: Node): Node | undefined {
  let node = identifier;
  for (;;) {
    const { parent } = node;
    const isInPattern = /^(ArrayPattern|ObjectPattern|RestElement)$/.test(parent.type) ||
      (parent.type === "AssignmentPattern" && parent.left === node) ||
      (parent.type === "Property" && parent.value === node &&
        parent.parent.type === "ObjectPattern");
    if (!isInPattern) break;
    node = parent;
  }
  const { parent } = node;
  if (parent.id === node || parent.param === node || parent.params?.includes(node)) return parent;
}

/** The part of the text in which a declaration holds. */
function scopeOf(identifier: Node, declarer: Node): [number, number] {
  const isNamed = /Declaration$/.test(declarer.type) && declarer.id === identifier;
  if (declarer.type !== "VariableDeclarator" && !isNamed) return declarer.range;
  const isVar = declarer.type === "VariableDeclarator" && declarer.parent.kind === "var";
  let block = declarer.parent;
  const holdsVar = (): boolean =>
    /^(Program|StaticBlock)$/.test(block.type) ||
    (block.type === "BlockStatement" && FUNCTION.test(block.parent.type));
  while (!(isVar ? holdsVar() : BLOCK.test(block.type))) block = block.parent;
  if (block.type === "Program") return [0, Infinity];
  return [block.discriminant?.range[1] ?? block.range[0], block.range[1]];
}

function isUse(node: Node): boolean {
  const { parent } = node;
  if (/^(Import\w*Specifier|ImportAttribute|MetaProperty|ExportAll\w+)$/.test(parent.type)) {
    return false;
  }
  if (parent.type === "ExportSpecifier") return parent.local === node && !parent.parent.source;
  const isName = (parent.key === node && parent.value !== node) || parent.property === node;
  return parent.label !== node && (!isName || parent.computed);
}
