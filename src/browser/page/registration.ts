// The page's stand-in for `Deno.test`. It only collects.

import type { HookKind } from "../../runner/tree.ts";
import { currentStack } from "../../runtime/current_stack.ts";
import { TEST_LOCATION } from "../../runtime/deno_core.ts";
import { Array, Error, Object, TypeError } from "../../runtime/globals.ts";
import { NOTE_KEY, OWN_HOOK_KEY, type Registry, registry } from "../../runtime/protocol.ts";
import { placesAbove } from "../../runtime/stack.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import type { Listing } from "../protocol.ts";
import { eachName } from "../../runtime/each_name.ts";

/** A test or a step. */
export interface Definition extends Listing {
  fn: Callable;
}

/** The file's tests. */
export const tests: Definition[] = [];

/** The file's hooks, in the order in which Deno would run them. */
export const hooks: Record<HookKind, Callable[]> = {
  beforeAll: [],
  beforeEach: [],
  afterEach: [],
  afterAll: [],
};

const NOTE = Symbol.for(NOTE_KEY);
const OWN_HOOK = Symbol.for(OWN_HOOK_KEY);

let isClosed = false;

/** Only the host can tell which file a place in the bundle is from, so each declaration gets a stack. */
export function pageRegistry(isListing?: boolean): Registry {
  return { isListing, stackFor: currentStack, positionOf: () => undefined, tellTime() {} };
}

function hookAdder(kind: HookKind, end: "push" | "unshift"): Callable {
  return (hook: Callable): void => {
    if (!registry()?.isListing || Object(hook)[OWN_HOOK]) hooks[kind][end](hook);
  };
}

/** Reads any of the argument forms of `Deno.test` and `t.step`. */
export function readDefinition(args: unknown[], callee: Callable): Definition {
  const { name, fn: given, timeout, ...options } = Object(args.find(isObject));
  const fn = args.find((arg) => typeof arg === "function") ?? given;
  if (typeof fn !== "function") throw new TypeError("Missing test function");
  const title = args.find((arg) => typeof arg === "string") ?? name ?? fn.name;
  if (!title) throw new TypeError("The test name can't be empty");
  const { ignore, only, sanitizeOnly, retry, repeats } = options;
  return {
    name: title,
    fn,
    place: fn[TEST_LOCATION] ?? placesAbove(callee, 1)[0],
    timeout,
    note: options[NOTE] ?? fn[NOTE] ?? {},
    options: { ignore: !!ignore, only: !!only, sanitizeOnly, retry, repeats },
  };
}

function registrar(forced: Listing["options"]): Callable {
  const register = (...args: unknown[]): void => {
    const test = readDefinition(args, register);
    if (isClosed) throw new Error(`Cannot register "${test.name}": the file has already loaded.`);
    Object.assign(test.options, forced);
    if (!test.note.groups) test.note.stacks ??= [currentStack()];
    tests.push(test);
  };
  const each = (rows: unknown): Callable => {
    if (!Array.isArray(rows)) {
      throw new TypeError("Deno.test.each: expected an array of test cases");
    }
    return function declare(template: unknown, ...rest: unknown[]): void {
      const [options, fn] = typeof rest[0] === "function" ? [{}, rest[0]] : rest;
      if (typeof fn !== "function") throw new TypeError("Deno.test.each: missing test function");
      if (typeof template !== "string") {
        throw new TypeError("Deno.test.each: test name must be a string");
      }
      const location = { [TEST_LOCATION]: placesAbove(declare, 1)[0] };
      for (const [index, row] of rows.entries()) {
        const run = (t: unknown): unknown => fn(...Array.isArray(row) ? row : [row], t);
        if (Object(fn)[NOTE]) Object.assign(run, { [NOTE]: { ...Object(fn)[NOTE] } });
        register(eachName(template, row, index), options, Object.assign(run, location));
      }
    };
  };
  return Object.assign(register, { each });
}

/** `Deno.test`. */
export const test: Callable = Object.assign(registrar({}), {
  ignore: registrar({ ignore: true }),
  only: registrar({ only: true }),
  // A page has no sanitizers to set.
  sanitizer(): void {},
  beforeAll: hookAdder("beforeAll", "push"),
  beforeEach: hookAdder("beforeEach", "push"),
  afterEach: hookAdder("afterEach", "unshift"),
  afterAll: hookAdder("afterAll", "unshift"),
});

/** Makes any later registration an error, since it would never run. */
export function closeRegistration(): void {
  isClosed = true;
}
