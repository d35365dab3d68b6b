// `vi.stubGlobal` and `vi.stubEnv`.

import { together } from "../../fakes/install.ts";
import { fakeEnv } from "../../fakes/process/fake_env.ts";
import { requireDeno } from "../../fakes/runtime.ts";
import { Deno, globalThis, live, String } from "../../runtime/globals.ts";
import { patch, type Restorable, restorable } from "../../scope/patcher.ts";
import { inScope } from "../../scope/scope.ts";
import { hasToolchain } from "../options.ts";
import { Patches } from "./lasting.ts";

/** What `unstubAllGlobals` ends. */
export const globalStubs: Patches = new Patches();
/** What `unstubAllEnvs` ends. */
export const envStubs: Patches = new Patches();

/** Vite's own variables, which are stubbed with booleans. */
const FLAGS = ["PROD", "DEV", "SSR"];

let ownEnv: Restorable | undefined;

const realEnv: unknown = live.process?.env;

/** What a test has assigned to `process.env`, if it has. That is no view of `Deno.env`. */
function replacedEnv(): Record<string, string> | undefined {
  return live.process.env === realEnv ? undefined : live.process.env;
}

/** Sets a global, whether or not it exists. */
export function stubGlobal(name: PropertyKey, value: unknown): void {
  globalStubs.add(() =>
    patch("stub", globalThis, name, () => ({ value, writable: true, enumerable: true }))
  );
}

/** Sets an environment variable. `undefined` hides it. */
export function stubEnv(name: string, value: string | boolean | undefined): void {
  requireDeno("vi.stubEnv");
  const set = (text: string | undefined): void => {
    const env = replacedEnv();
    if (env) text === undefined ? delete env[name] : env[name] = text;
    else text === undefined ? Deno.env.delete(name) : Deno.env.set(name, text);
  };
  const flag = value ? "1" : "";
  const text = value === undefined ? value : FLAGS.includes(name) ? flag : String(value);
  envStubs.add(() => {
    if (!hasToolchain()) keepEnvApart();
    const before = replacedEnv() ? replacedEnv()![name] : Deno.env.get(name);
    set(text);
    return restorable(() => set(before));
  });
}

/**
 * Files that run in parallel share the real environment, so stubs go in a fake one. It outlasts
 * them, since unstubbing must not undo a plain assignment to another variable.
 */
function keepEnvApart(): void {
  ownEnv ??= inScope(undefined, () => together(fakeEnv({}), restorable(() => ownEnv = undefined)));
}
