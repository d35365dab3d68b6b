import { builtin } from "../fakes/runtime.ts";
import { globalThis, live, Object, original, Reflect, RegExp } from "../runtime/globals.ts";

/** What Deno has and Node lacks. Deno itself needs the global functions for events. */
const NOT_IN_NODE = new RegExp(
  `^(${
    `GPU\\w* Cache CacheStorage caches DOM(Matrix|Point|Quad|Rect)\\w* EventSource FileReader
  ImageBitmap\\w* ImageData createImageBitmap OffscreenCanvas ProgressEvent Worker Window Location
  Storage location localStorage sessionStorage alert confirm prompt close closed name self
  on(error|load|unload|beforeunload|unhandledrejection)`.split(/\s+/).join("|")
  })$`,
);

/** Removes the globals by which a library, or the code under test, would take Deno for a browser. */
export function hideBrowserGlobals(): void {
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    if (NOT_IN_NODE.test(name)) Reflect.deleteProperty(globalThis, name);
  }
  hideReportError();
}

/** Removes `reportError`, except while Deno loads a native addon, for which it reads that global. */
export function hideReportError(): void {
  const reportError = original("reportError");
  Reflect.deleteProperty(globalThis, "reportError");
  const loaders = Reflect.get(builtin("module"), "_extensions");
  const load = loaders[".node"];
  loaders[".node"] = (...args: unknown[]): unknown => {
    if ("reportError" in globalThis) return load(...args);
    Object.assign(globalThis, { reportError });
    try {
      return load(...args);
    } finally {
      Reflect.deleteProperty(globalThis, "reportError");
    }
  };
}

/**
 * Makes `isTTY` of the standard streams a plain value, as in Node: tests copy its descriptor and add a
 * `value`, which an accessor cannot have. Making a stream is slow, so each waits until it is first read.
 */
export function makeTtyFlagsPlain(): void {
  const { process } = live;
  for (const name of ["stdin", "stdout", "stderr"]) {
    const read = Object.getOwnPropertyDescriptor(process, name)?.get;
    let isPlain = false;
    const get = (): object => {
      const stream = read!.call(process);
      if (!isPlain && stream && Object.hasOwn(stream, "isTTY")) {
        Reflect.defineProperty(stream, "isTTY", { value: stream.isTTY, writable: true });
      }
      isPlain = true;
      return stream;
    };
    if (read) Object.defineProperty(process, name, { get });
  }
}
