import { globalThis, Map, Object, Reflect, RegExp, Set } from "../runtime/globals.ts";
import type { Dom } from "./dom_type.ts";

/** The names that Deno has too, and that must be the DOM's for its nodes to accept them. */
const TAKEN = new RegExp(
  `^(${
    `\\w*Event EventTarget DOMException Blob File FileReader FormData WebSocket Window Location
  Navigator Storage location navigator localStorage sessionStorage name close closed alert confirm
  prompt postMessage on[a-z]+`.split(/\s+/).join("|")
  })$`,
);
const SELVES = ["window", "self", "top", "parent", "frames"];

/** A window's names. happy-dom keeps its methods on prototypes. */
function namesOf(window: Dom): Set<string> {
  const names = new Set<string>();
  for (let at = window; Object.getPrototypeOf(at); at = Object.getPrototypeOf(at)) {
    for (const name of Object.getOwnPropertyNames(at)) if (name[0] !== "_") names.add(name);
  }
  return names;
}

/**
 * Makes `globalThis` stand for the window. Timers stay Deno's, so fake time reaches them.
 * @param own What to define in place of the window's members.
 * @param keepsWrites Whether a write that jsdom passes over, as to `localStorage`, takes effect.
 * @returns The values that tests assign to the window's properties, as they do so.
 */
export function exposeWindow(window: Dom, own: object, keepsWrites: boolean): Map<string, unknown> {
  const assigned = new Map<string, unknown>();
  const define = (name: string, value: unknown): void =>
    void Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });

  for (const name of namesOf(window)) {
    if (SELVES.includes(name) || (name in globalThis && !TAKEN.test(name))) continue;
    const value = name.startsWith("on") ? undefined : window[name];
    if (typeof value === "function") {
      define(name, /^[a-z]/.test(name) ? value.bind(window) : value);
      continue;
    }
    Object.defineProperty(globalThis, name, {
      get: () => assigned.has(name) ? assigned.get(name) : window[name],
      set(given: unknown): void {
        // React assigns this and then puts the accessor back, so the window must keep its own.
        if (name === "event") return define(name, given);
        // An object as the location is a test's double, and no address to go to.
        const isDouble = name === "location" && typeof given !== "string";
        if (isDouble || !Reflect.set(window, name, given)) assigned.set(name, given);
        else if (keepsWrites && name !== "location") {
          if (window[name] === given) assigned.delete(name);
          else assigned.set(name, given);
        }
      },
      configurable: true,
    });
  }
  for (const name of SELVES) {
    // As in a page, these are getters, and tests spy on them as such.
    let value: unknown = globalThis;
    const accessor = { get: () => value, set: (given: unknown) => void (value = given) };
    Object.defineProperty(globalThis, name, { ...accessor, configurable: true });
  }
  for (const [name, value] of Object.entries(own)) define(name, value);
  // Testing Library finds the window, and so its timers, through the document.
  Object.defineProperty(window.document, "defaultView", { value: globalThis, configurable: true });
  return assigned;
}
