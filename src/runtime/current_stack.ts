// deno-coverage-ignore-file -- the preload would bring it into the coverage of every project

import { Error } from "./globals.ts";

const MOST_FRAMES = 50;

/** The stack, deep enough to reach a test file through its helpers. */
export function currentStack(): string {
  const v8 = Error as unknown as { stackTraceLimit: number };
  const limit = v8.stackTraceLimit;
  v8.stackTraceLimit = MOST_FRAMES;
  const { stack } = new Error();
  v8.stackTraceLimit = limit;
  return `${stack}`;
}
