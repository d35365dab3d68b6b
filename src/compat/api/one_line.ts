// How Vitest and Jest print a value in a title. Titles are snapshot keys, so the text must be theirs.

import {
  Array,
  ArrayBuffer,
  Date,
  Error,
  isNaN,
  Map,
  Object,
  RegExp,
  Set,
  String,
} from "../../runtime/globals.ts";
import { type Fields, isObject, tagOf } from "../../values/kinds.ts";

/** Whose layout, and how many levels and members to show. */
export interface LineStyle {
  isVitest: boolean;
  depth: number;
  width?: number;
}

function printLeaf(value: unknown, { isVitest }: LineStyle): string | undefined {
  if (typeof value === "string") {
    return isVitest ? `'${value}'` : `"${value.replace(/["\\]/g, "\\$&")}"`;
  }
  if (typeof value === "function") return `[Function ${value.name || "anonymous"}]`;
  if (typeof value === "bigint") return `${value}n`;
  if (!isObject(value)) return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Date) return isNaN(+value) ? "Date { NaN }" : value.toISOString();
  if (value instanceof Error) return `[${Error.prototype.toString.call(value)}]`;
  if (value instanceof RegExp) return String(value);
  if (/^Weak(Map|Set)$/.test(tagOf(value))) return `${tagOf(value)} {}`;
}

/** A value on one line. */
export function printLine(value: unknown, style: LineStyle, parents: unknown[] = []): string {
  const leaf = printLeaf(value, style);
  if (leaf !== undefined) return leaf;
  if (parents.includes(value)) return "[Circular]";
  const object = value as Fields;
  const isCollection = value instanceof Map || value instanceof Set;
  const name = typeof object.constructor === "function" && object.constructor.name || "Object";
  if (parents.length >= style.depth) return `[${isCollection ? tagOf(value) : name}]`;
  const print = (item: unknown): string => printLine(item, style, [...parents, value]);
  if (typeof object.toJSON === "function") return print(object.toJSON());

  const list = <T>(items: T[], printItem: (item: T) => string): string => {
    const { width = Infinity, isVitest } = style;
    const parts = items.slice(0, width).map(printItem);
    if (items.length > width) parts.push(`…(${items.length - width})`);
    return isVitest && parts.length > 0 ? ` ${parts.join(", ")} ` : parts.join(", ");
  };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${list(Array.from(value as unknown[]), print)}]`;
  }
  if (value instanceof Set) return `Set {${list([...value], print)}}`;
  if (value instanceof Map) {
    return `Map {${list([...value], ([key, item]) => `${print(key)} => ${print(item)}`)}}`;
  }
  const keys = style.isVitest ? Object.keys(object) : Object.keys(object).sort();
  const printKey = (key: string): string =>
    style.isVitest && /^[a-z_]\w*$/i.test(key) ? key : print(key);
  const lead = style.isVitest && name !== "Object" ? `${name} ` : "";
  return `${lead}{${list(keys, (key) => `${printKey(key)}: ${print(object[key])}`)}}`;
}
