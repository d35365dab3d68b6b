// One global serves two event targets. Deno raises its events through the global `dispatchEvent`,
// and Rhum listens through the global `addEventListener`, so each call is sent to the right one.

import {
  Error,
  globalThis,
  live,
  Map,
  Object,
  original,
  Reflect,
  URL,
} from "../runtime/globals.ts";
import { OWN_SOURCE } from "../runtime/own_source.ts";
import { frameOfUrl } from "../runtime/paths.ts";
import { commandSettings, FILE_EVENT } from "../runtime/protocol.ts";
import { stackAbove } from "../runtime/stack.ts";
import { defineValue } from "../scope/patcher.ts";
import type { Dom } from "./dom_type.ts";

const RAISED_BY_DENO = /^(load|(before)?unload|error|unhandledrejection|rejectionhandled)$/;

/** Parts of the URLs of code that listens for Deno's events, and must not hear a page's. */
function ownPlaces(): string[] {
  const places = [OWN_SOURCE, "/node_modules/rhum/", "(ext:", "(node:", "at ext:", "at node:"];
  try {
    // The tests may import another copy of Rhum than the command's.
    places.push(new URL("src/", import.meta.resolve("rhum")).href);
  } catch {
    // They know it by another name.
  }
  return places.flatMap((place) => [place, frameOfUrl(place)]);
}

/**
 * Reports the window's uncaught errors to Deno, and gives the global functions for events.
 * @param isCompat Whether, as on Node, the tests' listeners hear nothing from the runtime.
 */
export function routeEvents(window: Dom, isCompat: boolean): object {
  const { Event, CustomEvent } = globalThis;
  const reportError = original("reportError");
  const deno = live.EventTarget.prototype;
  const [add, remove] = [window.addEventListener, window.removeEventListener];
  const places = ownPlaces();
  /** The tests' listeners for errors. In a shared isolate, each counts only for its own file. */
  const handlers = new Map<unknown, { file: unknown; once: boolean; signal?: AbortSignal }>();

  // As in Vitest and Jest, an error is the business of whoever listens for it. React 18 relies on it.
  add.call(window, "error", (event: Dom) => {
    let isHandled = false;
    for (const [listener, { file, once, signal }] of handlers) {
      isHandled ||= !signal?.aborted && (!file || file === commandSettings().sharedFile);
      if (once) handlers.delete(listener);
    }
    if (isHandled || (event.error == null && !(event.isTrusted && event.message))) return;
    event.preventDefault();
    reportError(event.error ?? new Error(event.message));
  });

  // The runner reads this from the global `Event`, for an event of Deno's.
  // An older happy-dom assigns it to each event instead.
  const prevented = Object.getOwnPropertyDescriptor(window.Event.prototype, "defaultPrevented");
  Object.defineProperty(window.Event.prototype, "defaultPrevented", {
    get(): boolean {
      return this instanceof Event
        ? Reflect.get(Event.prototype, "defaultPrevented", this)
        : prevented?.get?.call(this);
    },
    set: prevented ? prevented.set : function (this: object, value: boolean): void {
      defineValue(this, "defaultPrevented", value, true);
    },
  });
  if (!("NONE" in window.Event)) window.Event.NONE = Event.NONE;

  function addEventListener(type: string, listener: Dom, options?: Dom): void {
    if (type === FILE_EVENT) return deno.addEventListener.call(globalThis, type, listener, options);
    if (RAISED_BY_DENO.test(type)) {
      const caller = stackAbove(addEventListener, 1);
      const isOwn = places.some((place) => caller.includes(place));
      // Behind a spy, the caller cannot be told.
      const isWrapped = globalThis.addEventListener !== addEventListener;
      if (isOwn || !isCompat || (isWrapped && type === "unload")) {
        deno.addEventListener.call(globalThis, type, listener, options);
      }
      if (isOwn && !isWrapped) return;
    }
    if (type === "error" && listener) {
      const { once, signal } = options ?? {};
      handlers.set(listener, { file: commandSettings().sharedFile, once, signal });
    }
    add.call(window, type, listener, options);
  }

  return {
    addEventListener,
    removeEventListener(type: string, listener: Dom, options?: Dom): void {
      if (type === "error") handlers.delete(listener);
      deno.removeEventListener.call(globalThis, type, listener, options);
      remove.call(window, type, listener, options);
    },
    dispatchEvent(event: Dom): boolean {
      if (event?.type === FILE_EVENT) event = new CustomEvent(FILE_EVENT, { detail: event.detail });
      return event instanceof Event
        ? deno.dispatchEvent.call(globalThis, event)
        : window.dispatchEvent(event);
    },
    // React 19 reports through this, and tests listen for that on the window.
    reportError(error: unknown): void {
      if (error == null) return reportError(error);
      const message = (error as Error).message ?? "";
      window.dispatchEvent(new window.ErrorEvent("error", { error, message, cancelable: true }));
    },
  };
}
