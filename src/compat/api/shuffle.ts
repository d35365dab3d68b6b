// Shuffles a file's cases within their groups, so that each group's hooks still run once.

import type { Case, Group } from "../../runner/tree.ts";
import { Map, Math, Object, Set } from "../../runtime/globals.ts";

/** Vitest's order for this seed. */
function shuffled<T>(items: T[], seed: number): T[] {
  const list = [...items];
  for (let left = list.length; left > 0; left--, seed++) {
    const wave = Math.sin(seed) * 10_000;
    const chosen = Math.floor((wave - Math.floor(wave)) * left);
    [list[left - 1], list[chosen]] = [list[chosen]!, list[left - 1]!];
  }
  return list;
}

/** Cases are registered in the order of their serials and their groups', so this deals those anew. */
export function shuffle(cases: Case[], isShuffled: (group: Group) => boolean, seed: number): void {
  const members = new Map<Group, Set<Case | Group>>();
  for (const testCase of cases) {
    const { suites } = testCase.group!;
    suites.forEach((group, i) => {
      members.set(group, (members.get(group) ?? new Set()).add(suites[i + 1] ?? testCase));
    });
  }
  for (const [group, own] of members) {
    if (!isShuffled(group)) continue;
    const kinds = [false, true].map((isCase) => [...own].filter((node) => "fn" in node === isCase));
    shuffled(kinds, seed).flatMap((nodes) => shuffled(nodes, seed))
      .forEach((node, serial) => Object.assign(node, { serial }));
  }
}
