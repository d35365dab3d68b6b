import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { Array, Object, RegExp, String } from "../../runtime/globals.ts";
import { type Fields, isObject, isReference } from "../../values/kinds.ts";
import { printLine } from "../api/one_line.ts";
import type { Row } from "../api/runner.ts";
import { pageFormat } from "./page_format.ts";

const PLACEHOLDER = /%[sdifjoOp]/;

function pretty(value: unknown): string {
  return printLine(value, { isVitest: false, depth: 1 });
}

/** Jest stops at the last value that a path reaches. */
function valueAt(value: unknown, [key, ...rest]: string[]): unknown {
  const hasKey = key !== undefined && Object.hasOwn(Object(value), key);
  return hasKey ? valueAt((value as Fields)[key], rest) : value;
}

function fillFields(template: string, fields: Fields, index: number): string {
  const names = Object.keys(fields).map((name) => name.replace(/[^\w]/g, "\\$&"));
  const variable = new RegExp(`\\$(?:${names.join("|") || "(?!)"})[\\w.]*`, "g");
  return template.replace(variable, (text) => {
    const value = valueAt(fields, text.slice(1).split("."));
    return isReference(value) ? pretty(value) : String(value);
  }).replace("$#", String(index));
}

function fillPlaceholders(template: string, args: unknown[], index: number): string {
  const format = inBrowser ? pageFormat : builtin("util").format;
  let next = 0;
  return template.replace(/%[sdifjoOp#$%]/g, (text) => {
    if (text === "%%") return "%";
    if (text === "%#" || text === "%$") return String(text === "%#" ? index : index + 1);
    if (next >= args.length) return text;
    return text === "%p" ? pretty(args[next++]) : format(text, args[next++]);
  });
}

/** The title and arguments that Jest gives each row of a table, or what is wrong with it. */
export function readRows(template: string, table: unknown[], isTemplate: boolean): Row[] | string {
  if (table.length === 0) return "it is empty, which Jest forbids. Give it a row.";
  const isSpread = table.every(Array.isArray);
  const hasFields = !isSpread && table.every(isObject) &&
    !PLACEHOLDER.test(template.replaceAll("%%", ""));
  return table.map((row, index) => {
    const args = isSpread ? row as unknown[] : [row];
    const title = isTemplate || hasFields
      ? fillFields(isTemplate ? template : template.replaceAll("%%", "%"), row as Fields, index)
      : fillPlaceholders(template, args, index);
    return { title, args };
  });
}
