/// <reference lib="dom" />
// Test files name `Deno`, but code that finds it takes the page for a server.

import { globalThis, JSON, live, Object, Symbol } from "../../runtime/globals.ts";
import { PAGE_DENO_KEY } from "../../runtime/protocol.ts";

/**
 * Makes `Deno.test` and the other members work, while the usual checks say that there is no Deno.
 * It is a script's variable, and so no property of the window. Its value is a `document.all`, the
 * only object that is falsy and whose `typeof` is "undefined".
 */
export function defineDeno(members: object): void {
  Object.defineProperty(globalThis, Symbol.for(PAGE_DENO_KEY), { value: members });
  const script = live.document.createElement("script");
  script.text = `let Deno = Object.setPrototypeOf(new Document().all, this[Symbol.for(${
    JSON.stringify(PAGE_DENO_KEY)
  })]);`;
  live.document.head.appendChild(script).remove();
}
