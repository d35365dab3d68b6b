// Deno prints a jsdom object as empty, and follows a happy-dom one through its whole window.

import { Object, Symbol } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";
import { type Fields, isNode } from "../../values/kinds.ts";
import { reveal, Revealing } from "./hidden_state.ts";
import { printAsJest } from "./jest_format.ts";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");
const CLASSES = `Node NodeList HTMLCollection NamedNodeMap DOMTokenList FileList Event
  CSSStyleDeclaration FormData Blob Storage Location Range Selection`.split(/\s+/);

/** The custom inspector of a simulated DOM's objects. */
export function inspectDom(this: Fields): unknown {
  const revealing = new Revealing("all");
  try {
    if (isNode(this)) return printAsJest(this, undefined, { revealing });
    return reveal(this, revealing) ?? this;
  } catch {
    // A prototype has the inspector too, and its getters throw.
    return this;
  }
}

/** Has `Deno.inspect` show a window's objects, for `t.assertSnapshot`, asserts and the console. */
export function makeInspectable(window: Fields): void {
  const prototypes = CLASSES.map((name) =>
    (window[name] as Fields | undefined)?.prototype as object
  );
  // happy-dom's window lacks this class.
  const { dataset } = (window.document as Fields).documentElement as Fields;
  for (const prototype of [...prototypes, dataset && Object.getPrototypeOf(dataset)]) {
    if (!prototype || prototype === Object.prototype || INSPECT in prototype) continue;
    if (Symbol.for("Deno.privateCustomInspect") in prototype) continue;
    defineValue(prototype, INSPECT, inspectDom);
  }
}
