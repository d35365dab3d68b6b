import { denoCore } from "../runtime/deno_core.ts";
import { realDelay } from "../runtime/real_timers.ts";
import { fakeCalls } from "../scope/scope.ts";

/** Node's streams take a few turns of the event loop to bring a request to its route. */
const LEAST_TURNS = 3;
/** With `PAUSE`, about a second. Other work, such as a server, may keep the event loop busy for good. */
const MOST_TURNS = 100;
const PAUSE = 10;

/** At the end of the file, gives the fakes' routes the time to fail, or their failure would be lost. */
export async function letRoutesAnswer(): Promise<void> {
  fakeCalls.wereMade = false;
  const mayAnswer = (): boolean =>
    fakeCalls.unanswered > 0 && (denoCore?.eventLoopHasMoreWork?.() ?? true);
  for (let turn = 0; turn < LEAST_TURNS || (turn < MOST_TURNS && mayAnswer()); turn++) {
    await realDelay(turn < LEAST_TURNS ? 0 : PAUSE);
  }
}
