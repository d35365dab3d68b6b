// The members of `vi` and `jest` for time.

import { epochOf, type Moment } from "../../fakes/time/fake_time.ts";
import { globalThis, live, Object, Reflect } from "../../runtime/globals.ts";
import { commandSettings } from "../../runtime/protocol.ts";
import { MockError } from "../../scope/mock_error.ts";
import { format } from "../../values/format.ts";
import { type Callable, isObject } from "../../values/kinds.ts";
import { fileConfig } from "../api/runner.ts";
import { withNumberIds } from "../jest/window.ts";
import { hasToolchain, isBefore } from "../options.ts";
import {
  currentClock,
  realNow,
  type RunnerClock,
  startClock,
  stopClock,
  timerClock,
} from "./clock.ts";
import { EarlyJobs } from "./early_jobs.ts";
import { FAKEABLE, type Fakeable, forTestsOnly } from "./fake_apis.ts";
import { makeFn, type Runner } from "./functions.ts";
import type { JestTimerOptions, TimerMoves, ViTimerOptions } from "./types.ts";

type Span = number | { total(options: { unit: "millisecond" }): number };
type Clock = RunnerClock["timers"]["clock"];

/** What `vi.useFakeTimers` fakes before Vitest 3. */
const FEWER: Fakeable[] = [...FAKEABLE.slice(0, 6), "Date"];
/** What Jest's legacy timers fake. */
const LEGACY: Fakeable[] = [...FAKEABLE.slice(0, 8), "nextTick"];

function checkOptions(member: string, options: unknown, known: string[]): void {
  // Both runners pass over an option that they do not know.
  if (hasToolchain()) return;
  const unknown = isObject(options)
    ? Object.keys(options).find((key) => !known.includes(key))
    : options;
  if (unknown === undefined && isObject(options)) return;
  throw new MockError(
    `Cannot use ${member}() with ${format(unknown)}: its options are ${known.join(", ")}.`,
  );
}

function checkNames(names: readonly Fakeable[] = []): readonly Fakeable[] {
  const unknown = names.find((name) => !FAKEABLE.includes(name));
  if (unknown === undefined || hasToolchain()) return names;
  throw new MockError(`Cannot fake ${format(unknown)}: use one of ${FAKEABLE.join(", ")}.`);
}

function allBut(...names: Fakeable[]): Fakeable[] {
  checkNames(names);
  return FAKEABLE.filter((name) => !names.includes(name));
}

/** `vi.useFakeTimers`. */
export function useViTimers(given: ViTimerOptions = {}): void {
  // In `beforeEach(vi.useFakeTimers)` it gets the case's context.
  const own = "task" in Object(given) ? {} : given;
  const options: ViTimerOptions = !hasToolchain()
    ? own
    : { ...isBefore("vitest", 3) && { toFake: FEWER }, ...fileConfig.fakeTimers, ...own };
  checkOptions("vi.useFakeTimers", options, [
    "now",
    "toFake",
    "toNotFake",
    "loopLimit",
    "shouldAdvanceTime",
    "advanceTimeDelta",
    "shouldClearNativeTimers",
    "ignoreMissingTimers",
  ]);
  const { toFake, toNotFake } = options;
  if (toFake && toNotFake) {
    throw new MockError("Cannot use toFake and toNotFake together: pass one of them.");
  }
  // Before Vitest 4, a clock that is running is kept.
  if (isBefore("vitest", 4) && timerClock()) return;
  const clock = startClock({
    now: epochOf(options.now ?? live.Date.now()),
    // An empty list means all of them, as in the library that Vitest passes it to.
    names: toFake?.length
      ? checkNames(toFake)
      : allBut("nextTick", "queueMicrotask", ...toNotFake ?? []),
    maxTimers: options.loopLimit ?? 10_000,
    inModules: true,
  });
  if (options.shouldAdvanceTime) clock.setTickMode("interval", options.advanceTimeDelta);
}

/** Under Jest, jsdom's timers are the global ones, and they are numbers. */
function asInWindow(name: string, fake: Callable): Callable {
  return commandSettings().project!.dom === "jsdom" ? withNumberIds(name, fake) : fake;
}

/** Jest fakes timers only in its sandbox, so those that the DOM itself starts stay real. */
function inSandbox(name: string, fake: Callable): Callable {
  return /^set/.test(name) ? forTestsOnly(fake, Reflect.get(globalThis, name)) : fake;
}

/** Legacy timers are mock functions, and leave the date alone. */
function useLegacyTimers(): void {
  if (!hasToolchain()) {
    throw new MockError(
      "Cannot use legacyFakeTimers: Rhum has only Jest's modern ones. Remove the option.",
    );
  }
  // Turning them on again makes new mocks, and keeps what is due.
  const kept = timerClock()?.options.early && timerClock();
  const early = kept?.options.early ?? new EarlyJobs();
  stopClock();
  const wrap = (name: string, onClock: Callable): Callable => {
    const real = Reflect.get(name === "nextTick" ? live.process : globalThis, name);
    const fake = early.fake(name, real) ?? asInWindow(name, onClock);
    // The runtime calls this one too, and would stall once a reset had emptied it.
    return name === "nextTick" ? fake : makeFn("jest", fake);
  };
  startClock({
    now: realNow(),
    names: LEGACY,
    maxTimers: 100_000,
    wrap,
    early,
    timers: kept?.timers,
  });
}

/** `jest.useFakeTimers`. */
export function useJestTimers(
  given: JestTimerOptions | "modern" | "legacy" = isBefore("jest", 27) ? "legacy" : {},
): void {
  const takesWord = !hasToolchain() || isBefore("jest", 28);
  const own = typeof given !== "string"
    ? given
    : { legacyFakeTimers: takesWord && given === "legacy" };
  const options: JestTimerOptions = hasToolchain() ? { ...fileConfig.fakeTimers, ...own } : own;
  if (options?.legacyFakeTimers) return useLegacyTimers();
  // Jest 27 keeps the clock that is running.
  if (isBefore("jest", 28) && timerClock() && !timerClock()!.options.early) return;
  checkOptions("jest.useFakeTimers", options, [
    "now",
    "doNotFake",
    "timerLimit",
    "advanceTimers",
    "legacyFakeTimers",
  ]);
  const { advanceTimers } = options;
  const clock = startClock({
    now: epochOf(options.now ?? realNow()),
    names: allBut(...options.doNotFake ?? []),
    maxTimers: options.timerLimit || 100_000,
    wrap: hasToolchain() ? (name, fake) => inSandbox(name, asInWindow(name, fake)) : undefined,
  });
  if (advanceTimers) {
    clock.setTickMode("interval", advanceTimers === true ? undefined : advanceTimers);
  }
}

/** The clock for a member that needs one. Without it, Vitest throws and Jest only warns. */
export function clockFor(runner: Runner, member: string): RunnerClock | undefined {
  const clock = timerClock();
  if (clock) return clock;
  const name = runner === "vitest" ? "vi" : "jest";
  const message = `Cannot use ${name}.${member}(): the timers APIs are not mocked. ` +
    `Call ${name}.useFakeTimers() first.` +
    (hasToolchain() ? "" : " A call in a case lasts only for that case.");
  if (runner === "vitest") throw new MockError(message);
  live.console.warn(message);
}

/** `vi.setSystemTime`. Without fake timers, it fakes the date alone. */
export function setViTime(moment: Moment = realNow()): void {
  const now = epochOf(moment);
  const clock = currentClock();
  if (clock) clock.timers.clock.setSystemTime(now);
  else startClock({ now, names: ["Date", "Temporal"], maxTimers: 1, isDateOnly: true });
}

/** The members that move the clock. Each gives what `result` does. */
export function timerMoves<R>(runner: Runner, result: () => R): TimerMoves<R> {
  const sync =
    <A extends unknown[]>(name: string, move: (clock: Clock, ...args: A) => unknown) =>
    (...args: A): R => {
      const clock = clockFor(runner, name);
      if (clock) move(clock.timers.move(), ...args);
      return result();
    };
  const async =
    <A extends unknown[]>(name: string, move: (clock: Clock, ...args: A) => Promise<unknown>) =>
    async (...args: A): Promise<R> => {
      await clockFor(runner, name)?.moveAsync((clock) => move(clock, ...args));
      return result();
    };
  const millisecondsOf = (span: Span): number =>
    typeof span === "object" ? span.total({ unit: "millisecond" }) : span;
  const runEarly = (): void => {
    timerClock()?.options.early?.runTicks();
    timerClock()?.options.early?.runImmediates();
  };
  const stepsOf = (steps = 1): number => runner === "jest" ? steps : 1;

  return {
    advanceTimersByTime: sync(
      "advanceTimersByTime",
      (clock, span: Span) => clock.tick(millisecondsOf(span)),
    ),
    advanceTimersByTimeAsync: async(
      "advanceTimersByTimeAsync",
      (clock, span: Span) => clock.tickAsync(millisecondsOf(span)),
    ),
    advanceTimersToNextTimer: sync("advanceTimersToNextTimer", (clock, steps?: number) => {
      for (let left = stepsOf(steps); left > 0; left--) {
        clock.next();
        // The other timers that are due at that same time.
        clock.tick(0);
        if (clock.countTimers() === 0) break;
      }
    }),
    advanceTimersToNextTimerAsync: async(
      "advanceTimersToNextTimerAsync",
      async (clock, steps?: number) => {
        for (let left = stepsOf(steps); left > 0; left--) {
          await clock.nextAsync();
          if (runner === "jest") await clock.tickAsync(0);
          else clock.tick(0);
          if (clock.countTimers() === 0) break;
        }
      },
    ),
    advanceTimersToNextFrame: sync("advanceTimersToNextFrame", (clock) => clock.runToFrame()),
    runAllTimers: sync("runAllTimers", (clock) => {
      runEarly();
      clock.runAll();
      runEarly();
    }),
    runAllTimersAsync: async("runAllTimersAsync", (clock) => clock.runAllAsync()),
    runOnlyPendingTimers: sync("runOnlyPendingTimers", (clock) => {
      timerClock()!.options.early?.runImmediates();
      clock.runToLast();
    }),
    runOnlyPendingTimersAsync: async(
      "runOnlyPendingTimersAsync",
      (clock) => clock.runToLastAsync(),
    ),
    runAllTicks: sync("runAllTicks", (clock) => {
      timerClock()!.options.early?.runTicks();
      (clock as unknown as { runMicrotasks(): void }).runMicrotasks();
    }),
    clearAllTimers(): R {
      timerClock()?.timers.clearAll();
      // In both runners, this also takes the clock back to its start.
      timerClock()?.timers.clock.reset();
      return result();
    },
    getTimerCount: () => clockFor(runner, "getTimerCount")?.timers.clock.countTimers() ?? 0,
    getRealSystemTime: () => realNow(),
  };
}
