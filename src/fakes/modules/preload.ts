// deno-coverage-ignore-file -- it would be listed in the coverage of every project

/**
 * Makes `mockModule` work under a bare `deno test`: pass this module's path to `--preload`. The
 * `rhum` command does that itself.
 *
 * @module
 */

import "../../runtime/exit_guard.ts";
import { Deno, globalThis, Reflect } from "../../runtime/globals.ts";
import { commandSettings, PRELOAD_KEY, sharedGlobal } from "../../runtime/protocol.ts";

if (!sharedGlobal(PRELOAD_KEY)) {
  Reflect.set(globalThis, Symbol.for(PRELOAD_KEY), true);
  // Importing a module as text needs no permission, and no hook. An older Deno cannot do it.
  const url = Deno.mainModule;
  const text = await import(url, { with: { type: "text" } }).then((file) => file.default, () => "");
  if (/\b(mockModule|resetModules)\b/.test(text)) {
    await (await import("./hoisting/prepare_file.ts")).prepareFile(url, text);
  }
  if (commandSettings().pausesAtStart) await (await import("./first_pause.ts")).pauseAtStart(url);
}
