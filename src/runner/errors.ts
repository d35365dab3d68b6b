// These errors have no frames: they would all be Rhum's, and the messages give the places.

import { AggregateError, Error } from "../runtime/globals.ts";
import { withFrames } from "../runtime/stack.ts";
import { format } from "../values/format.ts";

function firstLine(error: unknown): string {
  const text = error instanceof Error && typeof error.message === "string"
    ? error.message
    : format(error);
  return text.split("\n", 1)[0]!;
}

/** An error that Rhum raises on its own, away from the user's code. */
export function runnerError(message: string): Error {
  return withFrames(0, () => new Error(message));
}

/** Wraps `cause` in an error that says where it came from. */
export function blame(culprit: string, cause: unknown): Error {
  return withFrames(0, () => new Error(`${culprit}: ${firstLine(cause)}`, { cause }));
}

/** Throws one error as it is, and several as an `AggregateError`. */
export function throwAll(errors: readonly unknown[]): void {
  if (errors.length === 1) throw errors[0];
  if (errors.length === 0) return;
  // Deno prints only the members that are errors, so the message lists them all.
  const list = errors.map((error, i) => `\n  ${i + 1}. ${firstLine(error)}`).join("");
  throw withFrames(0, () => new AggregateError(errors, `${errors.length} errors:${list}`));
}
