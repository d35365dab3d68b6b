import { Proxy, Reflect } from "../../runtime/globals.ts";
import type { Callable } from "../../values/kinds.ts";

/** Has `setTimeout` or `setInterval` give a number, as a window's do. Other functions stay as they are. */
export function withNumberIds(name: string, start: Callable): Callable {
  if (name !== "setTimeout" && name !== "setInterval") return start;
  return new Proxy(start, { apply: (_, self, args) => +Reflect.apply(start, self, args) });
}
