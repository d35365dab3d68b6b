import { Deno, URL } from "../../runtime/globals.ts";
import { ownModule } from "../../runtime/own_source.ts";
import { commandSettings, PRELOAD_KEY, sharedGlobal } from "../../runtime/protocol.ts";
import { scanImports } from "../../runtime/scan_imports.ts";
import { MockError } from "../../scope/mock_error.ts";
import { builtin, inBrowser } from "../runtime.ts";
import { mayRead } from "./loader.ts";

/** Why no module can be mocked in this run, and the mend. */
export function faultInPreload(): string | undefined {
  if (sharedGlobal(PRELOAD_KEY)) return;
  const url = ownModule("fakes/modules/preload");
  const path = url.startsWith("file:") ? builtin("url").fileURLToPath(url) : url;
  return `module mocks need a preload. Run the rhum command, or add --preload=${path} to deno test.`;
}

/** Stops a file that mocks without the preload before its real modules run, if it may be read. */
function checkPreload(): void {
  if (inBrowser || typeof Deno === "undefined" || sharedGlobal(PRELOAD_KEY)) return;
  // The command applies the settings, which may load this module, before it runs the preload.
  if (commandSettings().projects) return;
  const main = Deno.mainModule;
  if (!main?.startsWith("file:") || !mayRead(main)) return;
  let text = "";
  try {
    text = Deno.readTextFileSync(new URL(main));
  } catch {
    // `deno eval` and `--doc` name a file that does not exist.
  }
  const isMocking = text.includes("mockModule") &&
    scanImports(text).imports.some(({ specifier, names }) =>
      names?.includes("mockModule") && /\brhum\b.*\/fakes\b/.test(specifier)
    );
  if (isMocking) throw new MockError(`Cannot use mockModule(): ${faultInPreload()}`);
}

// Here, and not in mod.ts, which a top-level await may hold back until after the file's other imports.
checkPreload();
