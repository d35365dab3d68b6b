// The timer functions of a fake clock, with the handles and the behaviour of the real ones.

import type { Clock } from "@sinonjs/fake-timers";
import { PROMISIFIED } from "../../doubles/functions/stand_in.ts";
import {
  globalThis,
  Map,
  Math,
  Number,
  Object,
  Promise,
  Proxy,
  Reflect,
  Symbol,
  TypeError,
} from "../../runtime/globals.ts";
import { unswallowable } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import type { Callable } from "../../values/kinds.ts";
import { isTestFailure } from "../install.ts";
import { builtin, inBrowser } from "../runtime.ts";
import { timersAreObjects } from "./clock.ts";

type Kind = "Timeout" | "Interval" | "Immediate";

const FRAME = 16;
/** Fake timers are numbered from here, so that no id collides with a real one. */
let lastId = 1e12;
/** The timers of every fake clock that are still due. One may be cleared under another clock. */
const due = new Map<number, Timeout>();

/** What `setTimeout` gives. */
class Timeout {
  readonly #id = ++lastId;
  readonly #timers: Timers;
  readonly #kind: Kind;
  readonly #run: () => void;
  readonly #delay: number;
  #inner?: unknown;
  #isCleared = false;
  #hasRef = true;

  constructor(timers: Timers, kind: Kind, run: () => void, delay: number) {
    [this.#timers, this.#kind, this.#run, this.#delay] = [timers, kind, run, delay];
    this.refresh();
  }

  static isOf(timer: Timeout, timers: Timers): boolean {
    return timer.#timers === timers;
  }

  refresh(): this {
    if (this.#isCleared) return this;
    this.#stop();
    const set = this.#timers.clock[`set${this.#kind}`] as Callable;
    const fire = (): void => {
      if (this.#kind !== "Interval") due.delete(this.#id);
      this.#run();
    };
    this.#inner = this.#kind === "Immediate" ? set(fire) : set(fire, this.#delay);
    due.set(this.#id, this);
    return this;
  }

  close(): this {
    this.#isCleared = true;
    this.#stop();
    return this;
  }

  ref(): this {
    this.#hasRef = true;
    return this;
  }

  unref(): this {
    this.#hasRef = false;
    return this;
  }

  hasRef(): boolean {
    return this.#hasRef;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.toPrimitive](): number {
    return this.#id;
  }

  #stop(): void {
    due.delete(this.#id);
    (this.#timers.clock[`clear${this.#kind}`] as Callable)(this.#inner);
  }
}

/** Clears a timer if it is a fake one, of any clock, and says whether it was. */
export function clearFakeTimer(timer: unknown): boolean {
  const isId = typeof timer === "number" || typeof timer === "string";
  return !!(timer instanceof Timeout ? timer : isId ? due.get(+timer) : undefined)?.close();
}

/**
 * Testing Library takes an own `clock` on `setTimeout` for Jest's fake timers, and then moves time
 * itself through a global `jest`. So `clock` is hidden while `jest` has no `advanceTimersByTime`.
 */
function withClock(setTimeout: Callable, clock: Clock): Callable {
  Object.defineProperty(setTimeout, "clock", { value: clock, writable: true, configurable: true });
  const canAdvance = (): boolean =>
    typeof Reflect.get(globalThis, "jest")?.advanceTimersByTime === "function";
  return new Proxy(setTimeout, {
    getOwnPropertyDescriptor: (target, key) =>
      key === "clock" && Reflect.get(globalThis, "jest") && !canAdvance()
        ? undefined
        : Reflect.getOwnPropertyDescriptor(target, key),
  });
}

/** The timers of one clock. */
export class Timers {
  /** The first error that a callback threw during the current tick. */
  #first?: { error: unknown };

  constructor(readonly clock: Clock) {}

  /** Returns the clock for a new tick, and forgets the last tick's error. */
  move(): Clock {
    this.#first = undefined;
    return this.clock;
  }

  /** Starts a timer. Its callback runs in the async context of this call. */
  start(kind: Kind, callback: unknown, delay: unknown, args: unknown[] = []): Timeout | number {
    if (typeof callback !== "function") {
      const message = `The "callback" argument must be of type function. Received ${
        format(callback)
      }`;
      throw Object.assign(new TypeError(message), { code: "ERR_INVALID_ARG_TYPE" });
    }
    const work = (): void => {
      try {
        Reflect.apply(callback, inBrowser ? globalThis : timer, args);
      } catch (error) {
        // A tick throws only its first error, which a test may expect. That must hide no assertion.
        const first = (this.#first ??= { error }).error as Error | undefined;
        const isHidden = isTestFailure(error) && (error as Error).message !== first?.message;
        throw isHidden ? unswallowable(error) : error;
      }
    };
    const run = inBrowser ? work : builtin("async_hooks").AsyncLocalStorage.bind(work);
    const wait = Math.trunc(Number(delay)) || 0;
    // A real interval waits at least 1 ms. One of 0 would keep tick() from ever returning.
    const timer: Timeout = new Timeout(
      this,
      kind,
      run,
      kind === "Interval" ? Math.max(wait, 1) : wait,
    );
    return kind === "Immediate" || timersAreObjects() ? timer : +timer;
  }

  clearAll(): void {
    for (const timer of due.values()) if (Timeout.isOf(timer, this)) timer.close();
  }

  /** Unregisters its timers' ids. They can then be cleared only through their handles. */
  forget(): void {
    for (const [id, timer] of due) if (Timeout.isOf(timer, this)) due.delete(id);
  }

  /** The globals that start timers. */
  get starters(): Record<string, Callable> {
    const setTimeout = (callback: unknown, delay: unknown, ...args: unknown[]): unknown =>
      this.start("Timeout", callback, delay, args);
    const setInterval = (callback: unknown, delay: unknown, ...args: unknown[]): unknown =>
      this.start("Interval", callback, delay, args);
    const setImmediate = (callback: unknown, ...args: unknown[]): unknown =>
      this.start("Immediate", callback, 0, args);
    const requestAnimationFrame = (callback: Callable): unknown => {
      const now = (): number => this.clock.performance!.now();
      return this.start("Timeout", () => callback(now()), FRAME - Math.floor(now()) % FRAME);
    };
    for (const set of [setTimeout, setImmediate] as Callable[]) {
      const promisified = (...args: unknown[]): Promise<unknown> =>
        new Promise((resolve) => set(resolve, ...args));
      Reflect.set(set, PROMISIFIED, promisified);
    }
    return {
      setTimeout: withClock(setTimeout, this.clock),
      setInterval,
      setImmediate,
      requestAnimationFrame,
    };
  }
}

/** The globals that start and clear the timers of a clock, and its `Temporal`. */
export function timerGlobals(timers: Timers): Record<string, unknown> {
  const globals: Record<string, unknown> = {
    ...timers.starters,
    Temporal: Reflect.get(timers.clock, "Temporal"),
  };
  for (const name of ["clearTimeout", "clearInterval", "clearImmediate", "cancelAnimationFrame"]) {
    const real = Reflect.get(globalThis, name);
    // The timer may be older than this clock.
    globals[name] = (timer: unknown) => void (clearFakeTimer(timer) || real(timer));
  }
  return globals;
}
