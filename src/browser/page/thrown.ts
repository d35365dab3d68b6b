import { AggregateError, String } from "../../runtime/globals.ts";
import { framesIn } from "../../runtime/stack.ts";
import { format } from "../../values/format.ts";
import { isError } from "../../values/kinds.ts";
import type { Thrown } from "../protocol.ts";

const MAX_DEPTH = 10;

/** Describes what was thrown, for the host. */
export function describeThrown(error: unknown, depth = 0): Thrown {
  if (!isError(error)) return { name: "Thrown", message: format(error), frames: [] };
  const message = String(error.message);
  // V8 starts a stack with the message, which may itself quote frames.
  const stack = String(error.stack ?? "");
  const frames = framesIn(message.includes("\n") ? stack.replace(message, "") : stack);
  const thrown: Thrown = { name: String(error.name), message, frames };
  if (depth === MAX_DEPTH) return thrown;
  if (error.cause !== undefined) thrown.cause = describeThrown(error.cause, depth + 1);
  if (error instanceof AggregateError) {
    thrown.errors = error.errors.map((inner) => describeThrown(inner, depth + 1));
  }
  return thrown;
}
