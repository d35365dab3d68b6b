// Deno's node:timers asks a hook, made for node:test's mock timers, before it starts a real one.

import { Reflect } from "../../runtime/globals.ts";
import { isOnRealClock, onRealClock } from "../../runtime/real_timers.ts";
import { type Restorable, restorable } from "../../scope/patcher.ts";
import { builtin, requireInternals } from "../runtime.ts";
import { clearFakeTimer, type Timers } from "./timers.ts";

const SET_HOOK = Symbol.for("Deno.internal.node.mockTimers");
/** The active clocks made with `{ node: true }`, oldest first. */
const clocks: Timers[] = [];

const hook = {
  // The async ticks wait on setImmediate, and so do Node's own streams.
  _apiEnabled: (name: string) => !isOnRealClock() && /^set(Timeout|Interval)$/.test(name),
  _setTimeout: (callback: unknown, delay: unknown, args: unknown[]) =>
    clocks.at(-1)!.start("Timeout", callback, delay, args),
  _setInterval: (callback: unknown, delay: unknown, args: unknown[]) =>
    clocks.at(-1)!.start("Interval", callback, delay, args),
  _clearTimer: (timer: number) =>
    clearFakeTimer(timer) || onRealClock(() => builtin("timers").clearTimeout(timer)),
};

/** Puts `node:timers` and `node:timers/promises` on a fake clock. */
export function fakeNodeTimers(timers: Timers): Restorable {
  requireInternals("fakeTime", () => SET_HOOK in builtin("timers"));
  const setHook = Reflect.get(builtin("timers"), SET_HOOK);
  clocks.push(timers);
  setHook(hook);
  return restorable(() => {
    clocks.splice(clocks.indexOf(timers), 1);
    if (clocks.length === 0) setHook(null);
  });
}
