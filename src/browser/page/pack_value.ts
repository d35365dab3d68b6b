// A snapshot file holds what `Deno.inspect` prints, and a page has none. So a value is serialized
// here, and rebuilt in the test's isolate.

import {
  Array,
  ArrayBuffer,
  globalThis,
  Map,
  Object,
  Reflect,
  String,
  TypeError,
} from "../../runtime/globals.ts";
import { formatForSnapshot } from "../../values/format.ts";
import { type Fields, isClass, isNode, itemsOf, kindOf, tagOf } from "../../values/kinds.ts";
import type { Packed, PackedObject } from "../protocol.ts";

const INSPECT = Symbol.for("Deno.customInspect");
const BOXES = ["Date", "Number", "String", "Boolean", "BigInt", "Symbol"];

/** The built-in class that an object is made from, and what that holds. Deno has no other kinds. */
function contentsOf(value: Fields): [base: string, data: unknown[]] | undefined {
  const tag = tagOf(value);
  if (typeof value === "function") {
    const [{ name }, parent] = [value as () => void, Object.getPrototypeOf(value)?.name];
    return isClass(value) ? ["class", [name, parent]] : [tag, [name]];
  }
  const kind = kindOf(value);
  if (kind === "array") return ["Array", [value.length]];
  if (kind === "error") return ["Error", [value.name, value.message]];
  if (kind === "map") return ["Map", [...value as unknown as Map<unknown, unknown>].flat()];
  if (kind === "set") return ["Set", [...value as unknown as Set<unknown>]];
  if (kind === "bytes" && tag !== "DataView") return [tag, Array.from(itemsOf(value))];
  if (BOXES.includes(tag)) return [tag, [value.valueOf()]];
  if (tag === "RegExp") return [tag, [value.source, value.flags]];
  if (tag === "URL" || tag === "URLSearchParams") return [tag, [String(value)]];
  if (tag === "WeakMap" || tag === "WeakSet") return [tag, []];
  if (kind === "opaque") {
    throw new TypeError(
      `Cannot snapshot a ${tag} in a browser: its state is hidden. Read it first.`,
    );
  }
  if (tag === "Object" || !(tag in globalThis)) return ["Object", []];
}

/** Serializes a value as JSON data. `seen` numbers the objects, for cycles. */
export function pack(value: unknown, seen = new Map<unknown, number>()): Packed {
  if (value === null || typeof value === "boolean" || typeof value === "string") return value;
  if (typeof value === "symbol") return ["symbol", value.description];
  if (Object(value) !== value) return [typeof value, Object.is(value, -0) ? "-0" : String(value)];
  if (seen.has(value)) return ["seen", String(seen.get(value))];

  const object = value as Fields;
  const own = object[INSPECT];
  if (typeof own === "function") return ["text", String(own.call(object, formatForSnapshot, {}))];
  if (isNode(object) && object.outerHTML) return ["text", String(object.outerHTML)];
  const contents = contentsOf(object);
  if (!contents) return ["text", formatForSnapshot(object, Infinity)];

  const id = seen.set(value, seen.size).size - 1;
  const [base, data] = contents;
  const prototype = Object.getPrototypeOf(value);
  const packed: PackedObject = {
    id,
    base,
    data: data.map((item) => pack(item, seen)),
    className: prototype && String(prototype.constructor?.name ?? ""),
    properties: [],
  };
  const isIndexed = base === "String" || ArrayBuffer.isView(value);
  for (const key of Reflect.ownKeys(object)) {
    const { enumerable, get, set, value } = Object.getOwnPropertyDescriptor(object, key)!;
    const isShown = enumerable || (base === "Error" && (key === "cause" || key === "errors"));
    if (!isShown || (isIndexed && /^\d+$/.test(String(key)))) continue;
    const accessor: Packed = ["accessor", `${get ? "get" : ""} ${set ? "set" : ""}`];
    packed.properties.push([pack(key), get ?? set ? accessor : pack(value, seen), enumerable!]);
  }
  return packed;
}
