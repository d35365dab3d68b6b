// deno-coverage-ignore-file -- --no-isolate would bring it into the coverage of every project

import { Boolean, Deno, Number, parseInt, Reflect } from "./globals.ts";
import { PAGE_DENO_KEY, sharedGlobal } from "./protocol.ts";

// deno-lint-ignore no-explicit-any
type Callable = (...args: any[]) => any;

interface DenoCore {
  evalContext(source: string, name: string): [result: Callable, error: unknown];
  currentUserCallSite: Callable;
  eventLoopHasMoreWork?(): boolean;
  resources?(): Record<string, string>;
  getPromiseDetails?(promise: Promise<unknown>): [state: number, value: unknown];
}

interface DenoInternals {
  core?: DenoCore;
  /** Whether a flag or setting has turned each sanitizer on. */
  testSanitizeOps?: boolean;
  testSanitizeResources?: boolean;
  closeIdleConnections?(): void;
}

/**
 * The `Deno` namespace, or a page's part of it. Under `compat` with a DOM, `globalThis` lacks it,
 * and in a page `typeof` denies it too.
 */
// deno-lint-ignore no-explicit-any
export const deno: any = typeof Deno === "undefined" ? sharedGlobal(PAGE_DENO_KEY) : Deno;

/** Deno's internals. They are not a stable API: docs/architecture.md lists what depends on each. */
export const denoInternals: DenoInternals | undefined = deno &&
  Reflect.get(deno, Reflect.get(deno, "internal"));
/** The part of them that talks to V8 and the event loop. */
export const denoCore: DenoCore | undefined = denoInternals?.core;

/** `Deno.inspect`, where there is one. */
export const denoInspect: ((value: unknown, options: object) => string) | undefined = deno?.inspect;

/** Deno reads a test's `url:line:column` from this key of its function. */
export const TEST_LOCATION: symbol = Symbol.for("Deno.test.location");

/** Whether the running Deno is `version` or later. Ask only under Deno. */
export function denoIsAtLeast(version: string): boolean {
  const running = (deno.version.deno as string).split(".").map((part) => parseInt(part));
  const gap = version.split(".").map((part, i) => running[i]! - Number(part)).find(Boolean);
  return gap === undefined || gap > 0;
}
