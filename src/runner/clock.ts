import { live, Math } from "../runtime/globals.ts";
import { afterRealTime } from "../runtime/real_timers.ts";

/** Taken before a test can fake it. */
export const now: () => number = live.performance.now.bind(live.performance);

/** A case's timeout, where Deno's will not do, since it cannot be paused or started early. */
export class Clock {
  #left: number;
  #since = 0;
  #pauses = 1;
  #cancel?: () => void;

  constructor(milliseconds: number, private readonly onExpiry: () => void) {
    this.#left = milliseconds;
    this.#resume();
  }

  /** Whether the time is up. A timer cannot say so while code blocks. */
  get isOver(): boolean {
    return this.#pauses === 0 && now() - this.#since > this.#left;
  }

  /** Stops the clock until the result is called. */
  pause(): () => void {
    if (this.#pauses++ === 0) {
      this.#left -= now() - this.#since;
      this.#cancel!();
    }
    return () => this.#resume();
  }

  #resume(): void {
    if (--this.#pauses > 0) return;
    this.#since = now();
    this.#cancel = afterRealTime(Math.max(this.#left, 0), this.onExpiry);
  }
}
