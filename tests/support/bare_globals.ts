// Finds where code that runs beside tests names a global, and not its copy in runtime/globals.ts.

import { readdirSync } from "node:fs";
import { type Node, walk } from "../../src/runtime/syntax_tree.ts";

const ELSEWHERE =
  /^(cli|toolchains|browser\/(host|bundling))\/|link_worker\.ts$|^runtime\/globals\.ts$|\.d\.ts$/;
const CONSTANTS = ["undefined", "NaN", "Infinity", "arguments"];
const HOLDS_A_VALUE =
  /^TS(As|Satisfies|NonNull|Instantiation)Expression$|^TS(ParameterProperty|TypeAssertion)$/;
const SCOPE = /Function|^(Program|BlockStatement|CatchClause|For\w*Statement|SwitchStatement)$/;

/** The files under `src` that run in a test's isolate or page. */
export function filesBesideTests(src: string): string[] {
  return readdirSync(src, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".ts") && !ELSEWHERE.test(path));
}

function closest(node: Node, test: (node: Node) => boolean): Node {
  while (node && !test(node)) node = node.parent;
  return node;
}

/** The node in which an identifier declares its name, if it is a declaration. */
function scopeDeclaredBy(node: Node): Node {
  const { parent } = node;
  const isPart =
    /^(ArrayPattern|ObjectPattern|RestElement|TSParameterProperty)$/.test(parent.type) ||
    (parent.type === "AssignmentPattern" && parent.left === node) ||
    (parent.type === "Property" && parent.value === node && parent.parent.type === "ObjectPattern");
  if (isPart) return scopeDeclaredBy(parent);
  if (parent.params?.includes(node) || parent.param === node) return parent;
  if (parent.id !== node && !parent.type.match(/^Import\w*Specifier$/)) return;
  if (parent.type.endsWith("Expression")) return parent;
  return closest(parent.parent, (each) => SCOPE.test(each.type));
}

export interface BareGlobal {
  name: string;
  range: [number, number];
  isCalled: boolean;
  isShorthand: boolean;
}

/** A line that ends in `// bare` may name globals. */
export function bareGlobals(source: string): BareGlobal[] {
  const declared: BareGlobal[] = [];
  const used: BareGlobal[] = [];
  walk(source, "file:///module.ts", {
    Identifier(node): void {
      const { name, parent, range } = node;
      if (closest(node, ({ type }) => type.startsWith("TS") && !HOLDS_A_VALUE.test(type))) return;
      const scope = scopeDeclaredBy(node);
      if (scope) return void declared.push({ name, range: scope.range } as BareGlobal);
      const isShorthand = parent.type === "Property" && parent.shorthand;
      const isKey = parent.property === node || (parent.key === node && parent.value !== node);
      if ((isKey && !parent.computed) || parent.label === node || CONSTANTS.includes(name)) return;
      if (/^(Export|Import|Meta)/.test(parent.type) && parent.type !== "ImportExpression") return;
      // TypeScript gives a constant a unique type only if the global Symbol makes it.
      if (name === "Symbol" && !closest(node, ({ type }) => /Function|^ClassBody/.test(type))) {
        return;
      }
      if (source.slice(range[1], source.indexOf("\n", range[1])).endsWith("// bare")) return;
      const isCalled = parent.type === "CallExpression" && parent.callee === node;
      used.push({ name, range, isCalled, isShorthand });
    },
  });
  return used.filter(({ name, range: [at] }) =>
    !declared.some((each) => each.name === name && each.range[0] <= at && at < each.range[1])
  );
}
