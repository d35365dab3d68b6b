// Under Jest the global object is jsdom's own window, and not a copy of its members.

import { globalThis, Object, Proxy, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import type { Callable } from "../../values/kinds.ts";
import type { Dom } from "../../dom/dom_type.ts";

/** The members of events that may hold the window. */
const HOLDERS = { Event: ["target", "currentTarget"], UIEvent: ["view"], MessageEvent: ["source"] };

/** Has `setTimeout` or `setInterval` give a number, as a window's do. Other functions stay as they are. */
export function withNumberIds(name: string, start: Callable): Callable {
  if (name !== "setTimeout" && name !== "setInterval") return start;
  return new Proxy(start, { apply: (_, self, args) => +Reflect.apply(start, self, args) });
}

function standForWindow(window: Dom): void {
  // jsdom knows its objects by a symbol, under which each holds its implementation.
  const key = Object.getOwnPropertySymbols(window).find(({ description }) =>
    description === "impl"
  );
  if (key) defineValue(globalThis, key, window[key]);
  for (const [type, names] of Object.entries(HOLDERS)) {
    for (const name of names) {
      const { prototype } = window[type];
      const read = Object.getOwnPropertyDescriptor(prototype, name)!.get!;
      Object.defineProperty(prototype, name, {
        get(): unknown {
          const value = read.call(this);
          return value === window ? globalThis : value;
        },
      });
    }
  }
}

/** Mock libraries replace a storage through the field that jsdom keeps it in. */
function exposeFields(window: Dom): void {
  defineValue(globalThis, "_virtualConsole", window._virtualConsole);
  for (const name of ["localStorage", "sessionStorage"]) {
    if (!window[`_${name}`] || window.origin === "null") continue;
    defineValue(globalThis, `_${name}`, window[`_${name}`]);
    Object.defineProperty(globalThis, name, { get: () => Reflect.get(globalThis, `_${name}`) });
  }
}

/** Closes the gaps between the two that suites meet. */
export function lookLikeJestsWindow(window: Dom): void {
  // A polyfill of `fetch` waits for these to be missing.
  for (const name of ["fetch", "Request", "Response"]) Reflect.deleteProperty(globalThis, name);
  for (const name of ["setTimeout", "setInterval"]) {
    defineValue(globalThis, name, withNumberIds(name, Reflect.get(globalThis, name)), true);
  }
  standForWindow(window);
  exposeFields(window);
}
