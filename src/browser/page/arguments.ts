// Checks the arguments of `user` and `page`.

import { Error, Object } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { type Fields, isObject, isPlain } from "../../values/kinds.ts";

/** A test of an option's value, and the values that pass it, in words. */
export type Rule = [isRight: (value: unknown) => boolean, expected: string];

/** The error for an argument that is not what it should be. */
export function wrong(what: string, value: unknown, expected: string): Error {
  return new Error(`the ${what} is ${format(value, 80)}. Pass ${expected}.`);
}

/** Throws unless the value is a string. */
export function text(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw wrong(what, value, "a string");
}

/** The rule for one of some strings. */
export function oneOf(...values: string[]): Rule {
  return [
    (value) => values.includes(value as string),
    values.map((each) => `"${each}"`).join(" or "),
  ];
}

/** Throws unless each option has a rule, and meets it. Gives those that are not `undefined`. */
export function readOptions<T>(options: unknown, rules: Record<keyof T & string, Rule>): T {
  const shape = `{ ${Object.keys(rules).join(", ")} }`;
  if (!isObject(options) || !isPlain(options)) throw wrong("options argument", options, shape);
  const entries = Object.entries(options as Fields);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) {
      throw new Error(`there is no option "${name}". Pass ${shape}.`);
    }
    const [isRight, expected] = rules[name as keyof T & string];
    if (value !== undefined && !isRight(value)) throw wrong(`option "${name}"`, value, expected);
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as T;
}
