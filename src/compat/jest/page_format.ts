import { JSON, Number, Object, parseFloat, parseInt, String } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { isReference } from "../../values/kinds.ts";

/**
 * Stands in for Node's `util.format` with one placeholder, which a page lacks. It gives the same
 * text for a primitive and for `%j`. Other objects are printed as Rhum prints them.
 */
export function pageFormat(placeholder: string, value: unknown): string {
  const print = (each: unknown): string =>
    typeof each === "bigint" ? `${each}n` : Object.is(each, -0) ? "-0" : String(each);
  if (placeholder === "%j") return String(JSON.stringify(value));
  if (/[dif]/.test(placeholder)) {
    if (typeof value === "symbol") return "NaN";
    if (placeholder === "%f") return print(parseFloat(value as string));
    if (typeof value === "bigint") return print(value);
    return print(placeholder === "%d" ? Number(value) : parseInt(value as string));
  }
  if (isReference(value)) return format(value, 80);
  return placeholder !== "%s" && typeof value === "string" ? `'${value}'` : print(value);
}
