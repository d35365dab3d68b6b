import {
  Array,
  JSON,
  Number,
  Object,
  parseFloat,
  parseInt,
  String,
} from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { printerPackage } from "./locate_packages.ts";
import { type Fields, isObject, tagOf } from "../../values/kinds.ts";
import { printLine } from "../api/one_line.ts";
import type { Row } from "../api/runner.ts";
import { runnerOptions } from "../options.ts";
import { lazy } from "./packages.ts";

/** Vitest shortens a value in a title to this many characters. */
const limit = (): number => (runnerOptions().taskTitleValueFormatTruncate ?? 40) || Infinity;
/** A string that every version prints as it is. */
const SIMPLE = /^[ -&(-[\]-~]{0,37}$/;

interface Printer {
  objDisplay(value: unknown, options: { truncate?: number }): string;
  format(placeholder: string, value: unknown): string;
}

/** Before version 5, Vitest prints values in another way, so the installed one's printer is used. */
function oldPrinter(): Printer | undefined {
  const { project, runnerVersions } = commandSettings();
  const name = printerPackage(runnerVersions?.[project!.root]);
  if (name) return lazy(name);
}

function shorten(text: string): string {
  return `${text.slice(0, limit() - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Shows fewer levels of a value that is too long, and then fewer members. */
function inspect(value: unknown): string {
  const print = (depth: number, width?: number): string =>
    printLine(value, { isVitest: true, depth, width });
  const text = [10, 5, 2].map((depth) => print(depth)).find(({ length }) => length < limit()) ??
    print(1);
  if (text.length <= limit()) return text;
  if (typeof value === "string") return `${shorten(text)}'`;
  if (!isObject(value) || !/^(Array|Object|Set|Map)$/.test(tagOf(value))) return print(0);
  let width = 0;
  while (print(1, width + 1).length <= limit()) width++;
  return print(1, width);
}

function printJson(value: unknown): string {
  try {
    return String(JSON.stringify(value));
  } catch (error) {
    if (String(error).includes("circular")) return "[Circular]";
    throw error;
  }
}

function fill(letter: string, value: unknown): string {
  const old = isObject(value) || /[oO]/.test(letter) ? oldPrinter() : undefined;
  if (old) return old.format(`%${letter}`, value);
  if (typeof value === "bigint" && "sdi".includes(letter)) return `${value}n`;
  if (Object.is(value, -0) && "sf".includes(letter)) return "-0";
  if (letter === "d") return typeof value === "symbol" ? "NaN" : String(Number(value));
  if (letter === "i") return String(parseInt(String(value)));
  if (letter === "f") return String(parseFloat(String(value)));
  if (letter === "j") return printJson(value);
  if (letter === "c") return "";
  // In Vitest, an escaped percent sign takes a value too.
  if (letter === "%") return `% ${isObject(value) ? inspect(value) : String(value)}`;
  const isPlain = isObject(value) &&
    (typeof value.toString !== "function" || value.toString === Object.prototype.toString);
  return letter === "s" && !isPlain ? String(value) : inspect(value);
}

function fillField(text: string, path: string, items: unknown[]): string {
  const hasFields = isObject(items[0]) && !Array.isArray(items[0]);
  const isIndex = /^\d+$/.test(path);
  if (!hasFields && !isIndex) return text;
  const read = (owner: unknown, key: string): unknown => (Object(owner) as Fields)[key];
  let value = hasFields ? path.split(".").reduce(read, items[0]) : undefined;
  if (value === undefined && isIndex) value = items[Number(path)];
  const old = oldPrinter();
  const truncate = runnerOptions().chaiConfig?.truncateThreshold;
  const isSimple = typeof value === "string" && truncate === undefined && SIMPLE.test(value);
  if (old && isSimple) return `'${value}'`;
  if (old && !/^(number|boolean|undefined)$/.test(typeof value)) {
    return old.objDisplay(value, { truncate });
  }
  if (typeof value !== "string") return inspect(value);
  return value.length > limit() ? shorten(value) : value;
}

/** The title and arguments that Vitest gives each row of a table. */
export function readRows(template: string, table: unknown[]): Row[] {
  const isSpread = table.every(Array.isArray);
  return table.map((row, index) => {
    const items = Array.isArray(row) ? row : [row];
    let next = 0;
    const title = template.replace(
      /%([sdjifoOc%#$])|\$([$\p{ID_Continue}.]+)/gu,
      (text, letter: string | undefined, path: string) => {
        if (letter === undefined) return fillField(text, path, items);
        if (letter === "#" || letter === "$") return String(letter === "#" ? index : index + 1);
        return fill(letter, items[next++]);
      },
    );
    return { title, args: isSpread ? items : [row] };
  });
}
