import { builtin } from "../../fakes/runtime.ts";
import { Map } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { withFrames } from "../../runtime/stack.ts";
import type { Script } from "../../runtime/suite.ts";
import type { Callable } from "../../values/kinds.ts";

const Module = builtin("module");
const { runInThisContext } = builtin("vm");
/** Compiled once for the isolate, so that a new registry costs no memory. */
const functions = new Map<string, Callable>();

/** Has Deno compile the module that carries a script's source map. It refuses to evaluate it. */
function registerMap(name: string): void {
  withFrames(0, () => {
    try {
      const carrier = new Module(name);
      (carrier as unknown as Record<string, Callable>)._compile!("", name, "module");
    } catch {
      // Without the map, a stack names the script.
    }
  });
}

/** The function that a script is. */
export function functionOf({ code, name, isMapped }: Script): Callable {
  let made = functions.get(name);
  if (!made) {
    if (isMapped) registerMap(name);
    made = runInThisContext(code, {
      filename: urlOfPath(name),
      lineOffset: isMapped ? 0 : -1,
    }) as Callable;
    functions.set(name, made);
  }
  return made;
}
