// The `this.utils` of a custom matcher: what Jest gives there, with Rhum's printing and diffs.

import { bold, dim, green, inverse, red } from "@std/fmt/colors";
import { Array, Math, Symbol } from "../../runtime/globals.ts";
import { equals, firstDifference } from "../../values/equal.ts";
import { format, plural } from "../../values/format.ts";
import { isObject, kindOf, tagOf } from "../../values/kinds.ts";
import { demandCount, demandNothing, demandNumber, describeDifference } from "../verdict.ts";

type Paint = (text: string) => string;

/** What `matcherHint` can add to a heading. */
export interface HintOptions {
  isNot?: boolean;
  promise?: string;
  comment?: string;
  isDirectExpectCall?: boolean;
  secondArgument?: string;
  expectedColor?: Paint;
  receivedColor?: Paint;
  secondArgumentColor?: Paint;
}

/** Help with messages and arguments, under Jest's names. */
export interface MatcherUtils {
  EXPECTED_COLOR(text: unknown): string;
  RECEIVED_COLOR(text: unknown): string;
  INVERTED_COLOR(text: unknown): string;
  BOLD_WEIGHT(text: unknown): string;
  DIM_COLOR(text: unknown): string;
  SUGGEST_TO_CONTAIN_EQUAL: string;
  stringify(value: unknown): string;
  printReceived(value: unknown): string;
  printExpected(value: unknown): string;
  printWithType<T>(name: string, value: T, print: (value: T) => string): string;
  highlightTrailingWhitespace(text: string): string;
  pluralize(word: string, count: number): string;
  getLabelPrinter(...labels: string[]): (label: string) => string;
  matcherHint(name: string, received?: string, expected?: string, options?: HintOptions): string;
  matcherErrorMessage(hint: string, generic: string, specific?: string): string;
  diff(expected: unknown, received: unknown, options?: object): string;
  printDiffOrStringify(
    expected: unknown,
    received: unknown,
    expectedLabel?: string,
    receivedLabel?: string,
    expand?: boolean,
  ): string;
  ensureNoExpected(expected: unknown, name?: string, options?: HintOptions): void;
  ensureActualIsNumber(actual: unknown, name?: string, options?: HintOptions): void;
  ensureExpectedIsNumber(expected: unknown, name?: string, options?: HintOptions): void;
  ensureNumbers(actual: unknown, expected: unknown, name?: string, options?: HintOptions): void;
  ensureExpectedIsNonNegativeInteger(expected: unknown, name?: string, options?: HintOptions): void;
  /** An equality tester for sets, maps and other iterables. */
  iterableEquality(a: unknown, b: unknown): boolean | undefined;
  /** An equality tester that lets `a` have more properties than `b`. */
  subsetEquality(a: unknown, b: unknown): boolean | undefined;
}

const painter = (paint: Paint) => (...parts: unknown[]): string => paint(parts.join(" "));

function typeName(value: unknown): string {
  if (!isObject(value)) return typeof value;
  return /^(Array|RegExp|Map|Set|Date)$/.exec(tagOf(value))?.[0].toLowerCase() ?? "object";
}

function isCollection(value: unknown): boolean {
  return isObject(value) && Symbol.iterator in value && !Array.isArray(value);
}

/** The utilities. */
export const utils: MatcherUtils = {
  EXPECTED_COLOR: painter(green),
  RECEIVED_COLOR: painter(red),
  INVERTED_COLOR: painter(inverse),
  BOLD_WEIGHT: painter(bold),
  DIM_COLOR: painter(dim),
  SUGGEST_TO_CONTAIN_EQUAL: "An item is equal to it, but not the same. Use toContainEqual().",
  stringify: (value) => format(value),
  printReceived: (value) => red(format(value)),
  printExpected: (value) => green(format(value)),
  printWithType: (name, value, print) =>
    (value === null || value === undefined ? "" : `${name} has type:  ${typeName(value)}\n`) +
    `${name} has value: ${print(value)}`,
  highlightTrailingWhitespace: (text) => text.replace(/(?<![^\S\n])[^\S\n]+$/gm, inverse),
  pluralize: (word, count) => plural(count, word),
  getLabelPrinter(...labels: string[]): (label: string) => string {
    const width = Math.max(...labels.map(({ length }) => length)) + 2;
    return (label) => `${label}:`.padEnd(width);
  },
  matcherHint(name, received = "received", expected = "expected", options = {}): string {
    const { promise, isNot, comment, secondArgument, isDirectExpectCall } = options;
    const { receivedColor = red, expectedColor = green, secondArgumentColor = green } = options;
    const subject = isDirectExpectCall || received === "" ? "" : `(${receivedColor(received)})`;
    const chain = `${promise ? `.${promise}` : ""}${isNot ? ".not" : ""}`;
    const second = secondArgument ? `, ${secondArgumentColor(secondArgument)}` : "";
    const args = expected === "" ? "" : expectedColor(expected) + second;
    const dot = name.includes(".") ? "" : ".";
    return `expect${subject}${chain}${dot}${name}(${args})${comment ? ` // ${comment}` : ""}`;
  },
  matcherErrorMessage: (hint, generic, specific) =>
    `${hint}\n\n${bold("Matcher error")}: ${generic}${specific ? `\n\n${specific}` : ""}`,
  diff(expected: unknown, received: unknown): string {
    const trail = firstDifference(received, expected, "strict");
    return trail ? describeDifference(trail, "strict") : "";
  },
  printDiffOrStringify(expected, received, wanted = "Expected", got = "Received"): string {
    const label = utils.getLabelPrinter(wanted, got);
    return (isObject(expected) && isObject(received) && utils.diff(expected, received)) ||
      `${label(wanted)}${utils.printExpected(expected)}\n${label(got)}${
        utils.printReceived(received)
      }`;
  },
  ensureNoExpected: (expected) => demandNothing(expected),
  ensureActualIsNumber: (actual) => demandNumber("received value", actual),
  ensureExpectedIsNumber: (expected) => demandNumber("expected value", expected),
  ensureNumbers(actual: unknown, expected: unknown): void {
    demandNumber("received value", actual);
    demandNumber("expected value", expected);
  },
  ensureExpectedIsNonNegativeInteger: (expected) => demandCount(expected as number),
  iterableEquality: (a, b) => isCollection(a) && isCollection(b) ? equals(a, b) : undefined,
  subsetEquality: (a, b) =>
    isObject(b) && kindOf(b) === "object" ? equals(a, b, "subset") : undefined,
};
