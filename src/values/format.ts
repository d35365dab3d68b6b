import { Array, JSON, Map, Math, Number, Object, Set, String, Symbol } from "../runtime/globals.ts";
import {
  classNameOf,
  type Fields,
  gettersOf,
  isImmutable,
  isMatcher,
  isNode,
  isPlain,
  itemsOf,
  keysOf,
  type Kind,
  kindOf,
  nameOf,
  scalarOf,
  tagOf,
} from "./kinds.ts";
import { platformClassOf, readQuietly } from "./platform.ts";

const MAX_DEPTH = 6;

interface Printer {
  /** Characters left. Once they are spent, each open bracket ends in an ellipsis. */
  room: number;
  readonly parents: object[];
  readonly isForName?: boolean;
  /** The text is kept in a snapshot file, as a key or a value. */
  readonly isStored?: boolean;
}

/** Prints a value on one line of roughly `room` characters at most. It never throws. */
export function format(value: unknown, room = 400): string {
  return print(() => value, { room, parents: [] });
}

/** As `format`, for a test's name. That is part of a snapshot's key, so this must never change. */
export function formatForName(value: unknown, room: number): string {
  return print(() => value, { room, parents: [], isForName: true, isStored: true });
}

/** As `format`, for a snapshot that a page takes. This must never change either. */
export function formatForSnapshot(value: unknown, room = 400): string {
  return print(() => value, { room, parents: [], isStored: true });
}

/** Prints a call's arguments, in round brackets. */
export function formatArguments(args: ArrayLike<unknown>): string {
  return `(${format(Array.from(args), 300).slice(1, -1)})`;
}

/** Prints a property's key as it would stand in an object literal. */
export function formatKey(key: PropertyKey): string {
  if (typeof key === "symbol") return `[${clip(String(key), 80)}]`;
  return /^([A-Za-z_$][\w$]{0,80}|\d{1,15})$/.test(String(key)) ? String(key) : format(key, 80);
}

/** Prints "1 call" or "2 calls". */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function clip(text: string, room: number): string {
  return text.length > room ? `${text.slice(0, room)}…` : text;
}

function print(read: () => unknown, printer: Printer): string {
  const { room, parents } = printer;
  const depth = parents.length;
  let text: string;
  try {
    text = printValue(read(), printer);
  } catch {
    text = "[unreadable]";
  }
  parents.length = depth;
  printer.room = room - text.length;
  return text;
}

function printValue(value: unknown, printer: Printer): string {
  const room = Math.max(printer.room, 20);
  if (typeof value === "string") return JSON.stringify(clip(value, room));
  if (typeof value === "bigint") return `${clip(String(value), room)}n`;
  if (typeof value === "function") return `[Function ${clip(nameOf(value), room)}]`;
  if (typeof value !== "object" || value === null) {
    return Object.is(value, -0) ? "-0" : clip(String(value), room);
  }
  if (isMatcher(value)) {
    const { toAsymmetricMatcher } = value as { toAsymmetricMatcher?: () => string };
    return clip(toAsymmetricMatcher?.call(value) ?? String(value), room);
  }
  if (printer.parents.includes(value)) return "[Circular]";

  if (!printer.isForName && isNode(value as Fields)) {
    const { outerHTML, nodeName, nodeValue } = value as Fields;
    const html = outerHTML ?? `[${nodeName}${nodeValue ? ` ${JSON.stringify(nodeValue)}` : ""}]`;
    return clip(String(html).replace(/\s*\n\s*/g, " "), room);
  }

  const kind = kindOf(value);
  const name = isPlain(value) ? "" : clip(classNameOf(value) || tagOf(value), 80);
  if (kind === "opaque") return `[${name}]`;
  if (kind === "scalar") return printScalar(value, room);

  const isList = kind === "array" || kind === "bytes";
  let label = name === "Array" || name === "" ? "" : `${name} `;
  if (kind === "error") label = `${name}(${format((value as Error).message, room)}) `;
  printer.room -= label.length;
  printer.parents.push(value);
  const parts: string[] = [];
  for (const part of partsOf(value as Fields, kind, printer)) {
    const isFull = printer.room <= 0 || printer.parents.length > MAX_DEPTH;
    const before = printer.room;
    const text = isFull ? "…" : part();
    parts.push(text);
    printer.room = before - text.length - 2;
    if (isFull) break;
  }
  if (isList) return `${label}[${parts.join(", ")}]`;
  if (parts.length === 0) return kind === "error" ? label.trimEnd() : `${label}{}`;
  return `${label}{ ${parts.join(", ")} }`;
}

function printScalar(value: object, room: number): string {
  const tag = tagOf(value);
  const scalar = scalarOf(value);
  if (tag === "RegExp") return clip(String(scalar), room);
  if (tag !== "Date") return `${tag}(${format(scalar, room)})`;
  return `Date(${Number.isNaN(scalar) ? "invalid" : (value as Date).toISOString()})`;
}

/** Yields a lazy printer for each part, so that those past the length limit are never read. */
function* partsOf(value: Fields, kind: Kind, printer: Printer): Generator<() => string> {
  const show = (item: unknown): string => print(() => item, printer);
  if (kind === "array" || kind === "bytes") {
    const items = kind === "array" ? value as unknown as unknown[] : itemsOf(value);
    for (let i = 0; i < items.length; i++) {
      yield () => i in items ? print(() => items[i], printer) : "<empty>";
    }
    if (kind === "bytes") return;
  } else if (printer.isForName ? value instanceof Map : kind === "map") {
    for (const [key, item] of value as unknown as Map<unknown, unknown>) {
      yield () => `${show(key)} => ${show(item)}`;
    }
  } else if (Symbol.iterator in value && typeof value.next !== "function") {
    // An iterator is skipped, since printing would consume it.
    for (const item of value as unknown as Iterable<unknown>) yield () => show(item);
  }

  if (!printer.isForName && isImmutable(value)) return;
  let keys = kind === "host" ? [] : keysOf(value);
  if (kind === "array") keys = keys.filter((key) => !/^\d+$/.test(String(key)));
  if (kind === "error") {
    keys = [...new Set([...keys, "cause", "errors"])].filter((key) =>
      key !== "name" && Object.hasOwn(value, key)
    );
  }
  if (kind === "object" || kind === "host") keys.push(...gettersOf(value, keys.length > 0));
  const platform = kind === "object" && !printer.isStored && platformClassOf(value);
  if (platform) {
    const fields = keys.filter((key) => typeof key === "string" && key !== "timeStamp");
    keys = [...new Set([...platform.getters.slice(0, 1), ...fields, ...platform.getters])];
  }
  for (const key of keys) {
    yield () => `${formatKey(key)}: ${print(() => readQuietly(value, key), printer)}`;
  }
}
