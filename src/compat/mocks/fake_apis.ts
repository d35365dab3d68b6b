// Puts the APIs that Vitest and Jest can fake on a clock, each by its name in their options.

import { install, together } from "../../fakes/install.ts";
import { builtin, inBrowser } from "../../fakes/runtime.ts";
import { fakeDates } from "../../fakes/time/dates.ts";
import { clearFakeTimer, timerGlobals, type Timers } from "../../fakes/time/timers.ts";
import {
  BigInt,
  globalThis,
  live,
  Math,
  Number,
  Object,
  Promise,
  Proxy,
  Reflect,
} from "../../runtime/globals.ts";
import { stackAbove } from "../../runtime/stack.ts";
import type { Restorable } from "../../scope/patcher.ts";
import type { Callable } from "../../values/kinds.ts";

/** The names that `toFake`, `toNotFake` and `doNotFake` take. */
export const FAKEABLE = [
  "setTimeout",
  "clearTimeout",
  "setInterval",
  "clearInterval",
  "setImmediate",
  "clearImmediate",
  "requestAnimationFrame",
  "cancelAnimationFrame",
  "requestIdleCallback",
  "cancelIdleCallback",
  "Date",
  "Intl",
  "Temporal",
  "performance",
  "hrtime",
  "nextTick",
  "queueMicrotask",
] as const;

/** The name of an API that can be faked. */
export type Fakeable = typeof FAKEABLE[number];

/** Gives what is put in place of a function, given its name and its fake. */
export type Wrap = (name: string, fake: Callable) => Callable;

/** A frame of Deno or of the DOM. They are outside Jest's sandbox, and would stall on fake ticks. */
const OUTSIDE_TEST =
  /^\s*at ((.*\()?(node|ext):|.*[\\/](jsdom|happy-dom)[\\/]([\d.]+[\\/])?lib[\\/])/m;

/** Has a function that starts a timer call the real one for Deno and the DOM. */
export function forTestsOnly(fake: Callable, real: Callable): Callable {
  function apply(_: Callable, self: unknown, args: unknown[]): unknown {
    const caller = stackAbove(apply, 1);
    // What jsdom schedules on its window, as for a navigation, is the test's to advance.
    const isOutside = OUTSIDE_TEST.test(caller) && !/browser[\\/]Window\.js/.test(caller);
    return Reflect.apply(isOutside ? real : fake, self, args);
  }
  return new Proxy(fake, { apply });
}

/** The longest that an idle callback waits while other timers are due. */
const IDLE_PERIOD = 50;

/**
 * @param inModules Whether the default exports of `node:timers` and its `promises` are faked too.
 * @param fakes Collects the functions that are put in place.
 */
export function fakeApis(
  timers: Timers,
  names: readonly Fakeable[],
  inModules: boolean,
  fakes: Set<unknown>,
  wrap: Wrap = (_, fake) => fake,
): Restorable {
  const { clock } = timers;
  const process = live.process;
  const chosen = (members: object, as?: Fakeable): object => {
    const entries = Object.entries(members)
      .filter(([name]) => names.includes(as ?? name as Fakeable))
      .map(([name, fake]) => [name, wrap(name, fake)]);
    for (const [, fake] of entries) fakes.add(fake);
    return Object.fromEntries(entries);
  };
  const now = (): number => clock.performance!.now();
  const queued = (real: Callable): Callable =>
    function queue(callback: Callable, ...args: unknown[]): void {
      if (OUTSIDE_TEST.test(stackAbove(queue, 1))) real(callback, ...args);
      else (clock as unknown as { nextTick: Callable }).nextTick(callback, ...args);
    };

  const all = timerGlobals(timers) as Record<string, Callable>;
  const globals = chosen({
    ...all,
    requestAnimationFrame: (callback: Callable) => +all.requestAnimationFrame!(callback),
    requestIdleCallback(callback: Callable, options?: { timeout?: number }): number {
      const wait = Math.min(
        clock.countTimers() > 0 ? IDLE_PERIOD : 0,
        options?.timeout ?? Infinity,
      );
      const deadline = { didTimeout: false, timeRemaining: () => IDLE_PERIOD };
      return +timers.start("Timeout", callback, wait, [deadline]);
    },
    cancelIdleCallback: (id: number) => void clearFakeTimer(id),
    queueMicrotask: queued(live.queueMicrotask),
  });
  const targets: [object, object][] = [
    [globalThis, globals],
    [live.performance, chosen({ now }, "performance")],
  ];
  if (!inBrowser) {
    targets.push([process, chosen({ hrtime: hrtimeOf(now), nextTick: queued(process.nextTick) })]);
  }
  const window = Reflect.get(globalThis, "window");
  if (window && window !== globalThis) targets.push([window, globals]);
  if (inModules && !inBrowser) {
    // Its setImmediate stays real, since the async ticks wait on it.
    const { setTimeout, clearTimeout, setInterval, clearInterval } = all;
    targets.push(
      [builtin("timers"), chosen({ setTimeout, clearTimeout, setInterval, clearInterval })],
      [builtin("timers/promises"), chosen({ setTimeout: delayOn(timers) })],
      [builtin("timers").promises, chosen({ setTimeout: delayOn(timers) })],
    );
  }
  return together(names.includes("Date") && fakeDates(() => clock.now), install(...targets));
}

function hrtimeOf(now: () => number): Callable {
  const bigint = (): bigint => BigInt(Math.round(now() * 1e6));
  const hrtime = ([seconds, nanoseconds]: [number, number] = [0, 0]): number[] => {
    const elapsed = Number(bigint()) - seconds * 1e9 - nanoseconds;
    return [Math.floor(elapsed / 1e9), elapsed % 1e9];
  };
  return Object.assign(hrtime, { bigint });
}

function delayOn(timers: Timers): Callable {
  return (delay: number, value: unknown, { signal }: { signal?: AbortSignal } = {}) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const abort = (): void => {
        clearFakeTimer(timer);
        reject(signal!.reason);
      };
      const timer = timers.start("Timeout", () => {
        signal?.removeEventListener("abort", abort);
        resolve(value);
      }, delay);
      signal?.addEventListener("abort", abort, { once: true });
    });
}
