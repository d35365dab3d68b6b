// Deserializes a value that a page has packed, so that Deno prints it as it would the original.

import { inspectWithoutFrames, Verbatim } from "../../snapshots/formats/deno_format.ts";
import type { Packed, PackedObject } from "../protocol.ts";

const CONSTRUCTED = /^(Array|Date|RegExp|URL|URLSearchParams|WeakMap|WeakSet|Map|Set|Object)$/;
const TYPED_ARRAY = /^(Big)?(Int|Uint|Float)\d+(Clamped)?Array$/;

const FUNCTIONS: Record<string, () => object> = {
  Function: () => () => {},
  AsyncFunction: () => async () => {},
  GeneratorFunction: () => function* () {},
  AsyncGeneratorFunction: () => async function* () {},
};

function named<T extends object>(fn: T, name: unknown): T {
  return Object.defineProperty(fn, "name", { value: name });
}

function create(base: string, data: unknown[]): object {
  const [first, second] = data;
  if (base === "class") {
    const Parent = named(class {}, second);
    return named(second ? class extends Parent {} : class {}, first);
  }
  if (Object.hasOwn(FUNCTIONS, base)) return named(FUNCTIONS[base]!(), first);
  if (base === "Error") {
    const stack = `${first}${second ? `: ${second}` : ""}\n    at page:1:1`;
    const error = Object.defineProperty(new Error(String(second)), "stack", { value: stack });
    return Object.defineProperty(error, "name", { value: first, configurable: true });
  }
  if (base === "ArrayBuffer") return Uint8Array.from(data as number[]).buffer;
  if (TYPED_ARRAY.test(base)) return Reflect.get(globalThis, base).from(data);
  return CONSTRUCTED.test(base) ? new (Reflect.get(globalThis, base))(...data) : Object(first);
}

function unpackObject(packed: PackedObject, seen: Map<number, object>): object {
  const { id, base, className, properties } = packed;
  const unpackData = (): unknown[] => packed.data.map((item) => unpack(item, seen));
  // What a collection holds may refer to the collection.
  const object = create(base, base === "Map" || base === "Set" ? [] : unpackData());
  seen.set(id, object);
  if (object instanceof Set) unpackData().forEach((item) => object.add(item));
  if (object instanceof Map) {
    unpackData().forEach((item, i, data) => i % 2 === 1 && object.set(data[i - 1], item));
  }
  for (const [key, value, enumerable] of properties) {
    const accessors = Array.isArray(value) && value[0] === "accessor" ? value[1]! : undefined;
    const stub = (word: string): (() => void) | undefined =>
      accessors!.includes(word) ? () => {} : undefined;
    Object.defineProperty(object, unpack(key, seen) as PropertyKey, {
      enumerable,
      ...accessors ? { get: stub("get"), set: stub("set") } : { value: unpack(value, seen) },
    });
  }
  if (className === null) return Object.setPrototypeOf(object, null);
  if (typeof object === "function" || className === object.constructor?.name) return object;
  const { prototype } = named(
    class extends Object.getPrototypeOf(object).constructor {},
    className,
  );
  return Object.setPrototypeOf(object, prototype);
}

function unpack(packed: Packed, seen: Map<number, object>): unknown {
  if (typeof packed !== "object" || packed === null) return packed;
  if (!Array.isArray(packed)) return unpackObject(packed, seen);
  const [type, data] = packed;
  if (type === "number") return Number(data);
  if (type === "bigint") return BigInt(data!);
  if (type === "symbol") return Symbol(data ?? undefined);
  if (type === "text") return new Verbatim(data!);
  if (type === "seen") return seen.get(Number(data));
}

/** The text of a snapshot file's entry for the value. */
export function printPacked(packed: Packed): string {
  return inspectWithoutFrames(unpack(packed, new Map()));
}
