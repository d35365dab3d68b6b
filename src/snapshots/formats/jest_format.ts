// The text of an inline snapshot. Without `revealing` it is exactly Jest 30's, since users' files store it.

import {
  Array,
  Date,
  Error,
  Int8Array,
  live,
  Number,
  Object,
  Reflect,
  String,
  TypeError,
} from "../../runtime/globals.ts";
import { type Fields, isNode, isReference, keysOf, tagOf } from "../../values/kinds.ts";
import { isWindow, reveal, type Revealing } from "./hidden_state.ts";
import { type Config, constructorName, Layout, newConfig } from "./layout.ts";
import { isLibraryValue, printLibraryValue } from "./library_values.ts";
import { isMarkup, printMarkup, printOtherNode } from "./markup.ts";
import { serializers, type SnapshotSerializer } from "./serializers.ts";

const LISTS = /^(Array|ArrayBuffer|DataView|(Float(32|64)|(Int|Uint)(8|16|32)|Uint8Clamped)Array)$/;

/** Jest's own plugins. They are in `config.plugins`, so that a serializer can remove them. */
const BUILT_IN: SnapshotSerializer[] = [
  builtIn(isMarkup, printMarkup),
  builtIn(isLibraryValue, printLibraryValue),
];

function builtIn(
  test: (value: Fields) => boolean,
  show: (value: Fields, at: Layout) => string,
): SnapshotSerializer {
  return {
    test: (value) => isReference(value) && test(value),
    serialize: (value, ...place) => show(value, new Layout(...place)),
  };
}

/**
 * Prints a value as Jest does for a snapshot.
 * @param onOwnConfig Called if a serializer passes settings of its own to its printer.
 * @param settings Those in which Vitest or an older Jest differs.
 */
export function printAsJest(
  root: unknown,
  onOwnConfig?: () => void,
  settings?: Partial<Config>,
): string {
  return printFromTop(root, (given, initial) => {
    if (given !== initial) onOwnConfig?.();
    return given;
  }, settings);
}

/** The text of older snapshots, in which the settings that a serializer passed on had no effect. */
export function printWithFixedConfig(root: unknown, settings?: Partial<Config>): string {
  return printFromTop(root, (_, initial) => initial, settings);
}

function printFromTop(
  root: unknown,
  choose: (given: Config, initial: Config) => Config,
  settings?: Partial<Config>,
): string {
  const initial = Object.assign(newConfig([...serializers, ...BUILT_IN]), settings);
  const printer: Layout["printer"] = (value, config, indent, depth, refs, isJson) =>
    print(value, new Layout(choose(config, initial), indent, depth, refs, printer), isJson);
  return printer(root, initial, "", 0, []).replace(/\r\n?/g, "\n");
}

function print(value: unknown, at: Layout, isJson = false): string {
  const { config, indent, depth, refs, printer } = at;
  const serializer = config.plugins.find((each) => each.test(value));
  if (serializer) return printWith(serializer, value, at);
  if (!isReference(value)) return printPrimitive(value, config);
  if (config.revealing && isNode(value)) return printOtherNode(value, at);
  const leaf = printLeaf(value, config);
  if (leaf !== undefined) return leaf;
  if (refs.includes(value)) return "[Circular]";

  const inside = new Layout(config, indent, depth + 1, [...refs, value], printer);
  if (config.callToJSON && !inside.isTooDeep && typeof value.toJSON === "function" && !isJson) {
    return printer(value.toJSON(), config, indent, inside.depth, inside.refs, true);
  }
  const tag = tagOf(value);
  const name = tag === "Arguments" || tag === "Map" || tag === "Set" ? tag : constructorName(value);
  if (inside.isTooDeep || Object.is(value, Reflect.get(live, "window"))) return `[${name}]`;
  if (isWindow(value)) return "[Window]";
  const state = config.revealing && stateOf(value, config.revealing);
  if (Array.isArray(state)) return `${name} [${inside.items(state)}]`;
  if (state) return `${name} ${inside.fields(state as Fields)}`;
  if (tag === "Map") return `Map ${inside.pairs(value as never, " => ")}`;
  if (tag === "Set") return `Set {${inside.items([...value as never])}}`;
  if (config.hideBytes && (tag === "ArrayBuffer" || tag === "DataView")) return `${name} []`;
  const isList = tag === "Arguments" || LISTS.test(tag);
  const isBasic = !config.printBasicPrototype && name === (isList ? "Array" : "Object");
  const label = config.min || isBasic ? "" : `${name} `;
  return label + (isList ? `[${inside.items(listIn(value, tag))}]` : inside.fields(value));
}

/** Jest shows own keys, so an older text of a value that has some is not wrong. */
function stateOf(value: Fields, revealing: Revealing): object | undefined {
  const hasKeys = keysOf(value).some((key) => key !== "isTrusted");
  if (hasKeys && revealing.detail === "required") return;
  const state = reveal(value, revealing);
  if (state && hasKeys) revealing.hasOptional = true;
  return state;
}

function printWith(serializer: SnapshotSerializer, value: unknown, at: Layout): string {
  const { config, indent, depth, refs, printer } = at;
  const inner = indent + config.indent;
  const text = serializer.serialize
    ? serializer.serialize(value, config, indent, depth, refs, printer)
    : serializer.print!(
      value,
      (item) => at.print(item),
      (lines) => inner + lines.split("\n").join(`\n${inner}`),
      { edgeSpacing: config.spacingOuter, min: config.min, spacing: config.spacingInner },
      config.colors,
    );
  if (typeof text === "string") return text;
  throw new TypeError(
    `Cannot take the snapshot: a serializer gave ${typeof text}. Return a string.`,
  );
}

function printPrimitive(value: unknown, { escapeString }: Config): string {
  if (typeof value === "string") {
    return `"${escapeString ? value.replace(/["\\]/g, "\\$&") : value}"`;
  }
  return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : String(value);
}

function printLeaf(value: Fields, config: Config): string | undefined {
  if (typeof value === "function") {
    return config.printFunctionName
      ? `[Function ${(value as Fields).name || "anonymous"}]`
      : "[Function]";
  }
  const tag = tagOf(value);
  if (tag === "Promise" || tag === "WeakMap" || tag === "WeakSet") return `${tag} {}`;
  if (tag === "Date") {
    return Number.isNaN(+value) ? "Date { NaN }" : Date.prototype.toISOString.call(value);
  }
  if (tag === "RegExp" && !config.escapeRegex) return String(value);
  if (tag === "RegExp") return String(value).replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  if (tag === "Error" || value instanceof Error) return `[${Error.prototype.toString.call(value)}]`;
}

function listIn(value: unknown, tag: string): ArrayLike<unknown> {
  if (tag === "ArrayBuffer") return new Int8Array(value as ArrayBuffer);
  if (tag !== "DataView") return value as unknown[];
  const { buffer, byteOffset, byteLength } = value as DataView;
  return new Int8Array(buffer, byteOffset, byteLength);
}
