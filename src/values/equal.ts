import { Map, Object, Set } from "../runtime/globals.ts";
import { compare } from "./compare.ts";
import { gettersOf, isMatcher, isObject, keysOf, kindOf } from "./kinds.ts";
import { type Comparison, MISSING, type Mode, type Pair, type Tester } from "./pair.ts";
import { isSamePlainData } from "./plain_data.ts";

/** How many getters that make new objects are followed in a row: `v.negated.negated…` has no end. */
const MAX_COMPUTED = 4;

/** The fast path is retried on each part with a small budget, until it has missed too often. */
const PART_VISITS = 200;
const MAX_MISSES = 32;

interface Frame {
  readonly pair: Pair;
  readonly steps: Comparison;
  /** How many pairs had been proved when it began. */
  readonly mark: number;
  readonly computed: number;
  /** It has had a child object, and so is on record as an ancestor. */
  isOpen: boolean;
}

/** The testers that every comparison asks, unless it is given others. */
export const sharedTesters: Tester[] = [];

/** Whether two values are deeply equal. Either may hold asymmetric matchers. */
export function equals(
  actual: unknown,
  expected: unknown,
  mode: Mode = "loose",
  testers: Tester[] = sharedTesters,
): boolean {
  return firstDifference(actual, expected, mode, testers) === undefined;
}

/** `equals`, with the arguments that Jest's testers and custom matchers give it. */
export function equalsAsInJest(
  a: unknown,
  b: unknown,
  testers?: Tester[],
  isStrict?: boolean,
): boolean {
  return equals(a, b, isStrict ? "keyed" : "loose", testers ?? []);
}

/** Whether a call's arguments match. One `undefined` is not the same as none. */
export function argumentsMatch(actual: ArrayLike<unknown>, expected: readonly unknown[]): boolean {
  if (actual.length !== expected.length) return false;
  for (let i = 0; i < actual.length; i++) if (!equals(actual[i], expected[i])) return false;
  return true;
}

/** The pairs from the two values down to their first difference, or nothing if they are equal. */
export function firstDifference(
  actual: unknown,
  expected: unknown,
  mode: Mode,
  testers: Tester[] = sharedTesters,
): Pair[] | undefined {
  if (testers.length === 0 && isSamePlainData(actual, expected)) return;
  const root: Pair = { actual, expected, via: "key" };
  const start = judge(root, mode, testers);
  if (typeof start === "boolean") return start ? undefined : [root];

  // An explicit stack, so that no depth can overflow the real one.
  const stack: Frame[] = [{ pair: root, steps: start, mark: 0, computed: 0, isOpen: false }];
  let memory: Memory | undefined;
  let answer = true;
  let misses = testers.length > 0 ? MAX_MISSES : 0;
  while (stack.length > 0) {
    const frame = stack[stack.length - 1]!;
    const step = frame.steps.next(answer);
    let failed: Pair | undefined;
    if (step.done) {
      stack.length--;
      answer = step.value;
      memory?.close(frame, answer);
      if (!answer) failed = frame.pair;
    } else {
      const pair = step.value;
      const computed = frame.computed + (pair.via === "computed" ? 1 : 0);
      const isPlainlySame = misses < MAX_MISSES &&
        isSamePlainData(pair.actual, pair.expected, PART_VISITS);
      if (!isPlainlySame) misses++;
      let verdict = isPlainlySame || computed > MAX_COMPUTED || judge(pair, mode, testers);
      if (typeof verdict !== "boolean") {
        const steps = verdict;
        (memory ??= new Memory()).open(frame);
        verdict = memory.recall(pair, mode) ?? steps;
        if (verdict === steps) {
          stack[stack.length] = { pair, steps, mark: memory.size, computed, isOpen: false };
          continue;
        }
      }
      answer = verdict as boolean;
      if (!answer) failed = pair;
    }

    if (failed && failed.via !== "probe") {
      const probe = stack.findLastIndex(({ pair }) => pair.via === "probe");
      if (probe < 0) return [...stack.map(({ pair }) => pair), failed];
      while (stack.length > probe) memory!.close(stack.pop()!, false);
    }
  }
}

function judge({ actual, expected }: Pair, mode: Mode, testers: Tester[]): Comparison | boolean {
  if (actual === MISSING || expected === MISSING) return actual === expected;
  if (isMatcher(expected) && !isMatcher(actual)) return !!expected.asymmetricMatch(actual);
  if (isMatcher(actual) && !isMatcher(expected)) return !!actual.asymmetricMatch(expected);
  for (let i = 0; i < testers.length; i++) {
    const verdict = testers[i]!.call({ equals: equalsAsInJest }, actual, expected, testers);
    if (verdict !== undefined) return !!verdict;
  }
  if (Object.is(actual, expected)) return true;
  if (!isObject(expected)) return false;
  if (isObject(actual)) return compare(actual, expected, mode);
  // As in Jest, a pattern that asks for nothing matches anything.
  return mode === "subset" && kindOf(expected) === "object" &&
    keysOf(expected).length + gettersOf(expected, false).length === 0;
}

/** Tracks the ancestor pairs to detect cycles, and caches the pairs already proved equal. */
class Memory {
  /** From the expected side of each ancestor to its actual side. */
  readonly #ancestors = new Map<unknown, unknown>();
  readonly #actualAncestors = new Set<unknown>();
  readonly #proved = new Map<unknown, unknown>();
  readonly #order: unknown[] = [];

  get size(): number {
    return this.#order.length;
  }

  open(frame: Frame): void {
    if (frame.isOpen) return;
    frame.isOpen = true;
    this.#ancestors.set(frame.pair.expected, frame.pair.actual);
    this.#actualAncestors.add(frame.pair.actual);
  }

  recall({ actual, expected }: Pair, mode: Mode): boolean | undefined {
    if (this.#ancestors.has(expected)) return this.#ancestors.get(expected) === actual;
    // A finite pattern may follow a cycle of the actual value part of the way round.
    if (mode !== "subset" && this.#actualAncestors.has(actual)) return false;
    if (this.#proved.get(expected) === actual) return true;
  }

  close({ pair, isOpen, mark, computed }: Frame, isEqual: boolean): void {
    if (!isOpen) return;
    this.#ancestors.delete(pair.expected);
    this.#actualAncestors.delete(pair.actual);
    if (!isEqual) {
      // Results cached inside this pair may have assumed that it was equal.
      for (const expected of this.#order.splice(mark)) this.#proved.delete(expected);
    } else if (computed === 0) {
      this.#proved.set(pair.expected, pair.actual);
      this.#order[this.#order.length] = pair.expected;
    }
  }
}
