// What all runners in a test file share, connected to Deno's hooks and events.

import { exitGuard } from "../runtime/exit_guard.ts";
import { routeFetchToInterceptors } from "../doubles/http/interceptors.ts";
import {
  addEventListener,
  Deno,
  Object,
  Promise,
  Reflect,
  Set,
  Symbol,
} from "../runtime/globals.ts";
import { commandSettings, FILE_EVENT, OWN_HOOK_KEY, registry } from "../runtime/protocol.ts";
import { endOfFileWork } from "../scope/scope.ts";
import { CaseQueues } from "./case_queues.ts";
import { CaseRuns } from "./case_runs.ts";
import { faultInRuntime } from "./deno_version.ts";
import { throwAll } from "./errors.ts";
import { GroupBodies } from "./group_bodies.ts";
import { catchStrayErrors, listen } from "./stray_errors.ts";

interface TestFile {
  readonly runs: CaseRuns;
  readonly bodies: GroupBodies;
  readonly queues: CaseQueues;
  /** Called when a test file's top level has run, or has failed to. */
  readonly onLoad: ((hasLoaded: boolean) => void)[];
  /** Deno has stopped taking tests. */
  hasLoaded: boolean;
  /** The sum of the own timeouts of its groups' after hooks. */
  closingTime: number;
}

/** The file that this isolate runs. */
export const testFile: TestFile = {
  runs: new CaseRuns(),
  bodies: new GroupBodies(),
  queues: new CaseQueues(),
  onLoad: [],
  hasLoaded: false,
  closingTime: 0,
};
const { runs, bodies, queues, onLoad } = testFile;

async function endFile(): Promise<void> {
  const errors = [...await runs.end(), ...await bodies.settle()];
  for (const work of endOfFileWork) await Promise.resolve(work).catch((e) => errors.push(e));
  errors.push(...await bodies.verify(new Set([...runs.unpassed].map(({ file }) => file))));
  runs.leaveLatest();
  throwAll([...runs.lateErrors.splice(0), ...errors, ...queues.takeErrors()]);
}

function addHook(kind: "beforeEach" | "afterEach" | "afterAll", fn: () => unknown): void {
  // An older Deno's types lack these, and a type error would hide the message about its version.
  Reflect.get(Deno.test, kind as string)(Object.assign(fn, { [Symbol.for(OWN_HOOK_KEY)]: true }));
}

routeFetchToInterceptors();

// Before 2.9, Deno has no hooks in a worker or a script.
if (!faultInRuntime() && Reflect.get(Deno.test, "afterAll")) {
  addHook("beforeEach", () => runs.leaveLatest());
  addHook("afterEach", () => runs.afterTest());
  addHook("afterAll", endFile);
  catchStrayErrors(() => runs.findClaim());
  exitGuard.onExit = (code, callee) => runs.checkExit(code, callee);
  if (registry()) registry()!.findOverlapping = () => runs.overlapping?.note;
  listen("load", () => {
    // Deno runs the newest hook first and stops at one that throws, so ours goes in again, last.
    addHook("afterAll", endFile);
    for (const listener of onLoad) listener(true);
    testFile.hasLoaded = true;
    queues.report();
  });
  // If Rhum itself was imported too late, Deno calls none of those.
  addEventListener("unload", () => testFile.hasLoaded || throwAll(queues.takeErrors()));

  // Under --no-isolate, one file's declarations and open groups must not reach the next.
  addEventListener(FILE_EVENT, (event) => {
    const hasLoaded: boolean = (event as CustomEvent).detail;
    for (const listener of onLoad) listener(hasLoaded);
    bodies.endFile(hasLoaded ? commandSettings().sharedFile : undefined);
    queues.endFile(hasLoaded);
    testFile.closingTime = 0;
  });
  commandSettings().leaveFile = () => runs.leaveFile();
}
