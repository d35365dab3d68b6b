// What the fakes need of the runtime. Node's modules take tens of milliseconds to load, and a
// browser has none, so each is loaded when it is first used.

import { deno, denoIsAtLeast } from "../runtime/deno_core.ts";
import { Array, globalThis, live, Object } from "../runtime/globals.ts";
import { MockError } from "../scope/mock_error.ts";
import { format } from "../values/format.ts";
import { type Fields, isObject, isPlain } from "../values/kinds.ts";

interface Builtins {
  async_hooks: typeof import("node:async_hooks");
  buffer: typeof import("node:buffer");
  child_process: typeof import("node:child_process");
  console: typeof import("node:console");
  events: typeof import("node:events");
  fs: typeof import("node:fs");
  http: typeof import("node:http");
  inspector: typeof import("node:inspector");
  module: typeof import("node:module");
  os: typeof import("node:os");
  path: typeof import("node:path");
  stream: typeof import("node:stream");
  timers: typeof import("node:timers");
  "timers/promises": typeof import("node:timers/promises");
  url: typeof import("node:url");
  util: typeof import("node:util");
  vm: typeof import("node:vm");
}

/** Whether this is a browser, which has none of Node's modules. */
export const inBrowser: boolean = !("process" in globalThis);

/** One of Node's modules. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  return live.process.getBuiltinModule(`node:${name}`) as Builtins[Name];
}

/** Throws in a browser. */
export function requireDeno(fake: string): void {
  if (!inBrowser) return;
  throw new MockError(
    `Cannot use ${fake}() in a browser. Move this test to a file that Deno runs.`,
  );
}

/** Throws unless this Deno has the internals through which a fake reaches Node's APIs. */
export function requireInternals(fake: string, isPresent: () => unknown): void {
  const version = inBrowser ? undefined : deno?.version.deno;
  if (version && denoIsAtLeast("2.9.0") && isPresent()) return;
  throw new MockError(
    `Cannot use ${fake}() with { node: true }: it needs the internals of Deno 2.9.0 to 2.9.6, and ` +
      `this is ${
        version ? `Deno ${version}` : "not Deno"
      }. Change version, or leave the option out.`,
  );
}

/** Throws unless `options` holds only these names, with a boolean as `node` and a list as any other. */
export function checkOptions(fake: string, options: unknown, names: string[]): void {
  const isRight = ([name, value]: [string, unknown]): boolean =>
    names.includes(name) &&
    (value === undefined || (name === "node" ? typeof value === "boolean" : Array.isArray(value)));
  if (isObject(options) && isPlain(options) && Object.entries(options as Fields).every(isRight)) {
    return;
  }
  const shape = names.map((name) => `${name}: ${name === "node" ? "true" : "[…]"}`).join(", ");
  throw new MockError(`Cannot use ${fake}() with ${format(options, 120)}: pass { ${shape} }.`);
}
