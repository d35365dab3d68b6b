import { globalThis, Object, Reflect, RegExp } from "../runtime/globals.ts";

/** What Deno has and Node lacks. Deno itself needs the global functions for events. */
const NOT_IN_NODE = new RegExp(
  `^(${
    `GPU\\w* Cache CacheStorage caches DOM(Matrix|Point|Quad|Rect)\\w* EventSource FileReader
  ImageBitmap\\w* ImageData createImageBitmap OffscreenCanvas ProgressEvent Worker Window Location
  Storage location localStorage sessionStorage alert confirm prompt close closed name self
  reportError on(error|load|unload|beforeunload|unhandledrejection)`.split(/\s+/).join("|")
  })$`,
);

/** Removes the globals by which a library, or the code under test, would take Deno for a browser. */
export function hideBrowserGlobals(): void {
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    if (NOT_IN_NODE.test(name)) Reflect.deleteProperty(globalThis, name);
  }
}
