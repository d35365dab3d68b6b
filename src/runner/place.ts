import type { Callable } from "../values/kinds.ts";

const PLACE = /^ +at (?:async )?(?:.*? \()?((?:[a-z][\w+.-]*:|\/).*:\d+:\d+)\)?$/im;

/** The stack above the latest call of `callee`, as text, cut to `frames`. */
export function stackAbove(callee: Callable, frames: number): string {
  const holder = { stack: "" };
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(holder, callee);
  Error.stackTraceLimit = limit;
  return String(holder.stack);
}

/** The `url:line:column` of the user's call of `callee`, or of the nearest frame outside Rhum. */
export function placeOfCall(callee: Callable | undefined): string {
  // Each frame costs a source-map look-up, so more are taken only if the first will not do.
  const first = callee && PLACE.exec(stackAbove(callee, 1))?.[1];
  if (first) return first;
  const home = new URL(".", import.meta.url).href;
  const places = stackAbove(callee ?? placeOfCall, 10).split("\n").map((line) =>
    PLACE.exec(line)?.[1]
  );
  return places.find((place) => place && !place.startsWith(home)) ?? "an unknown place";
}
