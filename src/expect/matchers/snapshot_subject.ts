// What both kinds of snapshot do before they print.

import { Array, Set } from "../../runtime/globals.ts";
import { firstDifference } from "../../values/equal.ts";
import { type Fields, isMatcher, isObject, isPlain, keysOf, tagOf } from "../../values/kinds.ts";
import { catchFrom } from "./throw_matcher.ts";
import { type Chain, demand, describeDifference, Misuse } from "../verdict.ts";
import { isUnreadable } from "../../snapshots/formats/hidden_state.ts";
import { serializers } from "../../snapshots/formats/serializers.ts";

function refuseModifiers({ isNot, modifiers }: Chain): void {
  if (isNot) throw new Misuse("A snapshot cannot be negated. Remove the .not.");
  if (modifiers?.poll) {
    throw new Misuse("A snapshot cannot be polled. Poll with another matcher first.");
  }
}

/** The value to print and the last argument, from `[properties], [text]`. */
export function readSubject(
  chain: Chain,
  received: unknown,
  args: unknown[],
  what: string,
): [value: unknown, text: string | undefined] {
  refuseModifiers(chain);
  const hasProperties = args.length > 1 || (args[0] !== undefined && typeof args[0] !== "string");
  const text = demandText(args[hasProperties ? 1 : 0], what);
  if (!hasProperties) return [received, text];
  const [properties] = args;
  demand(
    isObject(properties),
    "first argument",
    `the ${what}, or an object of matchers`,
    properties,
  );
  demand(isObject(received), "received value", "an object", received);
  const trail = firstDifference(received, properties, "subset");
  if (!trail) return [withMatchers(received, properties), text];
  throw new Misuse(`The properties do not match.\n\n${describeDifference(trail, "subset")}`);
}

/** Refuses a value whose snapshot would be the same whatever it held. */
export function demandReadable(value: unknown): void {
  if (!isObject(value) || !isUnreadable(value) || serializers.some((each) => each.test(value))) {
    return;
  }
  throw new Misuse(
    `Cannot snapshot this ${tagOf(value)}: the text would be the same whatever it held. ` +
      "Snapshot what you read from it, such as [...iterator].",
  );
}

/** What the function threw, and the one argument. */
export function readThrown(
  chain: Chain,
  received: unknown,
  text: unknown,
  what: string,
): [error: unknown, text: string | undefined] {
  refuseModifiers(chain);
  const { threw, value, happened } = catchFrom(chain, received);
  if (!threw) throw new Misuse(`Expected: to throw\nReceived: ${happened()}`);
  return [value, demandText(text, what)];
}

function demandText(text: unknown, what: string): string | undefined {
  demand(text === undefined || typeof text === "string", what, "a string", text);
  return text;
}

/** A copy in which matchers replace what they matched. As in Jest, it loses its class. */
function withMatchers(value: unknown, properties: unknown): unknown {
  if (isMatcher(properties)) return properties;
  if (!isObject(value) || !isObject(properties)) return value;
  if (!Array.isArray(properties) && !isPlain(properties)) return value;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Fields;
  for (const key of keysOf(properties)) copy[key] = withMatchers(value[key], properties[key]);
  return copy;
}

/** The error's message and those of its causes, which is what Jest stores. */
export function messagesOf(error: unknown): unknown {
  if (!isObject(error) || typeof error.message !== "string") return error;
  let text = error.message;
  const seen = new Set<unknown>([error]);
  for (let { cause } = error; cause && !seen.has(cause); cause = (cause as Fields).cause) {
    const message = typeof cause === "string" ? cause : (cause as Fields).message;
    if (typeof message !== "string") break;
    seen.add(cause);
    text += `\nCause: ${message}`;
  }
  return text;
}
