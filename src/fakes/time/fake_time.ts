import {
  AbortController,
  AbortSignal,
  Error,
  globalThis,
  live,
  Number,
  Promise,
} from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { type Restorable, restorable } from "../../scope/patcher.ts";
import { append, currentScope, requireSoleCase } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import { isObject } from "../../values/kinds.ts";
import { install, together } from "../install.ts";
import { checkOptions } from "../runtime.ts";
import { createClock } from "./clock.ts";
import { fakeDates } from "./dates.ts";
import { fakeNodeTimers } from "./node_adapter.ts";
import { afterSettling } from "./settling.ts";
import { timerGlobals, Timers } from "./timers.ts";

const MAX_TIMERS = 100_000;

/** A point in time: milliseconds since 1970, a date, ISO text or a `Temporal` instant. */
export type Moment = number | Date | string | { epochMilliseconds: number };

/** A clock that moves only when it is told to. */
export interface FakeTime extends Restorable {
  /** The time, in milliseconds since 1970. */
  readonly now: number;
  /** How many timers are pending. */
  readonly timerCount: number;
  /** Moves on, firing the timers that fall due. */
  tick(milliseconds?: number): void;
  /** As `tick`, but lets promises settle between timers. */
  tickAsync(milliseconds?: number): Promise<void>;
  /** Moves to the next timer and fires it. Says whether there was one. */
  next(): boolean;
  /** As `next`, but lets promises settle before and after. */
  nextAsync(): Promise<boolean>;
  /** Drops every timer without firing it. */
  clearAll(): void;
  /** Fires timers until none is left. */
  runAll(): void;
  /** As `runAll`, but lets promises settle between timers. */
  runAllAsync(): Promise<void>;
  /** Changes the date, as a user would: no timer fires, and `performance.now()` stays. */
  setNow(moment: Moment): void;
}

/** A moment in milliseconds since 1970. Anything else is an error. */
export function epochOf(moment: Moment): number {
  const value = isObject(moment) && "epochMilliseconds" in moment
    ? moment.epochMilliseconds
    : moment;
  const epoch = value === null ? NaN : new live.Date(value as number).getTime();
  if (!Number.isNaN(epoch)) return epoch;
  throw new MockError(`Cannot set the clock to ${format(moment)}: pass a date or milliseconds.`);
}

function span(milliseconds: number): number {
  if (Number.isFinite(milliseconds) && milliseconds >= 0) return milliseconds;
  throw new MockError(`Cannot wait for ${format(milliseconds)}: pass milliseconds, 0 or more.`);
}

function settle(): Promise<void> {
  return new Promise(afterSettling);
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
 * With `{ node: true }`, `node:timers` is on it too.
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
export function fakeTime(
  now: Moment = live.Date.now(),
  options: { node?: boolean } = {},
): FakeTime {
  requireSoleCase("use fakeTime()");
  checkOptions("fakeTime", options, ["node"]);
  const clock = createClock(epochOf(now), MAX_TIMERS);
  const timers = new Timers(clock);
  const timeout = (milliseconds: number): AbortSignal => {
    const controller = new AbortController();
    const reason = new live.DOMException("Signal timed out.", "TimeoutError");
    timers.start("Timeout", () => controller.abort(reason), span(milliseconds));
    return controller.signal;
  };

  const next = (): boolean => {
    const hasTimer = clock.countTimers() > 0;
    timers.move().next();
    return hasTimer;
  };

  const handle = together(
    options.node && fakeNodeTimers(timers),
    fakeDates(() => clock.now),
    install(
      [globalThis, timerGlobals(timers)],
      [live.performance, { now: () => clock.performance!.now() }],
      [AbortSignal, { timeout }],
    ),
    restorable(() => timers.forget()),
  );
  const scope = currentScope();
  append(scope?.cleanups, () => {
    if (!scope?.isAbandoned || clock.countTimers() === 0) return;
    live.console.error(
      "The case did not finish, and a fake timer is still due. Did it need a tick()?",
    );
  });

  return {
    ...handle,
    get timerCount(): number {
      return clock.countTimers();
    },
    get now(): number {
      return clock.now;
    },
    tick: (milliseconds = 0) => void timers.move().tick(span(milliseconds)),
    tickAsync: async (milliseconds = 0) => void await timers.move().tickAsync(span(milliseconds)),
    next,
    async nextAsync(): Promise<boolean> {
      await settle();
      const hadTimer = next();
      await settle();
      return hadTimer;
    },
    clearAll: () => timers.clearAll(),
    runAll(): void {
      try {
        timers.move().runAll();
      } catch (error) {
        explainLoop(error);
      }
    },
    runAllAsync: async () => void await timers.move().runAllAsync().catch(explainLoop),
    setNow: (moment) => clock.setSystemTime(epochOf(moment)),
  };
}
