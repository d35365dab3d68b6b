// Deno's timeout covers all of a test, from its start. Where a case's timeout must not, Rhum keeps
// that itself, and Deno's is only a backstop, since nothing else can stop an endless loop.

import { Math, WeakMap } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { LONGEST_TIMER } from "../runtime/real_timers.ts";
import { defined } from "../scope/fixture.ts";
import { CLEANUP_TIMEOUT } from "./steps.ts";
import type { Case, Group, Hook } from "./tree.ts";

/** The timeouts of the cases that may overlap in each group, with what their hooks may add. */
const poolTimes = new WeakMap<Group, { longest: number; total: number }>();

function sumOf(hooks: readonly Hook[]): number {
  let sum = 0;
  for (let i = 0; i < hooks.length; i++) sum += hooks[i]!.timeout ?? 0;
  return sum;
}

/** How long the steps around a case that have timeouts of their own may take. */
function ownTimeOf({ group, options }: Case): number {
  // A fixture may ask for any other, and has its timeout once for its making and again for its end.
  let sum = options.use ? 2 * defined.timeouts : 0;
  for (const { owner, before, after } of group!.layers) {
    sum += sumOf(owner.hooks[before]) + sumOf(owner.hooks[after]);
  }
  for (const { hooks } of group!.suites) sum += sumOf(hooks.beforeEach) + sumOf(hooks.afterEach);
  return sum;
}

/** How long a test may have to wait for the other cases of its group. */
function waitingTimeOf({ pool, options }: Case): number {
  const { schedule, project } = commandSettings();
  if (!pool || !schedule || schedule.inTurn) return 0;
  if (!poolTimes.has(pool)) {
    const times = pool.overlapping.map((each) =>
      ((each.options.timeout ?? project?.timeout) || Infinity) + ownTimeOf(each) + CLEANUP_TIMEOUT
    );
    const longest = times.reduce((a, b) => Math.max(a, b));
    poolTimes.set(pool, { longest, total: times.reduce((a, b) => a + b) });
  }
  return poolTimes.get(pool)![options.permissions || schedule.isShuffled ? "total" : "longest"];
}

/**
 * The timeout that Deno is to get, or 0 for none, if Rhum must keep the case's own.
 * @param closingTime What the after hooks of other groups may take, which this test may have to run.
 */
export function backstopFor(
  testCase: Case,
  timeout: number,
  closingTime: number,
): number | undefined {
  const extra = ownTimeOf(testCase) + closingTime + waitingTimeOf(testCase);
  // The report of the case before it is awaited in its test.
  if (extra === 0 && !testCase.onEnd) return;
  const total = timeout + extra + CLEANUP_TIMEOUT;
  return total > LONGEST_TIMER ? 0 : total;
}
