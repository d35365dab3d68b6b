import type { Callable } from "./kinds.ts";

interface DenoCore {
  evalContext(source: string, name: string): [result: Callable, error: unknown];
  currentUserCallSite: Callable;
  getPromiseDetails?(promise: Promise<unknown>): [state: number, value: unknown];
}

const deno = Reflect.get(globalThis, "Deno");

/** Deno's internals. They are not a stable API, so each use has a way to do without. */
export const denoCore: DenoCore | undefined = deno &&
  Reflect.get(deno, Reflect.get(deno, "internal"))?.core;

/** `Deno.inspect`, where there is one. */
export const denoInspect: ((value: unknown, options: object) => string) | undefined = deno?.inspect;
