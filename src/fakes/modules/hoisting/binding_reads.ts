// Turns the use of an imported binding into a read of a member.

import { JSON } from "../../../runtime/globals.ts";
import type { Node } from "../../../runtime/syntax_tree.ts";
import type { Edit } from "./source_edits.ts";

/** A literal with no line break, not even one that JSON allows. */
export const text = (value: unknown): string =>
  JSON.stringify(value)?.replace(
    /[\u2028\u2029]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16)}`,
  );

/** The expression that reads an export from a namespace. The name `*` reads the namespace. */
export function memberOf(namespace: string, name: string): string {
  if (name === "*") return namespace;
  return namespace + (/^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${text(name)}]`);
}

/**
 * Puts `read` in place of an identifier.
 * @param identity An expression for a function that returns its argument.
 */
export function useAs(node: Node, read: string, identity: string): Edit {
  const { parent, name, range: [start, end] } = node;
  const property = parent.type === "AssignmentPattern" ? parent.parent : parent;
  const isCalled = (parent.type === "CallExpression" && parent.callee === node) ||
    parent.tag === node;
  // Called as a member, it would get the namespace as its `this`.
  if (isCalled) read = `${identity}(${read})`;
  const isShorthand = property.type === "Property" && property.key.range[0] === start &&
    !property.computed;
  return [start, end, isShorthand ? `[${text(name)}]: ${read}` : read];
}
