// The text of an entry in a snapshot file: what Deno would store, without stack frames.

import { denoCore, denoInspect } from "../../runtime/deno_core.ts";
import {
  Error,
  live,
  Map,
  Object,
  Promise,
  Reflect,
  RegExp,
  Set,
  String,
} from "../../runtime/globals.ts";
import { v8Frame } from "../../runtime/stack.ts";
import {
  type Fields,
  isMatcher,
  isNode,
  isObject,
  isReference,
  keysOf,
  kindOf,
} from "../../values/kinds.ts";
import { platformClassOf } from "../../values/platform.ts";
import { inspectDom } from "./dom_inspection.ts";
import { isWindow, readSteadily, reveal, type Revealing } from "./hidden_state.ts";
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
/** A frame, or Deno's summary of several, with what may follow an error inside another value. */
const FRAME = new RegExp(
  String.raw`\n +(?:${v8Frame(".*")}|\.{3} \d+ lines? matching .* \.{3})(?=,?$| \{$| => )`,
  "gm",
);
const FULFILLED = 1;
const INSPECT = Symbol.for("Deno.customInspect");
const OWN_PRINTERS = [INSPECT, Symbol.for("Deno.privateCustomInspect")];
OWN_PRINTERS.push(Symbol.for("nodejs.util.inspect.custom") as typeof INSPECT);

/** Prints a value that has been through `withStandIns`. */
export function inspectWithoutFrames(value: unknown): string {
  return inspectAroundFrames(value).join("");
}

/** The same text, split where the frames of each error stood. */
export function inspectAroundFrames(value: unknown): string[] {
  const text = denoInspect!(value, OPTIONS).replaceAll("\r", "\\r");
  if (text.search(FRAME) < 0) return [text];
  // With the line breaks of strings escaped, only the frames of errors start a line.
  const escaped = denoInspect!(value, { ...OPTIONS, escapeSequences: true });
  const frames = new Set(escaped.match(FRAME));
  const parts: string[] = [];
  let end = 0;
  for (const { 0: frame, index } of text.matchAll(FRAME)) {
    if (!frames.has(frame)) continue;
    if (index > end) parts.push(text.slice(end, index));
    end = index + frame.length;
  }
  return [...parts, text.slice(end)];
}

/** Whether a text consists of these parts, with any frames between them. */
export function fitsAroundFrames(text: string, parts: string[]): boolean {
  const frame = new RegExp(FRAME, "my");
  let at = 0;
  for (const [i, part] of parts.entries()) {
    for (frame.lastIndex = at; i > 0 && frame.test(text);) at = frame.lastIndex;
    if (!text.startsWith(part, at)) return false;
    at += part.length;
  }
  return at === text.length;
}

/** A placeholder that Deno prints as exactly this text. */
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

/**
 * The value, or if it holds mocks, nodes, hidden state or what a serializer prints, a copy with
 * stand-ins for those.
 * @param print Gives the text of what a serializer or Jest's format prints.
 * @param keepsDoubles Whether mocks and asymmetric matchers are left for Deno to print.
 */
export function withStandIns(
  root: unknown,
  print: (value: unknown) => string,
  revealing: Revealing,
  keepsDoubles = false,
): unknown {
  const copies = new Map<unknown, unknown>();
  let isChanged = false;

  const visit = (value: unknown): unknown => {
    if (copies.has(value)) return copies.get(value);
    const isSerialized = (isObject(value) && isNode(value)) ||
      serializers.some((each) => each.test(value));
    if (isSerialized || (!keepsDoubles && isMatcher(value))) {
      isChanged = true;
      return new Verbatim(print(value));
    }
    const isFunction = isReference(value) && typeof value === "function";
    if (!keepsDoubles && isFunction && (value as Fields)._isMockFunction) {
      const { mock, getMockName } = value as Fields;
      const standIn = new MockFunction();
      isChanged = true;
      copies.set(value, standIn);
      standIn.name = (getMockName as () => string).call(value);
      standIn.calls = visit((mock as Fields).calls);
      return standIn;
    }
    if (!isObject(value) || hasOwnPrinter(value)) return value;
    if (isWindow(value)) {
      isChanged = true;
      return new Verbatim("[Window]");
    }
    // A page has a printer of its own for the platform's objects.
    const isPageObject = !denoInspect && platformClassOf(value)?.getters.length;
    if (isPageObject && kindOf(value) !== "error") return value;
    const state = isPageObject ? undefined : reveal(value, revealing) as Fields | undefined;
    if (state) {
      isChanged = true;
      copies.set(value, state);
      for (const key of keysOf(state)) state[key] = visit(state[key]);
      return state;
    }
    if (value instanceof Promise) {
      const [status, result] = denoCore?.getPromiseDetails?.(value) ?? [];
      if (status !== FULFILLED || !isObject(result) || keysOf(value).length > 0) return value;
      copies.set(value, value);
      const shown = Promise.resolve(visit(result));
      return copies.set(value, shown).get(value);
    }
    const kind = kindOf(value);
    const copy = emptyOf(kind, value);
    if (!copy) return value;
    // Deno prints a proxy's target, whatever its traps answer.
    if (denoCore && Reflect.get(denoCore, "isProxy")?.(value)) {
      if (denoInspect!(value, { depth: 0 }).endsWith("{}")) isChanged = true;
    }
    copies.set(value, copy);
    if (copy instanceof Map) {
      Map.prototype.forEach.call(value, (x, k) => copy.set(visit(k), visit(x)));
    }
    if (copy instanceof Set) Set.prototype.forEach.call(value, (x) => copy.add(visit(x)));
    // Deno prints a getter as [Getter], so an object of nothing else would match anything.
    const readsGetters = revealing.detail === "all" && kind === "object" &&
      keysOf(value).every((key) => Object.getOwnPropertyDescriptor(value, key)?.get);
    for (const key of Reflect.ownKeys(value)) {
      const property = Object.getOwnPropertyDescriptor(value, key)!;
      if (kind === "error" && key === "stack") {
        Object.defineProperty(copy, key, { value: value.stack });
        continue;
      }
      if (property.get && property.enumerable && readsGetters) {
        const { [key]: read } = readSteadily(value, [key], revealing) as Fields ?? {};
        if (read !== undefined) {
          isChanged = revealing.hasOptional = true;
          Object.defineProperty(copy, key, { value: visit(read), enumerable: true });
          continue;
        }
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

function hasOwnPrinter(value: Fields): boolean {
  return OWN_PRINTERS.some((key) => typeof value[key] === "function" && value[key] !== inspectDom);
}

function emptyOf(kind: string, value: object): object | undefined {
  if (kind === "array") return [];
  if (kind === "map") return new Map();
  if (kind === "set") return new Set();
  if (kind === "error" && !(value instanceof live.DOMException)) return new Error();
  if (kind === "object" || (kind === "iterable" && !("next" in value))) return {};
}
