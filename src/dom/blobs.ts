// The DOM and Deno each have a `Blob`, a `File` and a `FormData`, and neither knows the other's.

import { denoCore } from "../runtime/deno_core.ts";
import {
  ArrayBuffer,
  globalThis,
  live,
  Map,
  Object,
  Reflect,
  Set,
  TypeError,
  Uint8Array,
} from "../runtime/globals.ts";
import type { Dom } from "./dom_type.ts";

const FULFILLED = 1;

/** Gives a function that reads the DOM's blobs synchronously, as `new Request()` must. */
export function blobReader(window: Dom): (blob: Dom) => BlobPart {
  const { arrayBuffer } = window.Blob.prototype;
  return (blob) => {
    // The bytes are in memory, so the promise is fulfilled by the time that it is returned.
    const [state, buffer] = arrayBuffer && denoCore?.getPromiseDetails?.(arrayBuffer.call(blob)) ||
      [];
    if (state === FULFILLED) return buffer;
    // The older versions, which lack that method, keep the bytes under a symbol.
    for (const key of Object.getOwnPropertySymbols(blob)) {
      const bytes = blob[key]?._bytes ?? blob[key]?._buffer ?? blob[key];
      if (ArrayBuffer.isView(bytes)) return bytes;
    }
    throw new TypeError("Cannot read this version of the DOM's Blob. Pass its bytes instead.");
  };
}

/** Has `Request` and `Response` give the DOM's blobs and forms, which its other classes accept. */
export function readBodiesAsDom(window: Dom): void {
  const toDom = async (blob: Dom): Promise<Dom> => {
    const { name, type, lastModified } = blob;
    const parts = [new Uint8Array(await blob.arrayBuffer())];
    return name === undefined
      ? new window.Blob(parts, { type })
      : new window.File(parts, name, { type, lastModified });
  };
  for (const { prototype } of [live.Request, live.Response]) {
    const { blob, formData } = prototype;
    Object.assign(prototype, {
      async blob(): Promise<Dom> {
        return await toDom(await blob.call(this));
      },
      async formData(): Promise<Dom> {
        const form = new window.FormData();
        for (const [name, value] of await formData.call(this)) {
          form.append(name, typeof value === "string" ? value : await toDom(value));
        }
        return form;
      },
    });
  }
}

/** Has `structuredClone` copy the DOM's blobs, of which it would make plain objects. */
export function cloneBlobs(window: Dom): void {
  const real = live.structuredClone;
  /** Walks a value beside its copy, and gives the copy with its blobs mended. */
  const mend = (value: Dom, copy: Dom, seen: Map<object, unknown>): unknown => {
    if (typeof value !== "object" || !value || ArrayBuffer.isView(value)) return copy;
    if (seen.has(value)) return seen.get(value);
    if (value instanceof window.Blob) {
      const { name, type, lastModified } = value;
      copy = value instanceof window.File
        ? new window.File([value], name, { type, lastModified })
        : new window.Blob([value], { type });
      seen.set(value, copy);
      return copy;
    }
    seen.set(value, copy);
    if (copy instanceof Map || copy instanceof Set) {
      const [entries, copies] = [[...value.entries()], [...copy.entries()]];
      copy.clear();
      copies.forEach((pair, i) => {
        const [key, item] = pair.map((each, side) => mend(entries[i]?.[side], each, seen));
        copy instanceof Map ? copy.set(key, item) : copy.add(item);
      });
      return copy;
    }
    for (const key of Object.keys(copy ?? {})) {
      // A getter is not called a second time.
      const item = mend(Object.getOwnPropertyDescriptor(value, key)?.value, copy[key], seen);
      if (!Object.is(item, copy[key])) copy[key] = item;
    }
    return copy;
  };
  globalThis.structuredClone = function structuredClone(...args: Dom[]): Dom {
    return mend(args[0], Reflect.apply(real, globalThis, args), new Map());
  };
}
