// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

// Names a row of `Deno.test.each` as Deno does, since filters and snapshot keys go by the name.

import { Array, JSON, Math, Number, Object, String } from "./globals.ts";

function asText(value: unknown): string {
  try {
    return typeof value === "string" ? value : JSON.stringify(value) ?? String(value);
  } catch {
    return String(value);
  }
}

/** Fills in a template's `%` placeholders and `$` paths. */
export function eachName(template: string, row: unknown, index: number): string {
  const values = Array.isArray(row) ? [...row] : [row];
  return template.replace(/%([sdifjoO#%])|\$([\w$]+(?:\.[\w$]+)*)/g, (_, letter, path?: string) => {
    if (path) {
      const step = (at: unknown, key: string): unknown =>
        at === null || at === undefined ? undefined : Object(at)[key];
      return asText(path.split(".").reduce(step, row));
    }
    if (letter === "%") return "%";
    if (letter === "#") return String(index);
    const value = values.shift();
    if (letter === "s") return String(value);
    if (letter === "f") return String(Number(value));
    return "di".includes(letter) ? String(Math.trunc(Number(value))) : asText(value);
  });
}
