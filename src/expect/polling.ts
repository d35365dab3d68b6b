import { Date, Math, Promise, TypeError } from "../runtime/globals.ts";
import { afterRealTime, withinRealTime } from "../runtime/real_timers.ts";
import { format } from "../values/format.ts";
import { isObject } from "../values/kinds.ts";
import { manner } from "./manner.ts";
import { Misuse, type Polling, type Verdict } from "./verdict.ts";

/** Captured at import, since a test may fake the clock. */
const { now } = Date;
/** The minimum timeout of a read, in milliseconds, for one that starts near the deadline. */
const MIN_WAIT = 10;

/** Validates the arguments of `expect.poll`, and returns its options. */
export function readPolling(read: unknown, options: unknown = {}): Polling {
  const { timeout = manner.polling.timeout, interval = manner.polling.interval } = isObject(options)
    ? options
    : { timeout: NaN };
  const isTime = (time: unknown): boolean =>
    typeof time === "number" && time >= 0 && time < 2 ** 31;
  if (typeof read !== "function") {
    throw new TypeError(`Cannot poll ${format(read, 80)}: pass a function that reads the value.`);
  }
  if (!isTime(timeout) || !isTime(interval)) {
    throw new TypeError(
      `Cannot poll with ${format(options, 80)}: pass { timeout, interval }, in milliseconds.`,
    );
  }
  return { timeout, interval } as Polling;
}

/** Repeats `attempt` until its verdict is the wanted one, or the time is up. */
export async function poll(
  { timeout, interval }: Polling,
  wanted: boolean,
  attempt: () => Promise<Verdict>,
): Promise<Verdict> {
  const deadline = now() + timeout;
  const stuck = new Misuse("The function's promise never settled.");
  let last: Verdict | undefined;
  for (;;) {
    try {
      last = await withinRealTime(Math.max(deadline - now(), MIN_WAIT), attempt(), () => stuck);
      if (last.pass === wanted) return last;
    } catch (error) {
      const text = error instanceof Misuse ? error.message : `The function threw ${format(error)}`;
      if (error !== stuck || !last) last = { pass: !wanted, message: () => text };
    }
    const left = deadline - now();
    if (left <= 0) break;
    await new Promise<void>((resolve) => afterRealTime(Math.min(interval, left), resolve));
  }
  const { pass, message } = last;
  return { pass, message: (not) => `${message(not)}\n\nIt was still so after ${timeout} ms.` };
}
