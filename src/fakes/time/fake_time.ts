import { createClock } from "@sinonjs/fake-timers";
import { append, currentScope } from "../../cleanup/scope.ts";
import { MockError } from "../../cleanup/mock_error.ts";
import type { Restorable } from "../../cleanup/patcher.ts";
import { format } from "../../values/format.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import { install } from "../install.ts";

const MAX_TIMERS = 100_000;
/** The fake clock numbers its timers from here, clear of the real ones. */
const FIRST_FAKE_ID = 1e12;

/** A point in time: milliseconds since 1970, a date, ISO text or a `Temporal` instant. */
type Moment = number | Date | string | { epochMilliseconds: number };

/** A clock that moves only when it is told to. */
export interface FakeTime extends Restorable {
  /** The time, in milliseconds since 1970. */
  readonly now: number;
  /** Moves on, firing the timers that fall due. */
  tick(milliseconds?: number): void;
  /** As `tick`, but lets promises settle between timers. */
  tickAsync(milliseconds?: number): Promise<void>;
  /** Moves to the next timer and fires it. Says whether there was one. */
  next(): boolean;
  /** Fires timers until none is left. */
  runAll(): void;
  /** As `runAll`, but lets promises settle between timers. */
  runAllAsync(): Promise<void>;
  /** Changes the date, as a user would: no timer fires, and `performance.now()` stays. */
  setNow(moment: Moment): void;
}

function epochOf(moment: Moment): number {
  const value = isObject(moment) && "epochMilliseconds" in moment
    ? moment.epochMilliseconds
    : moment;
  const epoch = value === null ? NaN : new Date(value as number).getTime();
  if (!Number.isNaN(epoch)) return epoch;
  throw new MockError(`Cannot set the clock to ${format(moment)}: pass a date or milliseconds.`);
}

function span(milliseconds: number): number {
  if (Number.isFinite(milliseconds) && milliseconds >= 0) return milliseconds;
  throw new MockError(`Cannot wait for ${format(milliseconds)}: pass milliseconds, 0 or more.`);
}

function explainLoop(error: unknown): never {
  if (!(error instanceof Error && error.message.includes("assuming an infinite loop"))) throw error;
  throw new MockError(
    `Cannot run all timers: more were due after ${MAX_TIMERS}, so one repeats without end. ` +
      "Clear the interval, or use tick().",
    { cause: error },
  );
}

/**
 * Puts timers, `Date`, `performance.now`, `Temporal.Now` and `AbortSignal.timeout` on one clock.
 *
 * ```ts
 * import { assertEquals } from "rhum";
 * import { fakeTime } from "rhum/fakes";
 *
 * using time = fakeTime(0);
 * const signal = AbortSignal.timeout(500);
 * time.tick(500);
 * assertEquals([Date.now(), signal.aborted], [500, true]);
 * ```
 */
export function fakeTime(now: Moment = Date.now()): FakeTime {
  const clock = createClock(epochOf(now), MAX_TIMERS);
  const parts = clock as unknown as Record<string, Callable>;
  const globals: Record<string, unknown> = {
    Date: parts.Date,
    Intl: parts.Intl,
    Temporal: parts.Temporal,
    setTimeout: parts.setTimeout,
    setImmediate: parts.setImmediate,
    // A real interval waits at least 1 ms. One of 0 would keep tick() from ever arriving.
    setInterval: (callback: Callable, delay: number, ...args: unknown[]) =>
      parts.setInterval!(callback, delay >= 1 ? delay : 1, ...args),
  };
  for (const name of ["clearTimeout", "clearInterval", "clearImmediate"]) {
    const real = Reflect.get(globalThis, name);
    // The timer may be older than this clock: a real one, or an outer fake's.
    globals[name] = (id: unknown) => {
      if (Number(id) >= FIRST_FAKE_ID) parts[name]!(id);
      real(id);
    };
  }
  const timeout = (milliseconds: number): AbortSignal => {
    const controller = new AbortController();
    const reason = new DOMException("Signal timed out.", "TimeoutError");
    clock.setTimeout(() => controller.abort(reason), span(milliseconds));
    return controller.signal;
  };

  const scope = currentScope();
  append(scope?.cleanups, () => {
    if (!scope?.isAbandoned || clock.countTimers() === 0) return;
    console.error("The case did not finish, and a fake timer is still due. Did it need a tick()?");
  });

  return {
    ...install(
      [globalThis, globals],
      [performance, { now: () => clock.performance!.now() }],
      [AbortSignal, { timeout }],
    ),
    get now(): number {
      return clock.now;
    },
    tick: (milliseconds = 0) => void clock.tick(span(milliseconds)),
    tickAsync: async (milliseconds = 0) => void await clock.tickAsync(span(milliseconds)),
    next(): boolean {
      const hasTimer = clock.countTimers() > 0;
      clock.next();
      return hasTimer;
    },
    runAll(): void {
      try {
        clock.runAll();
      } catch (error) {
        explainLoop(error);
      }
    },
    runAllAsync: async () => void await clock.runAllAsync().catch(explainLoop),
    setNow: (moment) => clock.setSystemTime(epochOf(moment)),
  };
}
