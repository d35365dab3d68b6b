import { makeInspectable } from "../snapshots/formats/dom_inspection.ts";
import { Deno } from "../runtime/globals.ts";
import { commandSettings, type ProjectSettings } from "../runtime/protocol.ts";
import { cloneBlobs, readBodiesAsDom } from "./blobs.ts";
import { bridgeBodies, bridgeMessages, bridgeSignals } from "./bridges.ts";
import type { Dom } from "./dom_type.ts";
import { routeEvents } from "./events.ts";
import { exposeWindow } from "./globals.ts";
import { type Opening, openWindow } from "./open_window.ts";

/**
 * Makes a simulated window the global DOM, and gives it.
 * @param keepsWrites Whether a read-only member of the window can be replaced by assignment.
 */
export async function installDom(
  project: ProjectSettings,
  opening: Opening,
  keepsWrites: boolean,
): Promise<Dom> {
  const window = await openWindow(project, opening);
  // These come first, since they keep Deno's own classes.
  bridgeSignals(window);
  bridgeBodies(window);
  readBodiesAsDom(window);
  cloneBlobs(window);
  makeInspectable(window as never);
  const events = routeEvents(window, !!project.compat);
  const assigned = exposeWindow(window, { ...events, ...bridgeMessages(window) }, keepsWrites);
  if (Deno.mainModule in (commandSettings().sharedEntries ?? {})) {
    (await import("./file_states.ts")).keepFilesApart(window, assigned);
  }
  return window;
}
