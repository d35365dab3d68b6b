/** ASCII from "-" on, in the order in which Vitest and Jest sort it. */
const ORDER = "./:;<=>?@[\\]^_`{|}~\x7f-0123456789" +
  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const NUMBER = /[1-9]\d*/y;

function rankAt(key: string, at: number): number {
  const index = at < key.length ? ORDER.indexOf(key[at]!) : -1;
  return index < 0 ? key.charCodeAt(at) || 0 : 45 + index;
}

function numberAt(key: string, at: number): string | undefined {
  NUMBER.lastIndex = at;
  return NUMBER.exec(key)?.[0];
}

/** The order of the keys in a `.snap` file: by character, but numbers by their value. */
export function compareKeys(a: string, b: string): number {
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const [x, y] = [numberAt(a, i), numberAt(b, j)];
    const difference = x && y ? Number(x) - Number(y) : rankAt(a, i) - rankAt(b, j);
    if (difference) return difference;
    i += x && y ? x.length : 1;
    j += x && y ? y.length : 1;
  }
  return 0;
}
