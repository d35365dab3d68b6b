// A branch records only the calls that it answers, so it can say nothing about other arguments.

import { createMock } from "../../doubles/functions/mock_function.ts";
import { branchOf } from "../../doubles/functions/mock_members.ts";
import type { MockFunction } from "../../doubles/functions/types.ts";
import { Array, Set } from "../../runtime/globals.ts";
import { Asymmetric } from "../../values/asymmetric.ts";
import { argumentsMatch, equals } from "../../values/equal.ts";
import { type Fields, isMatcher, isObject, isPlain, keysOf, nameOf } from "../../values/kinds.ts";

/** The mock whose calls decide a check of these arguments. */
export function mockToAsk(mock: MockFunction, args: unknown[], isNot: boolean): MockFunction {
  const branch = branchOf(mock);
  if (!branch || mock.mock.calls.some((call) => argumentsMatch(call, args))) return mock;
  const couldRecord = branch.wasGivenAnswer && args.length === branch.args.length &&
    overlap(branch.args, args);
  // If the overlap is unknown, use the mock whose calls could fail the check.
  return (couldRecord ?? !isNot) ? mock : createMock(branch.engine);
}

/** Whether some value matches both patterns, or `undefined` if that cannot be told. */
function overlap(a: unknown, b: unknown): boolean | undefined {
  const [x, y] = [a, b].map((each) => isCalled(each, "objectContaining") ? each.args[0] : each);
  if (isRecord(x) && isRecord(y) && Array.isArray(x) === Array.isArray(y)) {
    if (x === a && y === b && equals(a, b)) return true;
    if (Array.isArray(x) && x.length !== y.length) return false;
    const keys = [...new Set([...keysOf(x), ...keysOf(y)])]
      .filter((key) => (x === a || key in x) && (y === b || key in y));
    const verdicts = keys.map((key) => overlap(x[key], y[key]));
    return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
  }
  if (!isMatcher(a) || !isMatcher(b)) return equals(a, b);
  if (a === b || isCalled(a, "anything") || isCalled(b, "anything")) return true;
  const [first, second] = [typeMatchedBy(a), typeMatchedBy(b)];
  if (!first || !second) return;
  if (first !== second) {
    return [first, second].some((type) => PRIMITIVE.test(type)) ? false : undefined;
  }
  // One string or array can contain both samples, whereas two regular expressions may conflict.
  const isOpen = (each: unknown): boolean => /Containing$/.test((each as Asymmetric).name);
  const [p, q] = [a, b] as unknown as [Asymmetric, Asymmetric];
  if (p.name === "any" || q.name === "any" || (isOpen(p) && isOpen(q))) return true;
  if (p.name === q.name && equals(p.args, q.args)) return true;
}

const PRIMITIVE = /^(string|number|boolean|bigint|symbol)$/;

function isRecord(value: unknown): value is Fields {
  return isObject(value) && !isMatcher(value) && (Array.isArray(value) || isPlain(value));
}

function isCalled(value: unknown, name: string): value is Asymmetric {
  return value instanceof Asymmetric && value.name === name && !value.isNot;
}

function typeMatchedBy(matcher: unknown): string | undefined {
  if (!(matcher instanceof Asymmetric) || matcher.isNot) return;
  if (matcher.name === "any") return nameOf(matcher.args[0] as () => void).toLowerCase();
  if (matcher.name === "closeTo") return "number";
  return /^(string|array|object)(?:Containing|Matching|Of)$/.exec(matcher.name)?.[1];
}
