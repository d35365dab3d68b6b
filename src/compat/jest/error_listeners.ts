// Jest gives tests a copy of `process`, so their listeners never hear of an error that nothing
// catches, and cannot keep it from failing the case.

import { builtin } from "../../fakes/runtime.ts";
import { live, Reflect } from "../../runtime/globals.ts";
import { defineValue } from "../../scope/patcher.ts";

const EVENTS: unknown[] = ["uncaughtException", "unhandledRejection"];
/** `eventNames` is left out: the runner asks it who really listens. */
const METHODS = `on once addListener prependListener prependOnceListener off removeListener
  removeAllListeners emit listeners rawListeners listenerCount`.split(/\s+/);

/** Keeps the listeners for those errors apart, where only a test's own `emit` reaches them. */
export function setErrorListenersAside(): void {
  const { process } = live;
  const aside = new (builtin("events").EventEmitter)();
  for (const name of METHODS) {
    const real = process[name];
    defineValue(process, name, function (this: unknown, ...args: unknown[]): unknown {
      if (!EVENTS.includes(args[0])) return Reflect.apply(real, this, args);
      const result = Reflect.apply(Reflect.get(aside, name), aside, args);
      return result === aside ? this : result;
    });
  }
}
