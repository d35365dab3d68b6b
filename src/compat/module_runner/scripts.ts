import { builtin } from "../../fakes/runtime.ts";
import { Map, Set } from "../../runtime/globals.ts";
import { urlOfPath } from "../../runtime/paths.ts";
import { withFrames } from "../../runtime/stack.ts";
import type { Script } from "../../runtime/suite.ts";
import type { Callable } from "../../values/kinds.ts";

const Module = builtin("module");
const { runInThisContext } = builtin("vm");
/** Compiled once for the isolate, so that a new registry costs no memory. */
const functions = new Map<string, Callable>();
const mapped = new Set<string>();

/** Has Deno compile the module that carries a script's source map. It refuses to evaluate it. */
function registerMap(name: string): void {
  mapped.add(name);
  withFrames(0, () => {
    try {
      const carrier = new Module(name);
      (carrier as unknown as Record<string, Callable>)._compile!("", name, "module");
    } catch {
      // Without the map, a stack names the script.
    }
  });
}

/** The options with which `node:vm` must compile a script, for its frames to point into the source. */
export function placeOf({ name, isMapped }: Script): { filename: string; lineOffset: number } {
  if (isMapped && !mapped.has(name)) registerMap(name);
  return { filename: urlOfPath(name), lineOffset: isMapped ? 0 : -1 };
}

/**
 * The function that a script is.
 * @param importModuleDynamically What an `import()` in it calls. That of the first call stays.
 */
export function functionOf(script: Script, importModuleDynamically?: Callable): Callable {
  let made = functions.get(script.name);
  if (!made) {
    const options = {
      ...placeOf(script),
      importModuleDynamically: importModuleDynamically as never,
    };
    made = runInThisContext(script.code, options) as Callable;
    functions.set(script.name, made);
  }
  return made;
}
