// When an async tick may go on to the next timer.

import { live, Set } from "../../runtime/globals.ts";
import { builtin, inBrowser } from "../runtime.ts";

/** A fake may be waiting for the test, say to read a program's output, so the wait is bounded. */
const MAX_TURNS = 100;

const held = new Set<Promise<unknown>>();
/** Held work has settled since the last event-loop turn, so its listeners get one more. */
let hasJustEnded = false;

function nextTurn(work: () => void): void {
  if (inBrowser) {
    const { port1, port2 } = new live.MessageChannel();
    port1.onmessage = () => (port1.close(), work());
    port2.postMessage(0);
  } else builtin("timers").setImmediate(work);
}

/** Makes async ticks wait for a fake that needs some turns of the event loop to finish. */
export function holdTicksFor(work: Promise<unknown>): void {
  held.add(work);
  work.finally(() => {
    held.delete(work);
    hasJustEnded = true;
  });
}

/** Runs `work` once promises and fakes have settled, sooner than a timer would. */
export function afterSettling(work: () => void): void {
  let turns = 0;
  const check = (): void => {
    const isBusy = held.size > 0 || hasJustEnded;
    hasJustEnded = false;
    if (isBusy && ++turns < MAX_TURNS) return nextTurn(check);
    held.clear();
    work();
  };
  nextTurn(check);
}
