// When an async tick may go on to the next timer.

import { builtin, inBrowser } from "../runtime.ts";

/** A fake may be waiting for the test, say to read a program's output, so the wait has an end. */
const MAX_TURNS = 100;

let holds = 0;

function nextTurn(work: () => void): void {
  if (inBrowser) {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => (port1.close(), work());
    port2.postMessage(0);
  } else builtin("timers").setImmediate(work);
}

/** Makes async ticks wait for a fake that needs some turns of the event loop to finish. */
export function holdTicksFor(work: Promise<unknown>): void {
  holds++;
  // Its listeners get a turn of their own.
  work.finally(() => nextTurn(() => holds--));
}

/** Runs `work` once promises and fakes have settled, sooner than a timer would. */
export function afterSettling(work: () => void): void {
  let turns = 0;
  const check = (): void => holds > 0 && ++turns < MAX_TURNS ? nextTurn(check) : work();
  nextTurn(check);
}
