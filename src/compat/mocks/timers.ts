// The members of `vi` and `jest` for time.

import { epochOf, type Moment } from "../../fakes/time/fake_time.ts";
import { live, Object } from "../../runtime/globals.ts";
import { MockError } from "../../scope/mock_error.ts";
import { format } from "../../values/format.ts";
import { isObject } from "../../values/kinds.ts";
import { currentClock, realNow, type RunnerClock, startClock, timerClock } from "./clock.ts";
import { FAKEABLE, type Fakeable } from "./fake_apis.ts";
import type { Runner } from "./functions.ts";
import type { JestTimerOptions, TimerMoves, ViTimerOptions } from "./types.ts";

type Span = number | { total(options: { unit: "millisecond" }): number };
type Clock = RunnerClock["timers"]["clock"];

function checkOptions(member: string, options: unknown, known: string[]): void {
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
  if (unknown === undefined) return names;
  throw new MockError(`Cannot fake ${format(unknown)}: use one of ${FAKEABLE.join(", ")}.`);
}

function allBut(...names: Fakeable[]): Fakeable[] {
  checkNames(names);
  return FAKEABLE.filter((name) => !names.includes(name));
}

/** `vi.useFakeTimers`. */
export function useViTimers(given: ViTimerOptions = {}): void {
  // In `beforeEach(vi.useFakeTimers)` it gets the case's context.
  const options = "task" in Object(given) ? {} : given;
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

/** `jest.useFakeTimers`. */
export function useJestTimers(given: JestTimerOptions | "modern" = {}): void {
  const options = given === "modern" ? {} : given;
  if (options?.legacyFakeTimers || options as unknown === "legacy") {
    throw new MockError(
      "Cannot use legacyFakeTimers: Rhum has only Jest's modern ones. Remove the option.",
    );
  }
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
    `Call ${name}.useFakeTimers() first. A call in a case lasts only for that case.`;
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
    runAllTimers: sync("runAllTimers", (clock) => clock.runAll()),
    runAllTimersAsync: async("runAllTimersAsync", (clock) => clock.runAllAsync()),
    runOnlyPendingTimers: sync("runOnlyPendingTimers", (clock) => clock.runToLast()),
    runOnlyPendingTimersAsync: async(
      "runOnlyPendingTimersAsync",
      (clock) => clock.runToLastAsync(),
    ),
    runAllTicks: sync(
      "runAllTicks",
      (clock) => (clock as unknown as { runMicrotasks(): void }).runMicrotasks(),
    ),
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
