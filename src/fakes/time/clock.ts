import type { Clock } from "@sinonjs/fake-timers";
import { Date, original, Promise } from "../../runtime/globals.ts";
import { realTimerType } from "../../runtime/real_timers.ts";
import { builtin, inBrowser } from "../runtime.ts";
import { afterSettling } from "./settling.ts";

type Library = Pick<typeof import("@sinonjs/fake-timers"), "withGlobal">;

const Temporal = original("Temporal");

const url = inBrowser ? "" : import.meta.resolve("@sinonjs/fake-timers");
// Loading it takes longer than all else in a small test file, so where it can be required, that
// waits until a clock is made. This import() is also what has Deno fetch the package.
// The build turns it into a require(), since a module with a top-level await cannot be required.
let library: Library | undefined = url.startsWith("file:")
  ? undefined
  : await import("@sinonjs/fake-timers");

/** Makes a clock that has timers and nothing else, and whose timers are numbers. */
export function createClock(now: number, maxTimers: number): Clock {
  library ??= builtin("module").createRequire(url)(builtin("url").fileURLToPath(url)) as Library;
  const [setTimeout, clearTimeout] = [() => 0, () => {}];
  const world = {
    Date,
    Promise,
    Temporal,
    performance: { now: () => 0 },
    setTimeout,
    clearTimeout,
  };
  return library.withGlobal({ ...world, setImmediate: afterSettling, clearImmediate: clearTimeout })
    .createClock(now, maxTimers);
}

let isObject: boolean | undefined;

/** Whether this runtime's timers are objects, as in Node, and not numbers. */
export function timersAreObjects(): boolean {
  return isObject ??= realTimerType() === "object";
}
