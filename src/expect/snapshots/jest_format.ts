// The text of an inline snapshot. It is Jest 30's to the letter, since it stands in users' files.

import { engineOf } from "../../doubles/functions/mock_function.ts";
import {
  type Fields,
  hasImmutableMark,
  isImmutable,
  isReference,
  keysOf,
  tagOf,
} from "../../values/kinds.ts";
import { Asymmetric } from "../matchers/asymmetric.ts";
import { printMarkup } from "./markup.ts";
import { serializers, type SnapshotSerializer } from "./serializers.ts";

/** Prints a value that stands at this indentation. */
export type Print = (value: unknown, indent: string) => string;

const LISTS = /^(Array|ArrayBuffer|DataView|(Float(32|64)|(Int|Uint)(8|16|32)|Uint8Clamped)Array)$/;
const NO_COLOR = { open: "", close: "" };
/** The settings that serializers are shown. */
const CONFIG = {
  callToJSON: true,
  colors: { comment: NO_COLOR, content: NO_COLOR, prop: NO_COLOR, tag: NO_COLOR, value: NO_COLOR },
  escapeRegex: true,
  escapeString: false,
  indent: "  ",
  maxDepth: Infinity,
  maxWidth: Infinity,
  min: false,
  plugins: serializers,
  printBasicPrototype: false,
  printFunctionName: false,
  spacingInner: "\n",
  spacingOuter: "\n",
};

/** Prints a value as Jest does for a snapshot. */
export function printAsJest(value: unknown): string {
  return print(value, "", []).replace(/\r\n?/g, "\n");
}

function print(value: unknown, indent: string, parents: unknown[], isJson = false): string {
  const serializer = serializers.find((each) => each.test(value));
  if (serializer) return printWith(serializer, value, indent, parents);
  if (!isReference(value)) {
    if (typeof value === "string") return `"${value}"`;
    return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : String(value);
  }
  const beside: Print = (item, at) => print(item, at, parents);
  const special = printMarkup(value, indent, beside) ?? printLibraryValue(value, indent, beside) ??
    printLeaf(value);
  if (special !== undefined) return special;
  if (parents.includes(value)) return "[Circular]";

  const path = [...parents, value];
  if (typeof value.toJSON === "function" && !isJson) {
    return print(value.toJSON(), indent, path, true);
  }
  const inside: Print = (item, at) => print(item, at, path);
  const tag = tagOf(value);
  const name = tag === "Arguments" || tag === "Map" || tag === "Set" ? tag : constructorName(value);
  if (tag === "Map") return `Map ${pairs(value as never, " => ", indent, inside)}`;
  if (tag === "Set") return `Set {${items([...value as never], indent, inside)}}`;
  if (tag === "Arguments" || LISTS.test(tag)) {
    return `${name === "Array" ? "" : `${name} `}[${items(listIn(value, tag), indent, inside)}]`;
  }
  if (Object.is(value, Reflect.get(globalThis, "window"))) return `[${name}]`;
  return (name === "Object" ? "" : `${name} `) + fields(value, indent, inside);
}

function printWith(
  serializer: SnapshotSerializer,
  value: unknown,
  indent: string,
  parents: unknown[],
): string {
  const text = serializer.serialize
    ? serializer.serialize(
      value,
      CONFIG,
      indent,
      parents.length,
      parents,
      (item, _config, at, _depth, refs) => print(item, at, refs),
    )
    : serializer.print!(
      value,
      (item) => print(item, indent, parents),
      (lines) => `${indent}  ${lines.replaceAll("\n", `\n${indent}  `)}`,
      { edgeSpacing: "\n", min: false, spacing: "\n" },
      CONFIG.colors,
    );
  if (typeof text === "string") return text;
  throw new TypeError(
    `Cannot take the snapshot: a serializer gave ${typeof text}. Return a string.`,
  );
}

function printLeaf(value: Fields): string | undefined {
  if (typeof value === "function") return "[Function]";
  const tag = tagOf(value);
  if (tag === "Promise" || tag === "WeakMap" || tag === "WeakSet") return `${tag} {}`;
  if (tag === "Date") {
    return Number.isNaN(+value) ? "Date { NaN }" : Date.prototype.toISOString.call(value);
  }
  if (tag === "RegExp") return String(value).replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  if (tag === "Error" || value instanceof Error) return `[${Error.prototype.toString.call(value)}]`;
}

function printLibraryValue(value: Fields, indent: string, print: Print): string | undefined {
  if (value._isMockFunction === true) {
    const engine = engineOf(value);
    const name = engine ? engine.name : (value.getMockName as () => string)();
    const { calls, results } = value.mock as { calls: unknown[]; results: unknown[] };
    const label = name && !/^(jest|vi)\.fn\(\)$/.test(name) ? ` ${name}` : "";
    const record = calls.length > 0 ? ` ${fields({ calls, results }, indent, print)}` : "";
    return `[MockFunction${label}]${record}`;
  }
  if (value instanceof Asymmetric) return printMatcher(value, indent, print);
  if (isImmutable(value)) {
    const has = (mark: string): boolean => hasImmutableMark(value, mark);
    const type = ["Map", "List", "Set", "Stack", "Seq"].find((name) => has(name.toUpperCase()));
    const order = has("ORDERED") && (type === "Map" || type === "Set") ? "Ordered" : "";
    const label = `Immutable.${order}${type ?? (value._name || "Record")}`;
    const isKeyed = !type || has("KEYED");
    // Such a sequence may have no end.
    if (type === "Seq" && !(value._iter || value._object || value._array || value._collection)) {
      return `${label} ${isKeyed ? "{…}" : "[…]"}`;
    }
    return isKeyed
      ? `${label} ${pairs(value as never, ": ", indent, print)}`
      : `${label} [${items([...value as never], indent, print)}]`;
  }
  const name = constructorName(value);
  const members = (): { name: string; value: string }[] => [...value as never];
  if (/^(HTML\w*Collection|NodeList)$/.test(name)) {
    return `${name} [${items(members(), indent, print)}]`;
  }
  if (name === "NamedNodeMap") {
    const attributes = Object.fromEntries(members().map(({ name, value }) => [name, value]));
    return `${name} ${fields(attributes, indent, print)}`;
  }
}

function printMatcher({ name, args, isNot }: Asymmetric, indent: string, print: Print): string {
  const [sample, digits = 2] = args;
  const not = isNot ? "Not" : "";
  if (name === "any") return `Any<${(sample as { name: string }).name}>`;
  if (name === "anything") return "Anything";
  if (name === "closeTo") {
    return `Number${not}CloseTo ${sample} (${digits} digit${digits === 1 ? "" : "s"})`;
  }
  if (name === "arrayOf") return `${not}ArrayOf ${print(sample, indent)}`;
  const [, type, verb] = /^(array|object|string)(Containing|Matching)$/.exec(name) ?? [];
  if (!type) return `${isNot ? "not." : ""}${name}<${args.map(String).join(", ")}>`;
  const shown = type === "object"
    ? fields(sample as Fields, indent, print)
    : print(verb === "Matching" ? new RegExp(sample as string) : sample, indent);
  return `${type[0]!.toUpperCase()}${type.slice(1)}${not}${verb} ${shown}`;
}

function constructorName({ constructor }: Fields): string {
  return (typeof constructor === "function" && constructor.name) || "Object";
}

function listIn(value: unknown, tag: string): ArrayLike<unknown> {
  if (tag === "ArrayBuffer") return new Int8Array(value as ArrayBuffer);
  if (tag !== "DataView") return value as unknown[];
  const { buffer, byteOffset, byteLength } = value as DataView;
  return new Int8Array(buffer, byteOffset, byteLength);
}

function block(lines: string[], indent: string): string {
  if (lines.length === 0) return "";
  return `\n${lines.map((line) => `${indent}  ${line},\n`).join("")}${indent}`;
}

function items(list: ArrayLike<unknown>, indent: string, print: Print): string {
  const line = (item: unknown, i: number): string => i in list ? print(item, `${indent}  `) : "";
  return block(Array.from(list, line), indent);
}

function pairs(entries: Iterable<unknown[]>, joint: string, indent: string, print: Print): string {
  const line = (pair: unknown[]): string => pair.map((x) => print(x, `${indent}  `)).join(joint);
  return `{${block(Array.from(entries, line), indent)}}`;
}

function fields(object: Fields, indent: string, print: Print): string {
  const keys = [
    ...Object.keys(object).sort(),
    ...keysOf(object).filter((k) => typeof k === "symbol"),
  ];
  return pairs(keys.map((key) => [key, object[key]]), ": ", indent, print);
}
