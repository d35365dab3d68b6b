// Asks the parser what a program does with a property that it has read.

import { deno } from "../runtime/deno_core.ts";
import { Map, Number, Set, URL } from "../runtime/globals.ts";
import { type Node, walk } from "../runtime/syntax_tree.ts";

/**
 * - `dropped`: the value is discarded or returned, so the read was meant as a check.
 * - `dereferenced`: it is called, or a property of it is read, which throws for `undefined`.
 * - `probed`: it is tested, stored or passed on.
 */
export type Use = "dropped" | "dereferenced" | "probed";

const WRAPPER = /^(Chain|Await|TS(As|NonNull|Satisfies))Expression$|^TSTypeAssertion$/;

function useOf(node: Node): Use {
  const { parent } = node;
  const { type } = parent;
  if (parent.callee === node || parent.object === node) {
    return parent.optional ? "probed" : "dereferenced";
  }
  if (type === "SequenceExpression" && parent.expressions.at(-1) !== node) return "dropped";
  const isPassedUp = WRAPPER.test(type) || type === "SequenceExpression" ||
    (type === "LogicalExpression" && parent.right === node) ||
    (type === "ConditionalExpression" && parent.test !== node);
  if (isPassedUp) return useOf(parent);
  const isDropped = /^(Expression|Return)Statement$|^ArrowFunctionExpression$/.test(type) ||
    parent.operator === "void";
  return isDropped ? "dropped" : "probed";
}

async function findUse(place: string, word: string): Promise<Use | undefined> {
  const [, url = "", line, column] = /^(.*):(\d+):(\d+)$/.exec(place) ?? [];
  // A module of the graph can be imported as text with no permission.
  const text: string = await import(url, { with: { type: "text" } })
    .then((file) => file.default, () => deno.readTextFile(new URL(url)));
  const source = text.replace(/^\uFEFF/, "");
  const before = source.split(/(?<=\n)/).slice(0, Number(line) - 1).join("");
  const at = before.length + Number(column) - 1;
  // A source map may move the place back into the object, so every read around it is a candidate.
  const isAround = ({ range }: Node): boolean => range[0] <= at && at < range[1];
  const found = new Set<Use>();
  walk(source, url, {
    MemberExpression(node): void {
      if (!isAround(node)) return;
      const { object, property, computed } = node;
      if (computed || property.name === word) found.add(useOf(node));
      else if (object.name === "Reflect" && property.name === "get") found.add(useOf(node.parent));
    },
    ObjectPattern: (node) => void (isAround(node) && found.add("probed")),
  });
  return (["dropped", "dereferenced", "probed"] as const).find((use) => found.has(use));
}

const uses = new Map<string, Promise<Use | undefined>>();

/** The use of the word that is read at `url:line:column`, or nothing if that cannot be told. */
export function useAt(place: string, word: string): Promise<Use | undefined> {
  const key = `${place} ${word}`;
  if (!uses.has(key)) uses.set(key, findUse(place, word).catch(() => undefined));
  return uses.get(key)!;
}
