// A fast path for the commonest comparison. It can only say "surely equal, in every mode": whatever
// it does not recognise, and every difference, is left to the engine.

import { Array, Date, Map, Object, Set, WeakMap } from "../runtime/globals.ts";
import { type Fields, gettersOf, isNode, kindOf } from "./kinds.ts";

const MAX_DEPTH = 24;
/** Shared parts are visited once for each way to reach them, so the visits need a limit too. */
const MAX_VISITS = 100_000;

const { getOwnPropertySymbols, getPrototypeOf, is, keys, values } = Object;
const DATE = Date.prototype;
const { toString } = Object.prototype;
const stateOfClasses = new WeakMap<object, "hidden" | "in keys" | "in keys, if any">();
let visitsLeft = 0;

/** Whether two values are the same literals, instances, arrays, dates, sets and maps, in order. */
export function isSamePlainData(a: unknown, b: unknown, visits = MAX_VISITS): boolean {
  visitsLeft = visits;
  return isSame(a, b, MAX_DEPTH);
}

function isSame(a: unknown, b: unknown, depth: number): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return is(a, b);
  if (a === b) return true;
  if (depth === 0 || --visitsLeft < 0) return false;
  const prototype = getPrototypeOf(a);
  if (prototype !== getPrototypeOf(b)) return false;

  if (prototype === Array.prototype && Array.isArray(a) && Array.isArray(b)) {
    const { length } = a;
    // With no holes, a count of values equal to the length rules out extra properties.
    if (length !== b.length || values(a).length !== length || values(b).length !== length) {
      return false;
    }
    for (let i = 0; i < length; i++) {
      const item = a[i];
      if (item === undefined || !isSame(item, b[i], depth - 1)) return false;
    }
  } else if (Array.isArray(a) || Array.isArray(b)) return false;
  else if (prototype === Object.prototype || isSameState(a, b, prototype, depth - 1)) {
    const [ofA, ofB] = [keys(a), keys(b)];
    if (ofA.length !== ofB.length) return false;
    for (let i = 0; i < ofA.length; i++) {
      const key = ofA[i]!;
      if (key !== ofB[i] || !isSame((a as Fields)[key], (b as Fields)[key], depth - 1)) {
        return false;
      }
    }
  } else return false;
  return getOwnPropertySymbols(a).length === 0 && getOwnPropertySymbols(b).length === 0;
}

/** Whether two instances of one class keep all their state in their own keys. */
function areOrdinary(a: object, b: object, prototype: object): boolean {
  let state = stateOfClasses.get(prototype);
  if (state === undefined) {
    const isHidden = kindOf(a) !== "object" || gettersOf(a, true).length > 0;
    state = isHidden ? "hidden" : gettersOf(a, false).length > 0 ? "in keys, if any" : "in keys";
    stateOfClasses.set(prototype, state);
  }
  return state !== "hidden" && (state === "in keys" || keys(a).length > 0) &&
    toString.call(a) === "[object Object]" && toString.call(b) === "[object Object]" &&
    !isNode(a as Fields);
}

/** Whether two objects of one class hold the same besides their keys, in the same order. */
function isSameState(a: object, b: object, prototype: object | null, depth: number): boolean {
  if (prototype === DATE) return (a as Date).getTime() === (b as Date).getTime();
  if (prototype !== Set.prototype && prototype !== Map.prototype) {
    return prototype !== null && areOrdinary(a, b, prototype);
  }
  const [x, y] = [a as Map<unknown, unknown>, b as Map<unknown, unknown>];
  if (x.size !== y.size) return false;
  const others = y.keys();
  for (const key of x.keys()) {
    const other = others.next().value;
    if (!isSame(key, other, depth)) return false;
    if (prototype === Map.prototype && !isSame(x.get(key), y.get(other), depth)) return false;
  }
  return true;
}
