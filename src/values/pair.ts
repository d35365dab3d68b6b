// The types that compare.ts and equal.ts share.

/**
 * - "loose": `toEqual`. Classes, holes and `undefined` properties do not count.
 * - "strict": `toStrictEqual`. They do.
 * - "keyed": a custom matcher's strict `equals`. Only classes do not count.
 * - "subset": `toMatchObject`. The actual value may have more properties.
 */
export type Mode = "loose" | "strict" | "keyed" | "subset";

/** Decides whether two values are equal, or leaves that to others by giving `undefined`. */
export type Tester = (
  this: { equals(a: unknown, b: unknown, testers?: Tester[], isStrict?: boolean): boolean },
  // deno-lint-ignore no-explicit-any
  ...args: [a: any, b: any, testers: Tester[]]
) => boolean | undefined;

/** Two parts that must be equal, and how they were reached. */
export interface Pair {
  actual: unknown;
  expected: unknown;
  /**
   * - "key", "entry", "item": by a property, a map's key, or a position in an iteration.
   * - "member": as a member of a set or map, which has no position.
   * - "computed": by a getter that makes new objects each time, and may do so without end.
   * - "probe": a trial comparison. The `yield` returns its result, and a mismatch is no failure.
   */
  via: "key" | "entry" | "item" | "member" | "computed" | "probe";
  key?: unknown;
}

/** Yields the pairs that decide it, and returns false if it finds a difference on its own. */
export type Comparison = Generator<Pair, boolean, boolean>;

/** Stands for a property or item that one side lacks. */
export const MISSING: unique symbol = Symbol("missing");
