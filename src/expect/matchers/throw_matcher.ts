import { expectThrown } from "../../runtime/case_exits.ts";
import { Error, String } from "../../runtime/globals.ts";
import { equals } from "../../values/equal.ts";
import { format } from "../../values/format.ts";
import {
  type Fields,
  isError,
  isMatcher,
  isObject,
  isRegExp,
  isThenable,
  keysOf,
  kindOf,
  nameOf,
} from "../../values/kinds.ts";
import { type Chain, demand, type Verdict } from "../verdict.ts";
import { holdsText } from "./value_matchers.ts";

function messageOf(thrown: unknown): string {
  const message = (thrown as Error | undefined)?.message;
  if (typeof message === "string") return message;
  return isObject(thrown) && !("toString" in thrown) ? format(thrown) : String(thrown);
}

function readExpected(
  expected: unknown,
): [wanted: () => string, test: (thrown: unknown) => boolean] {
  if (expected === undefined) return [() => "", () => true];
  if (typeof expected === "function") {
    return [() => ` an instance of ${nameOf(expected)}`, (thrown) => thrown instanceof expected];
  }
  if (typeof expected === "string" || isRegExp(expected)) {
    return [
      () => ` a message with ${format(expected)}`,
      (thrown) => holdsText(messageOf(thrown), expected),
    ];
  }
  demand(isObject(expected), "expected value", "a string, RegExp, class or error", expected);
  const wanted = (): string => ` ${format(expected)}`;
  if (isMatcher(expected)) return [wanted, (thrown) => equals(thrown, expected)];
  return [wanted, (thrown) => isObject(thrown) && isLike(thrown, expected)];
}

/** As in Jest, a subclass will do, and so will extra fields unless there is a cause. */
function isLike(thrown: Fields, expected: Fields): boolean {
  const fields = (error: Fields): Fields => ({ ...error, message: undefined, cause: undefined });
  return thrown.message === expected.message && equals(thrown.cause, expected.cause) &&
    (expected.cause
      ? equals(fields(thrown), fields(expected))
      : keysOf(expected).every((key) => equals(thrown[key], expected[key]))) &&
    isOfClass(thrown, expected);
}

function isOfClass(thrown: Fields, expected: Fields): boolean {
  const type = expected.constructor;
  const looksLikeError = typeof thrown.name === "string" && typeof thrown.stack === "string";
  if (kindOf(expected) !== "error" || !looksLikeError || thrown instanceof type) return true;
  // `instanceof` fails across realms, so the class names are compared instead.
  return type.name === "Error" || (!(expected instanceof Error) && thrown.name === expected.name);
}

/** Calls the received function. A rejection counts as thrown, as does an error after `.resolves`. */
export function catchFrom(
  { promise }: Chain,
  received: unknown,
): { threw: boolean; value: unknown; happened(): string } {
  let value = received;
  let threw = promise === "rejects"
    ? typeof received !== "function"
    : promise === "resolves" && isError(received);
  if (typeof received === "function") {
    try {
      value = received();
    } catch (error) {
      [value, threw] = [error, true];
      expectThrown(error);
    }
  } else demand(promise !== "", "received value", "a function", received);

  const happened = (): string => {
    if (threw) return `it threw ${format(value)}${originOf(value)}`;
    if (typeof received !== "function") return `${format(value)}, which is not an error`;
    return isThenable(value)
      ? "it returned a promise. Use await expect(…).rejects.toThrow()."
      : `it returned ${format(value)}`;
  };
  return { threw, value, happened };
}

/** `toThrow`. */
export function toThrow(this: Chain, received: unknown, expected?: unknown): Verdict {
  const [wanted, test] = readExpected(expected);
  const { threw, value, happened } = catchFrom(this, received);
  return {
    pass: threw && test(value),
    message: (not) => `Expected: ${not}to throw${wanted()}\nReceived: ${happened()}`,
  };
}

/** Where an unexpected error was made, as the last line of a message. */
export function originOf(error: unknown): string {
  const frame = isError(error) ? /\n +at (.*)/.exec(String(error.stack))?.[1] : undefined;
  return frame ? `\nIt came from ${frame}` : "";
}
