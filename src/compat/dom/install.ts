import { makeInspectable } from "../../expect/snapshots/dom_inspection.ts";
import { Deno, globalThis, Reflect } from "../../runtime/globals.ts";
import { commandSettings, type ProjectSettings } from "../../runtime/protocol.ts";
import { hasToolchain } from "../options.ts";
import { cloneBlobs, readBodiesAsDom } from "./blobs.ts";
import { bridgeBodies, bridgeMessages, bridgeSignals } from "./bridges.ts";
import { routeEvents } from "./events.ts";
import { exposeWindow } from "./globals.ts";
import { lookLikeJestsWindow } from "./jest_window.ts";
import { openWindow } from "./open_window.ts";

/** Makes a simulated window the global DOM. */
export async function installDom(project: ProjectSettings): Promise<void> {
  const window = await openWindow(project);
  // These come first, since they keep Deno's own classes.
  bridgeSignals(window);
  bridgeBodies(window);
  readBodiesAsDom(window);
  cloneBlobs(window);
  makeInspectable(window as never);
  const events = routeEvents(window, !!project.compat);
  const assigned = exposeWindow(window, { ...events, ...bridgeMessages(window) });
  if (hasToolchain() && !window.reportError) Reflect.deleteProperty(globalThis, "reportError");
  // Vitest defines it whether or not the DOM has it, so that a test can spy on it.
  if (hasToolchain() && project.compat === "vitest" && !("matchMedia" in globalThis)) {
    Reflect.set(globalThis, "matchMedia", undefined);
  }
  if (hasToolchain() && project.compat === "jest" && project.dom === "jsdom") {
    lookLikeJestsWindow(window);
  }
  if (Deno.mainModule in (commandSettings().sharedEntries ?? {})) {
    (await import("./file_states.ts")).keepFilesApart(window, assigned);
  }
}
