import { denoCore } from "../runtime/deno_core.ts";
import { Error, globalThis, Reflect } from "../runtime/globals.ts";

/**
 * Takes `Deno` off the window, since libraries that find it there act as a server. It becomes a
 * global variable that is no property, as a script's `let` is, so code that names it still works.
 */
export function hideDeno(): void {
  const [, error] = denoCore!.evalContext("let Deno = globalThis.Deno;", import.meta.url);
  if (error) throw new Error("Cannot hide Deno from the simulated window.", { cause: error });
  Reflect.deleteProperty(globalThis, "Deno");
}
