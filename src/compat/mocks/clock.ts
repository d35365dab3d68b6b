// The one fake clock that `vi` and `jest` move, and how long it lasts.

import { together } from "../../fakes/install.ts";
import { createClock } from "../../fakes/time/clock.ts";
import { Timers } from "../../fakes/time/timers.ts";
import { live, Set } from "../../runtime/globals.ts";
import { afterRealTime } from "../../runtime/real_timers.ts";
import { MockError } from "../../scope/mock_error.ts";
import { type Restorable, restorable } from "../../scope/patcher.ts";
import { currentScope, inScope, type Scope } from "../../scope/scope.ts";
import { format } from "../../values/format.ts";
import type { EarlyJobs } from "./early_jobs.ts";
import { type Fakeable, fakeApis, type Wrap } from "./fake_apis.ts";
import { spies } from "./functions.ts";
import { lasting, Patches } from "./lasting.ts";

/** What a clock is made with. */
export interface ClockOptions {
  now: number;
  names: readonly Fakeable[];
  maxTimers: number;
  inModules?: boolean;
  /** It was made by `setSystemTime` alone, and has no timers. */
  isDateOnly?: boolean;
  wrap?: Wrap;
  /** Set for Jest's legacy timers. */
  early?: EarlyJobs;
  /** Those of an earlier clock, to go on with. */
  timers?: Timers;
}

/** How a clock moves by itself: not at all, from timer to timer, or along with real time. */
export type TickMode = "manual" | "nextAsync" | "interval";

/** The real `Date.now`. */
export const realNow: () => number = live.Date.now;

const DEFAULT_DELTA = 20;

const clocks = new Patches();
/** The clocks in force. Only a set-up module's can lie beneath another. */
const running: RunnerClock[] = [];
/** The outermost open scope that has asked for fake time. */
let home: { scope: Scope | undefined } | undefined;

/** A clock of `useFakeTimers`. */
export class RunnerClock {
  readonly timers: Timers;
  readonly fakes: Set<unknown> = new Set();
  #mode: TickMode = "manual";
  #delta = DEFAULT_DELTA;
  #asyncMoves = 0;
  #cancel: (() => void) | undefined;

  constructor(readonly options: ClockOptions) {
    this.timers = options.timers ?? new Timers(createClock(options.now, options.maxTimers));
  }

  install(): Restorable {
    const { names, inModules = false, wrap } = this.options;
    const apis = fakeApis(this.timers, names, inModules, this.fakes, wrap);
    running.push(this);
    this.#schedule();
    return together(
      apis,
      restorable(() => {
        running.splice(running.indexOf(this), 1);
        this.#cancel?.();
        this.timers.forget();
      }),
    );
  }

  setTickMode(mode: TickMode, delta: number = DEFAULT_DELTA): void {
    if (!["manual", "nextAsync", "interval"].includes(mode)) {
      throw new MockError(`Cannot set the tick mode to ${format(mode)}: there is no such mode.`);
    }
    [this.#mode, this.#delta] = [mode, delta];
    this.#schedule();
  }

  /** Awaits an async move, during which the clock does not jump ahead by itself. */
  async moveAsync(move: (clock: Timers["clock"]) => Promise<unknown>): Promise<void> {
    this.#asyncMoves++;
    try {
      await move(this.timers.move());
    } finally {
      this.#asyncMoves--;
    }
  }

  #schedule(): void {
    this.#cancel?.();
    if (this.#mode === "manual") return;
    const isInterval = this.#mode === "interval";
    this.#cancel = afterRealTime(isInterval ? this.#delta : 0, () => {
      this.#schedule();
      if (isInterval) this.timers.move().tick(this.#delta);
      else if (this.#asyncMoves === 0) this.timers.move().next();
    });
  }
}

/** The clock in force, if there is one. */
export function currentClock(): RunnerClock | undefined {
  return running.at(-1);
}

/** The clock in force, if it fakes timers and not only the date. */
export function timerClock(): RunnerClock | undefined {
  return currentClock()?.options.isDateOnly ? undefined : currentClock();
}

/**
 * Replaces the clock. If an outer scope had fake time, the new clock lasts as long as that scope,
 * since a case that renews it, or turns it off and on, means the later cases to have it too.
 */
export function startClock(options: ClockOptions): RunnerClock {
  const clock = new RunnerClock(options);
  stopClock();
  if (!home && !options.isDateOnly) {
    const scope = currentScope();
    lasting(() => {
      const outer = home;
      home = { scope };
      return restorable(() => home = outer);
    });
  }
  const scope = home && !options.isDateOnly ? home.scope : currentScope();
  inScope(scope, () => clocks.add(() => clock.install()));
  return clock;
}

/** Puts real time back. A spy on a fake timer goes too, or it would keep calling the dead clock. */
export function stopClock(): void {
  spies.end((original) => running.some(({ fakes }) => fakes.has(original)));
  clocks.end();
}
