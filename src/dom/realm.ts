// So that a page's scripts can run, jsdom's window is a realm of its own. The buffers, promises,
// arrays and errors that it made there would be no instances of the classes that a test sees.

import { runInNewContext } from "node:vm";
import { globalThis, Map, Object, Reflect } from "../runtime/globals.ts";
import { stackAbove } from "../runtime/stack.ts";
import type { Dom } from "./dom_type.ts";

/** The built-ins that jsdom reads from the window to make a value. */
const BUILT_INS =
  /^(Object|Promise|JSON|Date|DataView|ArrayBuffer|\w*Array|(Type|Range|Syntax)?Error)$/;

/** A frame of jsdom or of a test. That of a page's script has the page's address, or is an eval. */
const IN_MODULE = /^ +at (?!.*\beval at )(.*\()?(file:|\/|[a-z]:\\)/im;

/** Has jsdom make its values from the tests' built-ins. */
export function shareBuiltIns(jsdom: Dom): void {
  const { window } = jsdom;
  const standard: string[] = runInNewContext("Object.getOwnPropertyNames(globalThis)");
  const names = standard.filter((name) => BUILT_INS.test(name) && name in globalThis);
  const twins = new Map(
    names.map((name) => [window[name].prototype, Reflect.get(globalThis, name).prototype]),
  );
  for (const name of Object.getOwnPropertyNames(window)) {
    if (!/^[A-Z]/.test(name) || standard.includes(name)) continue;
    const prototype = window[name]?.prototype;
    const twin = prototype && twins.get(Object.getPrototypeOf(prototype));
    if (twin) Object.setPrototypeOf(prototype, twin);
  }
  // A script's literals are of its own realm, so it keeps its built-ins, and may replace them.
  for (const name of names) {
    const shared = Reflect.get(globalThis, name);
    let own = window[name];
    const get = (): unknown => IN_MODULE.test(stackAbove(get, 1)) ? shared : own;
    const set = (value: unknown): void => void (own = value);
    Object.defineProperty(window, name, { get, set, configurable: true });
  }
}
