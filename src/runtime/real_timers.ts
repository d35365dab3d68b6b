import { globalThis, Object, Promise } from "./globals.ts";

/**
 * Holds on to a real timer function, since a case may fake the clock and be abandoned before it can
 * undo that. Deno loads timers when they are first read, at 8 ms, so the getter is kept unread.
 */
function keep<Name extends "setTimeout" | "clearTimeout">(
  name: Name,
): () => typeof globalThis[Name] {
  const { get, value } = Object.getOwnPropertyDescriptor(globalThis, name)!;
  return () => get?.call(globalThis) ?? value;
}

const [realSetTimeout, realClearTimeout] = [keep("setTimeout"), keep("clearTimeout")];

/** The longest delay that a timer takes, in milliseconds. */
export const LONGEST_TIMER: number = 2 ** 31 - 1;

/** Has Deno load its timers now. */
export function loadTimers(): void {
  realSetTimeout();
}

let isReal = false;

/** Whether a timer that is being started or cleared must be a real one. */
export function isOnRealClock(): boolean {
  return isReal;
}

/** Calls `work`, telling a fake that has got inside the real timer functions to stand aside. */
export function onRealClock<T>(work: () => T): T {
  isReal = true;
  try {
    return work();
  } finally {
    isReal = false;
  }
}

/** Calls `work` after that much real time, even under a fake clock. Returns a way to cancel it. */
export function afterRealTime(milliseconds: number, work: () => void): () => void {
  const timer = onRealClock(() => realSetTimeout()(work, milliseconds));
  return () => onRealClock(() => realClearTimeout()(timer));
}

/** Resolves after that much real time. */
export function realDelay(milliseconds: number): Promise<void> {
  return new Promise((resolve) => afterRealTime(milliseconds, resolve));
}

/** The `typeof` of a real timer. */
export function realTimerType(): string {
  return onRealClock(() => {
    const timer = realSetTimeout()(() => {});
    realClearTimeout()(timer);
    return typeof timer;
  });
}

/** Waits for `work`, but only for that much real time. */
export async function withinRealTime<T>(
  milliseconds: number,
  work: PromiseLike<T>,
  makeError: () => Error,
): Promise<T> {
  const { promise, reject } = Promise.withResolvers<never>();
  const cancel = afterRealTime(milliseconds, () => reject(makeError()));
  try {
    return await Promise.race([work, promise]);
  } finally {
    cancel();
  }
}
