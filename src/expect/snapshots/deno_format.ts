// The text of an entry in a snapshot file: what Deno would store, less what cannot be right twice.

import { denoInspect } from "../../values/deno_core.ts";
import {
  type Fields,
  isMatcher,
  isNode,
  isObject,
  isReference,
  kindOf,
} from "../../values/kinds.ts";
import { printAsJest } from "./jest_format.ts";
import { serializers } from "./serializers.ts";

const OPTIONS = {
  depth: Infinity,
  sorted: true,
  trailingComma: true,
  compact: false,
  iterableLimit: Infinity,
  strAbbreviateSize: Infinity,
  breakLength: Infinity,
  escapeSequences: false,
};
const FRAME =
  /\n +(?:at (?:.*(?::\d+:\d+|<anonymous>|native|index \d+)\)?)|\.{3} \d+ lines? matching .* \.{3})(?=,?$| \{$| => )/gm;
const INSPECT = Symbol.for("Deno.customInspect");
const OWN_PRINTERS = [INSPECT, Symbol.for("Deno.privateCustomInspect")];
OWN_PRINTERS.push(Symbol.for("nodejs.util.inspect.custom") as typeof INSPECT);

/** Prints a value for a snapshot file. */
export function printAsDeno(value: unknown): string {
  return inspectWithoutFrames(withStandIns(value));
}

/** Prints a value that already has its stand-ins. */
export function inspectWithoutFrames(value: unknown): string {
  const text = denoInspect!(value, OPTIONS).replaceAll("\r", "\\r");
  if (text.search(FRAME) < 0) return text;
  // With the line breaks of strings escaped, only the frames of errors start a line.
  const escaped = denoInspect!(value, { ...OPTIONS, escapeSequences: true });
  const frames = new Set(escaped.match(FRAME));
  return text.replace(FRAME, (frame) => frames.has(frame) ? "" : frame);
}

/** Prints as just this text. */
export class Verbatim {
  constructor(readonly text: string) {}

  [INSPECT](): string {
    return this.text;
  }
}

class MockFunction {
  name = "";
  calls: unknown;
}

/** The value, or if it holds mocks or what a serializer prints, a copy with stand-ins for those. */
export function withStandIns(root: unknown): unknown {
  const copies = new Map<unknown, unknown>();
  let isChanged = false;

  const visit = (value: unknown): unknown => {
    if (copies.has(value)) return copies.get(value);
    const isPageNode = !denoInspect && isObject(value) && isNode(value);
    if (isPageNode || serializers.some((each) => each.test(value)) || isMatcher(value)) {
      isChanged = true;
      return new Verbatim(printAsJest(value));
    }
    if (isReference(value) && typeof value === "function" && (value as Fields)._isMockFunction) {
      const { mock, getMockName } = value as Fields;
      const standIn = new MockFunction();
      isChanged = true;
      copies.set(value, standIn);
      standIn.name = (getMockName as () => string).call(value);
      standIn.calls = visit((mock as Fields).calls);
      return standIn;
    }
    if (!isObject(value) || OWN_PRINTERS.some((key) => key in value)) return value;
    const kind = kindOf(value);
    const copy = emptyOf(kind, value);
    if (!copy) return value;
    copies.set(value, copy);
    if (copy instanceof Map) {
      Map.prototype.forEach.call(value, (x, k) => copy.set(visit(k), visit(x)));
    }
    if (copy instanceof Set) Set.prototype.forEach.call(value, (x) => copy.add(visit(x)));
    for (const key of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key)!;
      if (kind === "error" && key === "stack") {
        Object.defineProperty(copy, key, { value: value.stack });
        continue;
      }
      const isShown = property.enumerable || kind === "error";
      if ("value" in property && isShown) property.value = visit(property.value);
      Reflect.defineProperty(copy, key, property);
    }
    return Object.setPrototypeOf(copy, Object.getPrototypeOf(value));
  };
  const copy = visit(root);
  return isChanged ? copy : root;
}

function emptyOf(kind: string, value: object): object | undefined {
  if (kind === "array") return [];
  if (kind === "map") return new Map();
  if (kind === "set") return new Set();
  if (kind === "error" && !(value instanceof DOMException)) return new Error();
  if (kind === "object" || (kind === "iterable" && !("next" in value))) return {};
}
