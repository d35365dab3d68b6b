// Finds the user's line. Reading a stack costs about 20 µs, a third of what Deno spends on a whole
// test, so Deno's own look-up (3 µs) is used wherever it proves to work.

import { denoCore } from "../runtime/deno_core.ts";
import { URL } from "../runtime/globals.ts";
import { placesAbove } from "../runtime/stack.ts";
import type { Callable } from "../values/kinds.ts";

/** Handles a call. `place` is its `url:line:column`, if that was cheap to find. */
type Handler = (args: unknown[], place: string | undefined) => unknown;

// The look-up gives the nearest frame whose script is not named "ext:…", so the function that
// users call is compiled under such a name.
const FAST_ENTRY = "(lookUp, handle) => (...args) => handle(args, lookUp())";
const RELAY = "(fn, after) => (...args) => after(args, fn(...args))";
let relay: Callable | undefined;

interface CallSite {
  fileName: string;
  lineNumber: number;
  columnNumber: number;
}

/** Cases made in a loop share their place, and so one string. */
let latest: CallSite & { place: string } | undefined;

function placeOf({ fileName, lineNumber, columnNumber }: CallSite): string {
  const isSame = lineNumber === latest?.lineNumber && columnNumber === latest.columnNumber &&
    fileName === latest.fileName;
  if (!isSame) {
    const place = `${fileName}:${lineNumber}:${columnNumber}`;
    latest = { fileName, lineNumber, columnNumber, place };
  }
  return latest!.place;
}

function compileFastEntry(): ((handle: Handler) => Callable) | undefined {
  try {
    const [make] = denoCore!.evalContext(FAST_ENTRY, "ext:rhum/entry.js");
    const wrap = (handle: Handler): Callable =>
      make(
        denoCore!.currentUserCallSite,
        (args: unknown[], site: CallSite) => handle(args, placeOf(site)),
      );
    if (wrap((_, place) => place)().startsWith(`${import.meta.url}:`)) return wrap;
  } catch {
    // These are internals of Deno. Without them, stacks are read.
  }
}

/** Makes a function that passes its arguments to `handle`. */
export const makeEntry: (handle: Handler) => Callable = compileFastEntry() ??
  ((handle) => (...args: unknown[]) => handle(args, undefined));

/**
 * Makes a function that calls `fn`, and gives its arguments and result to `after`. Where it can, it
 * leaves no frame that Deno would take for the caller of `fn`.
 */
export function makeRelay<Result>(
  fn: Callable,
  after: (args: unknown[], result: Result) => Result,
): Callable {
  relay ??= denoCore?.evalContext?.(RELAY, "ext:rhum/relay.js")[0];
  return relay?.(fn, after) ?? ((...args: unknown[]) => after(args, fn(...args)));
}

/** The `url:line:column` of the nearest frame above `callee` that is outside this folder. */
export function placeAbove(callee: Callable): string {
  const home = new URL(".", import.meta.url).href;
  const places = placesAbove(callee, 8);
  // In a browser, Rhum and the test file are one bundle.
  return places.find((place) => !place.startsWith(home)) ?? places[0] ?? "an unknown place";
}
