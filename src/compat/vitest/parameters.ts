// Vitest makes only the fixtures that a function destructures, so its source must be read.

import { Error, Function, Map } from "../../runtime/globals.ts";
import { nameIn, type Node, walk } from "../../runtime/syntax_tree.ts";
import type { Callable } from "../../values/kinds.ts";

const { toString } = Function.prototype;
/** By a function's source, the names that each parameter destructures, or nothing if it is no pattern. */
const known = new Map<string, (string[] | undefined)[]>();

function namesIn(parameter: Node): string[] | undefined {
  const { type, properties } = parameter.type === "AssignmentPattern" ? parameter.left : parameter;
  if (type !== "ObjectPattern") return;
  const isPlain = properties.every((each: Node) => each.type === "Property" && !each.computed);
  return isPlain ? properties.map(({ key }: Node) => nameIn(key)) : undefined;
}

function readParameters(source: string): (string[] | undefined)[] {
  // A method is no expression, and a built-in or bound function has no source.
  for (const text of [`(${source}\n)`, `({${source}\n})`]) {
    let found: (string[] | undefined)[] | undefined;
    const read = ({ params }: Node): void => void (found ??= params.map(namesIn));
    try {
      walk(text, "file:///function.js", {
        FunctionExpression: read,
        ArrowFunctionExpression: read,
      });
    } catch (error) {
      if (source.includes("[native code]")) return [];
      if (text[1] === "{") throw error;
    }
    if (found) return found;
  }
  return [];
}

/** The names that a function takes from its argument at this index. */
export function namesTakenBy(fn: Callable, index: number): string[] {
  const source = toString.call(fn);
  if (!known.has(source)) known.set(source, readParameters(source));
  const parameters = known.get(source)!;
  const names = index < parameters.length ? parameters[index] : [];
  if (names) return names;
  throw new Error(
    "Cannot tell which fixtures a function needs: it must destructure its context, with no rest " +
      `element, as in ({ task }) => {}. It starts: ${source.slice(0, 60).split("\n")[0]}`,
  );
}
