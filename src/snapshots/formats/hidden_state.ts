// State that neither Deno's printer nor Jest's would show, so that its snapshot would match anything.

import { Array, JSON, Object, Promise, Set, Symbol, WeakMap } from "../../runtime/globals.ts";
import {
  classNameOf,
  type Fields,
  gettersOf,
  isNode,
  isObject,
  isPlain,
  keysOf,
  kindOf,
  membersOf,
  scalarOf,
  tagOf,
} from "../../values/kinds.ts";
import { platformClassOf, readQuietly } from "../../values/platform.ts";

/**
 * How much hidden state a text shows. New texts show `"all"`. An older text still matches if it
 * shows what is `"required"`: it may lack a class's private state, but not what a DOM object holds.
 */
export type Detail = "all" | "required";

const LISTS = /^(NodeList|RadioNodeList|HTML\w*Collection|DOMTokenList|FileList|FormData)$/;
/** Getters that differ from run to run, or only repeat what the others say. */
const NOISE = /^(timeStamp|lastModified|view|srcElement|returnValue|cancelBubble|on[a-z]+)$/;
/** A getter such as `vector.negated` makes instances without end. */
const MAX_MADE_DEPTH = 2;

/** The state of one printing. */
export class Revealing {
  /** How many getters that make a new object on each read lead to an object. */
  readonly madeDepths: WeakMap<object, number> = new WeakMap();
  /** Whether the text has anything that is not `"required"`. */
  hasOptional = false;

  constructor(readonly detail: Detail) {}
}

/** Whether a value is the window of a DOM, from which everything else can be reached. */
export function isWindow(value: Fields): boolean {
  return tagOf(value) === "Window" && "document" in value;
}

/** Whether nothing that a value holds can be read without using it up. */
export function isUnreadable(value: Fields): boolean {
  const names = /^(Weak(Map|Set)|(Async)?Generator|(Array|String|RegExp String) Iterator)$/;
  return names.test(tagOf(value)) || tagOf(value) === "Iterator Helper" || isWindow(value);
}

/** An object or array of the same class name that holds a value's hidden state, if it has any. */
export function reveal(value: Fields, revealing: Revealing): object | undefined {
  if (isPlain(value)) return;
  const name = classNameOf(value);
  let state: object | undefined;
  try {
    state = platformState(value, name, revealing);
    if (!state && revealing.detail === "all") {
      state = privateState(value, name, revealing);
      if (state) revealing.hasOptional = true;
    }
  } catch {
    // It only has the name or the prototype of such a class, as a mock does.
  }
  if (!state) return;
  const { prototype } = Object.defineProperty(
    Array.isArray(state) ? class extends Array {} : class {},
    "name",
    { value: name },
  );
  return Object.setPrototypeOf(state, prototype);
}

function platformState(value: Fields, name: string, revealing: Revealing): object | undefined {
  const tag = tagOf(value);
  if (tag === "WeakRef") return { target: (value as unknown as WeakRef<object>).deref() };
  if (tag.startsWith("Intl.") && "resolvedOptions" in value) {
    return JSON.parse(scalarOf(value) as string);
  }
  // An application may have a class of the same name.
  const isList = LISTS.test(name) && typeof (value.item ?? value.getAll) === "function" &&
    Object.keys(value).every((key) => /^\d+$/.test(key));
  if (isList) return [...value as never];
  if (tag === "Location") return { href: value.href };
  if (name === "DOMStringMap") return { ...value };
  if (name === "NamedNodeMap") {
    return Object.fromEntries([...value as never].map(({ name, value }) => [name, value]));
  }
  if (/^CSS(StyleDeclaration|StyleProperties|2Properties)$/.test(name)) {
    return { cssText: value.cssText };
  }
  if (tag === "Storage") return Object.fromEntries(Object.entries(value));
  if (tag === "DOMException") return { name: value.name, message: value.message };
  const isEvent = typeof value.composedPath === "function" && "bubbles" in value;
  const platform = platformClassOf(value);
  // An application's subclass of `EventTarget` has no getters of the platform's.
  if (!isEvent && !platform?.getters.length) return;
  if (!isEvent && keysOf(value).some((key) => typeof key === "symbol")) return;
  const keys = [...new Set([...Object.keys(value), ...ownClassGetters(value)])];
  return readSteadily(
    value,
    keys.filter((key) => !NOISE.test(key) && !/^[A-Z_]+$/.test(key)),
    revealing,
  );
}

function privateState(value: Fields, name: string, revealing: Revealing): object | undefined {
  if (name === "Headers" && Symbol.iterator in value) return Object.fromEntries(value as never);
  const kind = kindOf(value);
  if ((kind !== "object" && kind !== "iterable") || isNode(value)) return;
  if (typeof value.next === "function" && kind === "iterable") return;
  if (platformClassOf(value)?.getters.length) return;
  if (keysOf(value).length > 0) return;
  // With no size, it may be infinite.
  if (kind === "iterable" && typeof (value.size ?? value.length) === "number") {
    return [...value as never];
  }
  const getters = ownClassGetters(value);
  if (getters.length > 0) return readSteadily(value, getters, revealing);
  if (typeof value.toJSON !== "function") return;
  const json = value.toJSON();
  return isObject(json) && isPlain(json) ? { ...json } : { toJSON: json };
}

/** An object of another realm, as jsdom's are, seems to have `__proto__` from its class. */
function ownClassGetters(value: Fields): string[] {
  return gettersOf(value, false).filter((key) => key !== "__proto__");
}

/** Reads properties, and leaves out those that throw or that change on every read. */
export function readSteadily(
  value: Fields,
  keys: PropertyKey[],
  { madeDepths }: Revealing,
): object | undefined {
  const depth = madeDepths.get(value) ?? 0;
  if (depth >= MAX_MADE_DEPTH) return;
  const members = membersOf(value);
  const entries = keys.flatMap((key) => {
    try {
      const first = readQuietly(value, key);
      if (!members.get(key)?.get) return [[key, first]];
      if (first instanceof Promise) first.catch(() => {});
      const second = readQuietly(value, key);
      if (second instanceof Promise) second.catch(() => {});
      if (Object.is(first, second)) return [[key, first]];
      if (!isObject(first)) return [];
      markMade(first, depth + 1, madeDepths);
      return [[key, first]];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(entries);
}

/** A getter may wrap what it makes in an array or a literal. */
function markMade(value: Fields, depth: number, madeDepths: WeakMap<object, number>): void {
  if (madeDepths.has(value)) return;
  madeDepths.set(value, depth);
  if (!isPlain(value) && !Array.isArray(value)) return;
  for (const { value: inner } of Object.values(Object.getOwnPropertyDescriptors(value))) {
    if (isObject(inner)) markMade(inner, depth, madeDepths);
  }
}
