// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import type { CallRange } from "../runtime/messages.ts";
import { type Node, walk } from "../runtime/syntax_tree.ts";

/** Where each call of a module starts and ends. A chain such as `it.each(rows)(name, fn)` is one call. */
export function callRangesOf(source: string, url: string): CallRange[] {
  const starts = [0, ...[...source.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
  const positionOf = (offset: number): [number, number] => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return [low + 1, offset - starts[low]! + 1];
  };
  const ranges: CallRange[] = [];
  const note = (call: Node): void => {
    let head = call;
    while (head.parent.type === "MemberExpression" && head.parent.object === head) {
      head = head.parent;
    }
    if (head.parent.callee === head) return;
    ranges.push([...positionOf(call.range[0]), ...positionOf(call.range[1])]);
  };
  try {
    walk(source, url, { CallExpression: note });
  } catch {
    // Deno will report the syntax error.
  }
  return ranges;
}
