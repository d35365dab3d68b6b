// Finds the calls of `vi` or `jest` that their runner moves ahead of the imports.

import { Map, Set } from "../../../runtime/globals.ts";
import { type Node, walk } from "../../../runtime/syntax_tree.ts";
import { References } from "./references.ts";
import { applyEdits, type Edit } from "./source_edits.ts";

/** The object through which another runner's suites mock modules. */
export interface Runner {
  name: "vi" | "jest";
  /** The methods whose calls are moved. */
  hoisted: readonly string[];
}

/** The calls in one module. */
export class RunnerCalls {
  /** The callee of each call that is moved, and the method's name. Of a chain, it has the last. */
  readonly hoisted: Map<Node, string> = new Map();
  /** The identifier that each of those starts with. */
  readonly #objects = new Map<Node, Node>();
  readonly #specifierTakers = new Set<Node>();
  /** The calls beneath each top-level statement. */
  readonly #nested = new Map<Node, Node[]>();

  /**
   * @param own The name under which Rhum exports each binding that comes from it, or `*`.
   * @param isImported Whether another module gives a name, which then is not the global.
   * @param isCommonJs Whether a top-level variable may hold what `require()` gave.
   */
  constructor(
    runner: Runner,
    references: References,
    own: ReadonlyMap<string, string>,
    isImported: (name: string) => boolean,
    isCommonJs = false,
  ) {
    const isRunner = (name?: string): boolean =>
      name === runner.name || (name === "vitest" && runner.name === "vi");
    const isWanted = (name: string): boolean =>
      own.get(name) === "*" || (isRunner(own.get(name) ?? name) && !isImported(name));
    for (const node of references.free(isWanted, isCommonJs)) {
      if (own.get(node.name) !== "*") this.#note(node, runner);
      else if (isRunner(node.parent.property?.name)) this.#note(node.parent, runner);
    }
  }

  /** Whether an `import()` that is passed to a callee only stands for its specifier. */
  takesSpecifier(callee: Node): boolean {
    return this.#specifierTakers.has(callee);
  }

  /** The calls to move that lie deeper than the top level, beneath one statement of it. */
  nestedIn(statement: Node): Node[] {
    return this.#nested.get(statement) ?? [];
  }

  /**
   * Makes a call run first in its block, if it is a statement there.
   * @param object An expression for the runner's object, whose own declaration may come later.
   */
  toTopOfBlock(call: Node, name: string, object?: string): Edit[] {
    const { type, parent: block, range: [start, end] } = call.parent;
    if (type !== "ExpressionStatement" || !/^(Program|BlockStatement)$/.test(block.type)) return [];
    const isDirective = ({ expression }: Node): boolean => typeof expression?.value === "string";
    const top = block.body.find((each: Node) => !isDirective(each)).range[0];
    const { range } = this.#objects.get(call.callee);
    return [
      ...object ? [[range[0], range[1], object] as Edit] : [],
      [top, top, `;${name}();`],
      [start, start, `;function ${name}() { `],
      [end, end, " }"],
    ];
  }

  #note(object: Node, { name: runner, hoisted }: Runner): void {
    const methodOf = ({ parent }: Node): string | undefined =>
      parent.type === "MemberExpression" && !parent.computed && parent.parent.callee === parent
        ? parent.property.name
        : undefined;
    let [call, name] = [object, methodOf(object)];
    if (/^(mock|unmock|doMock|doUnmock)$/.test(name ?? "")) {
      this.#specifierTakers.add(object.parent);
    }
    if (!hoisted.includes(name!)) return;
    do [name, call] = [methodOf(call), call.parent.parent]; while (
      runner === "jest" && hoisted.includes(methodOf(call)!)
    );
    this.hoisted.set(call.callee, name!);
    this.#objects.set(call.callee, object);

    let statement = call;
    while (statement.parent.type !== "Program") statement = statement.parent;
    const isTop = [call.parent, call.parent.type === "AwaitExpression" && call.parent.parent]
      .includes(statement) && statement.type === "ExpressionStatement";
    if (isTop || name === "hoisted") return;
    const outer = this.nestedIn(statement);
    // A call inside another's factory goes wherever that one does.
    if (runner === "vi" && outer.some(({ range }) => range[1] >= call.range[1])) return;
    this.#nested.set(statement, [...outer, call]);
  }
}

/** The text of a CommonJS module, with each call first in its block. */
export function hoistInCommonJs(
  source: string,
  url: string,
  runner: Runner,
  object: string,
): string {
  const references = new References();
  const edits: Edit[] = [];
  walk(source, "file:///compiled.cjs", {
    Identifier: (node) => references.note(node),
    "Program:exit"(): void {
      const calls = new RunnerCalls(runner, references, new Map(), () => false, true);
      for (const [i, { parent }] of [...calls.hoisted.keys()].entries()) {
        edits.push(...calls.toTopOfBlock(parent, `$hoisted${i}`, object));
      }
    },
  });
  return applyEdits(source, url, callsFirst(edits));
}

/** Orders the edits at one place: the end of a moved call, the moved calls, then the others. */
export function callsFirst(edits: Edit[]): Edit[] {
  const rank = ([, , text]: Edit): number =>
    text === " }" ? 0 : /^;\$hoisted\d+\(\);$/.test(text) ? 1 : 2;
  return edits.toSorted((a, b) => rank(a) - rank(b));
}
