// Mocks, asymmetric matchers, Immutable's collections and the DOM's, as Jest prints them.

import { engineOf } from "../../doubles/functions/mock_members.ts";
import { Object, RegExp, String } from "../../runtime/globals.ts";
import { Asymmetric } from "../../values/asymmetric.ts";
import { type Fields, hasImmutableMark, isImmutable } from "../../values/kinds.ts";
import { constructorName, type Layout } from "./layout.ts";

const DOM_COLLECTION = /^(HTML\w*Collection|NodeList|NamedNodeMap)$/;

/** Whether `printLibraryValue` prints this value. */
export function isLibraryValue(value: Fields): boolean {
  return value._isMockFunction === true || value instanceof Asymmetric || isImmutable(value) ||
    DOM_COLLECTION.test(constructorName(value));
}

/** Prints a value of one of those kinds. */
export function printLibraryValue(value: Fields, at: Layout): string {
  if (value._isMockFunction === true) return printMock(value, at);
  if (value instanceof Asymmetric) return printMatcher(value, at);
  const inside = at.deeper();
  if (isImmutable(value)) return printImmutable(value, inside);
  const name = constructorName(value);
  if (inside.isTooDeep) return `[${name}]`;
  const label = at.config.min ? "" : `${name} `;
  const members: { name: string; value: string }[] = [...value as never];
  if (name !== "NamedNodeMap") return `${label}[${inside.items(members)}]`;
  return label + inside.fields(Object.fromEntries(members.map(({ name, value }) => [name, value])));
}

function printMock(mock: Fields, at: Layout): string {
  const engine = engineOf(mock);
  const title = (): string => (mock.getMockName as () => string)();
  const name = at.config.mockName?.(title()) ?? (engine ? engine.name : title());
  const { calls, results } = mock.mock as { calls: unknown[]; results: unknown[] };
  const label = name && !/^(jest|vi)\.fn\(\)$/.test(name) ? ` ${name}` : "";
  return `[MockFunction${label}]${calls.length > 0 ? ` ${at.fields({ calls, results })}` : ""}`;
}

function printImmutable(value: Fields, inside: Layout): string {
  const has = (mark: string): boolean => hasImmutableMark(value, mark);
  const type = ["Map", "List", "Set", "Stack", "Seq"].find((name) => has(name.toUpperCase()));
  const order = has("ORDERED") && (type === "Map" || type === "Set") ? "Ordered" : "";
  const label = `Immutable.${order}${type ?? (value._name || "Record")}`;
  if (inside.isTooDeep) return `[${label}]`;
  const isKeyed = !type || has("KEYED");
  // A lazy sequence may be infinite.
  if (type === "Seq" && !(value._iter || value._object || value._array || value._collection)) {
    return `${label} ${isKeyed ? "{…}" : "[…]"}`;
  }
  return isKeyed
    ? `${label} ${inside.pairs(value as never, ": ")}`
    : `${label} [${inside.items([...value as never])}]`;
}

function printMatcher({ name, args, isNot }: Asymmetric, at: Layout): string {
  const [sample, digits = 2] = args;
  const not = isNot ? "Not" : "";
  if (name === "any") return `Any<${(sample as { name: string }).name}>`;
  if (name === "anything") return "Anything";
  if (name === "closeTo") {
    return `Number${not}CloseTo ${sample} (${digits} digit${digits === 1 ? "" : "s"})`;
  }
  const [, type, verb] = /^(array|object|string)(Containing|Matching)$/.exec(name) ?? [];
  if (!type && name !== "arrayOf") {
    return `${isNot ? "not." : ""}${name}<${args.map(String).join(", ")}>`;
  }
  const label = type ? `${type[0]!.toUpperCase()}${type.slice(1)}${not}${verb}` : `${not}ArrayOf`;
  if (type === "string") {
    return `${label} ${at.print(verb === "Matching" ? new RegExp(sample as string) : sample)}`;
  }
  const inside = at.deeper();
  if (inside.isTooDeep) return `[${label}]`;
  if (type === "array") return `${label} [${inside.items(sample as unknown[])}]`;
  return `${label} ${type ? inside.fields(sample as Fields) : inside.print(sample)}`;
}
