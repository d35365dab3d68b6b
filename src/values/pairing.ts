import { Map, Object, Set, String } from "../runtime/globals.ts";
import { format } from "./format.ts";
import { isObject, isPlain } from "./kinds.ts";
import { type Comparison, MISSING } from "./pair.ts";

/** Up to this many items, a failed greedy match backtracks (bipartite augmenting paths). */
const MAX_BACKTRACKED = 64;

/** Whether each expected item has an equal actual item of its own, in any order. */
export function* pairUp(actuals: unknown[], expecteds: unknown[]): Comparison {
  if (actuals.length !== expecteds.length) return false;
  const free = new Set(actuals.keys());
  const partners = new Map<number, unknown>();
  // Equal items nearly always share a fingerprint, so trying those first keeps the search linear.
  const likely = new Map<string, number[]>();
  for (let i = actuals.length - 1; i >= 0; i--) {
    const key = fingerprint(actuals[i], 3);
    (likely.get(key) ?? likely.set(key, []).get(key)!).push(i);
  }

  function* assign(expected: unknown, asked: Set<number>): Comparison {
    const first = likely.get(fingerprint(expected, 3)) ?? [];
    while (first.length > 0 && !free.has(first.at(-1)!)) first.pop();
    const tried = new Set<number>();
    for (const candidates of [backwards(first), free]) {
      for (const i of candidates) {
        if (!free.has(i) || tried.has(i)) continue;
        tried.add(i);
        if (!(yield { actual: actuals[i], expected, via: "probe" })) continue;
        free.delete(i);
        partners.set(i, expected);
        return true;
      }
    }
    if (actuals.length > MAX_BACKTRACKED) return false;
    for (const [i, partner] of partners) {
      if (asked.has(i) || !(yield { actual: actuals[i], expected, via: "probe" })) continue;
      if (!(yield* assign(partner, asked.add(i)))) continue;
      partners.set(i, expected);
      return true;
    }
    return false;
  }

  for (const expected of expecteds) {
    if (!(yield* assign(expected, new Set()))) yield { actual: MISSING, expected, via: "member" };
  }
  return true;
}

function* backwards(items: number[]): Generator<number> {
  for (let i = items.length - 1; i >= 0; i--) yield items[i]!;
}

/** A cheap summary of the primitives near the top of a value. */
function fingerprint(value: unknown, depth: number): string {
  if (!isObject(value)) return typeof value === "function" ? "" : String(value).slice(0, 100);
  if (depth === 0) return "";
  if (!isPlain(value) && Object.keys(value).length === 0) return format(value, 200);
  return Object.keys(value).sort().slice(0, 8).map((key) => fingerprint(value[key], depth - 1))
    .join();
}
