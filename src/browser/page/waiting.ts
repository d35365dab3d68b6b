// Waits in real time. The functions are kept before a test can fake them.

import { Error, globalThis, live, Promise } from "../../runtime/globals.ts";
import { afterRealTime } from "../../runtime/real_timers.ts";

const requestFrame = live.requestAnimationFrame.bind(globalThis);
const now = live.performance.now.bind(live.performance);

/** How long an action waits for its element, in milliseconds. */
const ACTION_TIMEOUT = 1000;
/** A tab that is behind another draws no frames. */
const FRAME_TIMEOUT = 100;

/** Resolves at the next frame. */
export function nextFrame(): Promise<void> {
  return new Promise((resolve) => {
    const cancel = afterRealTime(FRAME_TIMEOUT, resolve);
    requestFrame(() => resolve(cancel()));
  });
}

/** Starts an action's timeout. The result tells whether it has run out. */
export function startTimeout(): () => boolean {
  const end = now() + ACTION_TIMEOUT;
  return () => now() >= end;
}

/** Waits until `findFault` gives nothing. After the timeout, what it gives is thrown. */
export async function waitUntilSound(findFault: () => string | undefined): Promise<void> {
  const isLate = startTimeout();
  for (let fault = findFault(); fault; fault = findFault()) {
    if (isLate()) throw new Error(fault);
    await nextFrame();
  }
}

/** Waits until `read` has given the same for some frames in a row, or for the timeout. */
export async function waitUntilSteady(read: () => string, frames: number): Promise<void> {
  const isLate = startTimeout();
  for (let last = read(), count = 0; count < frames && !isLate();) {
    await nextFrame();
    const next = read();
    [count, last] = [next === last ? count + 1 : 0, next];
  }
}
