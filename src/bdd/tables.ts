// The rows and titles of `.each`. Titles become snapshot keys, so their text must not change.

import {
  Array,
  JSON,
  Number,
  Object,
  parseFloat,
  parseInt,
  String,
  Symbol,
} from "../runtime/globals.ts";
import { format, formatForName } from "../values/format.ts";
import { classNameOf, type Fields, isObject, isReference, kindOf } from "../values/kinds.ts";

/** The arguments for each row, or what is wrong with the table and the mend. */
export function readTable(table: unknown, cells: unknown[]): unknown[][] | string {
  if (Array.isArray(table) && "raw" in table) {
    const rows = readTemplate(table[0], cells);
    return typeof rows === "string" ? rows : rows.map((row) => [row]);
  }
  const rows = isObject(table) && Symbol.iterator in table
    ? [...table as unknown as Iterable<unknown>]
    : [];
  if (rows.length === 0 || cells.length > 0) {
    const given = [table, ...cells].map((value) => format(value, 80)).join(", ");
    return `its rows are ${given}. Write .each(rows)(title, fn), with at least one row.`;
  }
  // As in Jest, an array among other values is one value, as in [null, [], {}].
  return rows.every(Array.isArray) ? rows : rows.map((row) => [row]);
}

/** The rows of a template table, as objects, or what is wrong with it and the mend. */
export function readTemplate(heading: string, cells: unknown[]): object[] | string {
  const names = heading.split("|").map((name) => name.trim());
  if (cells.length === 0 || cells.length % names.length !== 0) {
    return `it has ${cells.length} cells under the headings ${format(names, 80)}. ` +
      "Give each row one ${value} for each heading.";
  }
  return Array.from(
    { length: cells.length / names.length },
    (_, row) =>
      Object.fromEntries(names.map((name, column) => [name, cells[row * names.length + column]])),
  );
}

/** Fills in a title's placeholders, in one pass, so that a value's own text is never read as one. */
export function titleOf(title: string, row: unknown[], index: number): string {
  let next = 0;
  const [fields] = row;
  return title.replace(/%[sdifjoOp#$%]|\$#|\$(\w+(?:\.\w+)*)/g, (text, path?: string) => {
    if (path !== undefined) return (isObject(fields) ? fieldAt(fields, path) : undefined) ?? text;
    if (text === "%%") return "%";
    if (text[1] === "#") return String(index);
    if (text[1] === "$") return String(index + 1);
    return next < row.length ? PRINTERS[text[1]!]!(row[next++]) : text;
  });
}

function fieldAt(fields: Fields, path: string): string | undefined {
  const keys = path.split(".");
  if (!(keys[0]! in fields)) return;
  const value = keys.reduce<unknown>((owner, key) => (owner as Fields | undefined)?.[key], fields);
  return isReference(value) ? printShallow(value) : String(value);
}

function printNumber(value: unknown, convert: (value: never) => number): string {
  try {
    return format(
      typeof value === "bigint" && convert !== parseFloat ? value : convert(value as never),
    );
  } catch {
    // A symbol, or an object with no prototype.
    return "NaN";
  }
}

function printJson(value: unknown): string {
  try {
    return String(JSON.stringify(value, (_, item) => typeof item === "bigint" ? `${item}n` : item));
  } catch {
    return "[Circular]";
  }
}

/** Jest's one-line form, which shows one level of an array or object. */
function printShallow(value: unknown, isNested = false): string {
  if (!isObject(value) || !["array", "object"].includes(kindOf(value))) {
    return formatForName(value, 120);
  }
  if (isNested) return `[${classNameOf(value) || "Object"}]`;
  if (Array.isArray(value)) return `[${value.map((item) => printShallow(item, true)).join(", ")}]`;
  const print = (key: string): string => `${format(key)}: ${printShallow(value[key], true)}`;
  return `{${Object.keys(value).sort().map(print).join(", ")}}`;
}

function printText(value: unknown): string {
  const hasOwnText = isObject(value) && kindOf(value) === "object" &&
    typeof value.toString === "function" && value.toString !== Object.prototype.toString;
  return typeof value === "string" || hasOwnText ? String(value) : formatForName(value, 120);
}

const PRINTERS: Record<string, (value: unknown) => string> = {
  s: printText,
  d: (value) => printNumber(value, Number),
  i: (value) => printNumber(value, parseInt),
  f: (value) => printNumber(value, parseFloat),
  j: printJson,
  o: (value) => formatForName(value, 120),
  O: (value) => formatForName(value, 120),
  p: (value) => printShallow(value),
};
