import { Array, Math, Uint16Array } from "../runtime/globals.ts";

/** Past this many comparisons, the middles of two lists are matched by position. */
const MAX_TABLE = 40_000;

/** An index into each list. One is missing where that list has nothing to show. */
export interface Row {
  a?: number;
  b?: number;
  isSame: boolean;
}

/** Lazily aligns two lists by their longest common subsequence, so an insertion is one row. */
export function* align(
  lengthA: number,
  lengthB: number,
  same: (a: number, b: number) => boolean,
): Generator<Row> {
  let start = 0;
  for (; start < lengthA && start < lengthB && same(start, start); start++) {
    yield { a: start, b: start, isSame: true };
  }
  let [n, m] = [lengthA - start, lengthB - start];
  while (n > 0 && m > 0 && same(start + n - 1, start + m - 1)) [n, m] = [n - 1, m - 1];

  // common[i][j] is how many items the middles share, in order, from i and j on.
  const common = n * m > MAX_TABLE || n * m === 0
    ? undefined
    : Array.from({ length: n + 1 }, () => new Uint16Array(m + 1));
  const shared = (i: number, j: number): number => common?.[i]?.[j] ?? 0;
  for (let i = n - 1; common && i >= 0; i--) {
    for (let j = m - 1; j >= 0; j--) {
      common[i]![j] = same(start + i, start + j)
        ? shared(i + 1, j + 1) + 1
        : Math.max(shared(i + 1, j), shared(i, j + 1));
    }
  }

  for (let i = 0, j = 0; i < n || j < m;) {
    const isSame = i < n && j < m && same(start + i, start + j);
    if (isSame || (i < n && j < m && shared(i, j) === shared(i + 1, j + 1))) {
      yield { a: start + i++, b: start + j++, isSame };
    } else if (i === n || (j < m && shared(i, j + 1) >= shared(i + 1, j))) {
      yield { b: start + j++, isSame };
    } else yield { a: start + i++, isSame };
  }
  for (let k = 0; start + n + k < lengthA; k++) {
    yield { a: start + n + k, b: start + m + k, isSame: true };
  }
}
