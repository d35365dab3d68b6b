// Deno's sanitizers compare the start and end of one test, so they would take a fixture that cases
// share for a leak. Under such a fixture they are off, and the start and end of its group are
// compared here instead.

import { type Activity, letActivityEnd, newResources, readActivity } from "../runtime/activity.ts";
import { deno, denoInternals } from "../runtime/deno_core.ts";
import { live, Map, Math } from "../runtime/globals.ts";
import { realDelay } from "../runtime/real_timers.ts";
import { runnerError } from "./errors.ts";
import type { TestOptions } from "./options.ts";

const SANITIZERS = ["sanitizeOps", "sanitizeResources"] as const;
type Sanitizer = typeof SANITIZERS[number];

/** As many turns of the event loop as Deno waits. */
const MAX_TURNS = 16;
/** A terminated worker keeps the event loop busy until its thread has ended, so that gets longer. */
const MAX_PAUSES = 30;
const PAUSE = 10;
const STILL_BUSY =
  "An async operation or a worker was started, and has not ended. Await or end it.";

/** The time for which a group is open, or a case runs. */
interface Span {
  readonly options: TestOptions;
  /** What is checked at its end. The rest is left to the span around it, or is turned off. */
  readonly checked: readonly Sanitizer[];
  readonly start: Activity | undefined;
}

/** What `Deno.test.sanitizer()` has set. Deno has no way to read that back. */
const fileDefaults: TestOptions = {};

/** Set if the file has a fixture of its own: the sanitizers that any of its cases turns on. */
export const fileSanitizers: { options?: TestOptions } = {};

/** Notes what is given to `Deno.test.sanitizer()` from now on. */
function followFileDefaults(): void {
  type Setter = (options: { ops?: boolean; resources?: boolean }) => void;
  const test: { sanitizer?: Setter } | undefined = deno?.test;
  const set = test?.sanitizer;
  if (!set) return;
  test.sanitizer = (options) => {
    set(options);
    fileDefaults.sanitizeOps = options.ops ?? fileDefaults.sanitizeOps;
    fileDefaults.sanitizeResources = options.resources ?? fileDefaults.sanitizeResources;
  };
}
followFileDefaults();

function isOn(options: TestOptions, sanitizer: Sanitizer): boolean {
  const flag = sanitizer === "sanitizeOps" ? "testSanitizeOps" : "testSanitizeResources";
  return options[sanitizer] ?? fileDefaults[sanitizer] ?? denoInternals?.[flag] ?? false;
}

/** The spans that are open in one file, outermost first. */
export class LeakChecks {
  readonly #spans: Span[] = [];
  /** The case during which each resource was first seen. */
  readonly #openers = new Map<string, string>();
  /** The activity when the last case ended. */
  #pause?: Activity;
  #unreached = 0;

  /** Starts the span of a group that has a fixture, and says whether any sanitizer concerns it. */
  beginGroup(options: TestOptions): boolean {
    const outer = this.#spans.at(-1)?.options;
    if (!outer && !isOn(options, "sanitizeOps") && !isOn(options, "sanitizeResources")) {
      return false;
    }
    // An outer afterAll may close what was opened here, so only the outermost span checks, unless
    // an option asks for a check at this level.
    const checked = SANITIZERS.filter((name) =>
      isOn(options, name) && (!outer || !isOn(outer, name) || (options[name] && !outer[name]))
    );
    this.#spans.push({ options, checked, start: readActivity() });
    return true;
  }

  /** The same for a case that runs under a fixture. */
  beginCase(options: TestOptions): boolean {
    if (!this.beginGroup(options)) return false;
    const own = this.#spans.at(-1)!;
    const checker = this.#spans.findLast(({ checked }) => checked.includes("sanitizeOps"));
    const missesOps = isOn(options, "sanitizeOps") && checker !== own && checker?.start?.isBusy;
    if (!own.start || missesOps) this.#unreached++;
    return true;
  }

  /**
   * Ends the innermost span, and throws if it leaked.
   * @param name The case or group, as an error names it.
   * @param hasFailed As in Deno, what a failure leaves behind is not reported too.
   */
  async end(name: string, hasFailed: boolean): Promise<void> {
    const { options, checked, start } = this.#spans.pop()!;
    if (!start) return;
    let leaks = hasFailed ? [] : this.#leaksSince(start, checked);
    for (let turn = 0; turn < MAX_TURNS && leaks.length > 0; turn++) {
      await letActivityEnd();
      leaks = this.#leaksSince(start, checked);
    }
    for (let pause = 0; pause < MAX_PAUSES && leaks[0] === STILL_BUSY; pause++) {
      await realDelay(PAUSE);
      leaks = this.#leaksSince(start, checked);
    }
    const now = readActivity()!;
    for (const id of newResources(start, now)) this.#openers.set(id, this.#openers.get(id) ?? name);
    const isSettled = hasFailed || leaks.length > 0;
    this.#excuse(start, now, SANITIZERS.filter((each) => isSettled || !isOn(options, each)));
    if (leaks.length === 0) return;
    throw runnerError(`Leaks detected at the end of ${name}:\n  - ${leaks.join("\n  - ")}`);
  }

  /** A plain `Deno.test` may run between two cases, and what it leaves is not their group's. */
  pause(): void {
    this.#pause = this.#spans.length > 0 ? readActivity() : undefined;
  }

  /** Ends a pause. */
  resume(): void {
    if (this.#pause) this.#excuse(this.#pause, readActivity()!, SANITIZERS);
    this.#pause = undefined;
  }

  /** Says how many cases a sanitizer was asked to check, and could not. */
  warn(): void {
    if (this.#unreached === 0) return;
    live.console.warn(
      `The leak sanitizers did not fully reach ${this.#unreached} ` +
        `case${
          this.#unreached === 1 ? "" : "s"
        } under a shared fixture: Deno does not list pending ` +
        "operations, and other work was already pending. Set sanitizeOps: true on a case to have " +
        "Deno check it alone.",
    );
    this.#unreached = 0;
  }

  #leaksSince(start: Activity, checked: readonly Sanitizer[]): string[] {
    if (checked.length === 0) return [];
    const now = readActivity()!;
    const leaks = (checked.includes("sanitizeResources") ? newResources(start, now) : []).map(
      (id) => {
        const opener = this.#openers.has(id) ? ` during ${this.#openers.get(id)}` : "";
        return `A "${
          now.resources.get(id)
        }" resource was opened${opener}, and not closed. Close it.`;
      },
    );
    // Either sanitizer of Deno's finds timers.
    if (now.timers > start.timers) {
      leaks.push("A timer or interval was started, and is still waiting. Clear it.");
    } else if (checked.includes("sanitizeOps") && now.isBusy && !start.isBusy) {
      leaks.push(STILL_BUSY);
    }
    return leaks;
  }

  /** Keeps the open spans from being blamed for what these sanitizers would find between two moments. */
  #excuse(from: Activity, to: Activity, sanitizers: readonly Sanitizer[]): void {
    const ids = sanitizers.includes("sanitizeResources") ? newResources(from, to) : [];
    for (const { start, options } of this.#spans) {
      for (const id of ids) start!.resources.set(id, to.resources.get(id)!);
      if (SANITIZERS.every((each) => sanitizers.includes(each) || !isOn(options, each))) {
        start!.timers += Math.max(0, to.timers - from.timers);
      }
      if (sanitizers.includes("sanitizeOps") && to.isBusy && !from.isBusy) start!.isBusy = true;
    }
  }
}
