import { Map } from "../runtime/globals.ts";
import type { Scope } from "../scope/scope.ts";

/** The numbers that have been given to the snapshots of one name. */
interface Numbering {
  /** The latest, and the highest. They differ during a retry. */
  count: number;
  highest: number;
  /** The count when the case of `scope` first began. */
  start: number;
  scope?: Scope;
}

/** By file, then by name. */
const numberingsOf = new Map<unknown, Map<string, Numbering>>();

/** Numbers the next snapshot. A retry restarts at the first attempt's number. */
export function advance(name: string, scope: Scope): { count: number; isRepeat: boolean } {
  const numberings = numberingsOf.get(scope.testCase?.file) ?? new Map<string, Numbering>();
  numberingsOf.set(scope.testCase?.file, numberings);
  const numbering = numberings.get(name) ?? { count: 0, highest: 0, start: 0 };
  numberings.set(name, numbering);
  if (numbering.scope?.testCase !== scope.testCase) numbering.start = numbering.highest;
  if (numbering.scope !== scope) numbering.count = numbering.start;
  numbering.scope = scope;
  const isRepeat = ++numbering.count <= numbering.highest;
  if (!isRepeat) numbering.highest = numbering.count;
  return { count: numbering.count, isRepeat };
}
