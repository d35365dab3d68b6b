import type { Callable } from "./kinds.ts";

interface DenoCore {
  evalContext(source: string, name: string): [result: Callable, error: unknown];
  currentUserCallSite: Callable;
  eventLoopHasMoreWork?(): boolean;
  getPromiseDetails?(promise: Promise<unknown>): [state: number, value: unknown];
}

const deno = Reflect.get(globalThis, "Deno");

/** Deno's internals. They are not a stable API, so each use has a way to do without. */
export const denoCore: DenoCore | undefined = deno &&
  Reflect.get(deno, Reflect.get(deno, "internal"))?.core;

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
