// Traces an expression back to an import or a global, through the variables of its own module.

import { References } from "../../fakes/modules/hoisting/references.ts";
import { Map, Set, String } from "../../runtime/globals.ts";
import { importedName, nameIn, type Node } from "../../runtime/syntax_tree.ts";

/** One thing that an expression may be. */
export interface Origin {
  /** A specifier, or "" for the global object. It is unset if it cannot be traced, as a parameter. */
  from?: string;
  /** The members that were read on the way. A computed one is `*`. */
  path: string[];
  isRequired?: boolean;
}

const WRAPPER = /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion|(Chain|Await)Expression)$/;
const NEW_VALUE = /^(Literal|Class\w+|(New|Object|Array|Function|ArrowFunction)Expression)$/;

/** The text of a string, or of a template with nothing in it to compute. */
export function textIn(node: Node): string | undefined {
  const text = node?.quasis?.length === 1 ? node.quasis[0].cooked : node?.value;
  return typeof text === "string" ? text : undefined;
}

/** The name of a member that is read, or of a property. */
export function keyOf({ computed, key, property = key }: Node): string {
  return computed ? textIn(property) ?? "*" : String(nameIn(property));
}

/** The outermost expression that has the same value as this one, or is its awaited value. */
export function outermost(node: Node): Node {
  return WRAPPER.test(node.parent.type) ? outermost(node.parent) : node;
}

/** The variables of one module. Those of one name are not told apart, so there may be too many origins. */
export class Origins {
  readonly #references = new References();
  readonly #imports = new Map<string, Origin>();
  readonly #values = new Map<string, { value: Node; path: string[] }[]>();
  /** The names of parameters, and of the variables of loops. */
  readonly #parameters = new Set<string>();
  #free?: Set<number>;

  /** To be part of a walk. The other members work once that has reached the end of the module. */
  readonly visitor = {
    Identifier: (node: Node): void => {
      const declarer = this.#references.note(node);
      const isInLoop = /^For(In|Of)/.test(declarer?.parent.parent?.type);
      if (declarer?.params?.length > 0 || isInLoop) this.#parameters.add(node.name);
    },
    ImportDeclaration: ({ source, specifiers }: Node): void => {
      for (const each of specifiers) {
        const path = [importedName(each)].filter((name) => name !== "*");
        this.#imports.set(each.local.name, { from: source.value, path });
      }
    },
    VariableDeclarator: ({ id, init }: Node): void => init && this.#bind(id, init, []),
    AssignmentExpression: ({ left, right }: Node): void => this.#bind(left, right, []),
  };

  /** Each use of a variable that is imported or assigned. */
  get uses(): Node[] {
    return this.#references.uses.filter(({ name }) =>
      this.#imports.has(name) || this.#values.has(name)
    );
  }

  /** What an expression may be. One that makes a new value, such as `{}`, has no origin. */
  of(node: Node, seen: Set<string> = new Set()): Origin[] {
    const { type } = node;
    if (WRAPPER.test(type)) return this.of(node.expression ?? node.argument, seen);
    if (NEW_VALUE.test(type)) return [];
    if (type === "Identifier") return this.#ofVariable(node, seen);
    if (type === "MemberExpression") return beneath(this.of(node.object, seen), [keyOf(node)]);
    if (type === "ImportExpression") return [{ from: textIn(node.source), path: [] }];
    if (type === "ConditionalExpression" || type === "LogicalExpression") {
      const branches = [node.consequent ?? node.left, node.alternate ?? node.right];
      return branches.flatMap((each) => this.of(each, seen));
    }
    if (type !== "CallExpression" || node.arguments.length === 0) return [{ path: [] }];
    const { callee, arguments: [first] } = node;
    const name = callee.type === "MemberExpression" ? keyOf(callee) : callee.name;
    if (name === "mocked") return this.of(first, seen);
    const from = /^(require|(require|import)Actual)$/.test(name) ? textIn(first) : undefined;
    return [{ from, path: [], isRequired: name !== "importActual" }];
  }

  #ofVariable({ name, range: [start] }: Node, seen: Set<string>): Origin[] {
    this.#free ??= new Set(this.#references.free(() => true).map(({ range }) => range[0]));
    if (this.#free.has(start)) return [this.#imports.get(name) ?? { from: "", path: [name] }];
    if (seen.has(name)) return [];
    seen.add(name);
    const origins = this.#values.get(name)
      ?.flatMap(({ value, path }) => beneath(this.of(value, seen), path)) ?? [];
    return this.#parameters.has(name) ? [...origins, { path: [name] }] : origins;
  }

  #bind(target: Node, value: Node, path: string[]): void {
    if (target.type === "AssignmentPattern") this.#bind(target.left, value, path);
    else if (target.type === "Identifier") {
      const values = this.#values.get(target.name) ?? [];
      this.#values.set(target.name, [...values, { value, path }]);
    } else if (target.type === "ObjectPattern") {
      for (const each of target.properties) {
        if (each.value) this.#bind(each.value, value, [...path, keyOf(each)]);
      }
    } else if (target.type === "ArrayPattern") {
      for (const each of target.elements) this.#bind(each, value, [...path, "*"]);
    }
  }
}

/** A member of a new value may hold anything. */
function beneath(origins: Origin[], path: string[]): Origin[] {
  if (origins.length === 0 && path.length > 0) return [{ path }];
  return origins.map((origin) => ({ ...origin, path: [...origin.path, ...path] }));
}
