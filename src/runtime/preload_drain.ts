// After a preload, Deno waits until the event loop is empty. So an interval or a server that a set-up
// module leaves running would keep the tests from ever starting.

import { denoCore } from "./deno_core.ts";
import { addEventListener, Error, live, Object } from "./globals.ts";

interface LoopCore {
  createSystemTimer(work: () => void, milliseconds: number, isRefed: boolean): object;
  cancelTimer(timer: object): void;
  refTimer(timer: object): void;
  unrefTimer(timer: object): void;
  refOpPromise(promise: object): void;
  unrefOpPromise(promise: object): void;
  hasPromise(id: number): boolean;
  promiseIdSymbol: symbol;
}

type Undo = () => void;

const TICK = 20;
const MAX_TICKS = 250;
const MOST_TIMERS = 10_000;
const MOST_OPERATIONS = 200_000;
const STUCK = "Cannot start the tests: a set-up module or the file has left work running that " +
  "Deno waits for. Start that work in a beforeAll hook instead.";

/**
 * Deno cannot list its timers, but it only counts those that keep the loop alive. So unreferencing
 * ones that do not exist hides the real ones.
 */
function hideTimers(core: LoopCore, model: object, undos: Undo[]): void {
  const isRefed = Object.getOwnPropertySymbols(model).find((key) => key.description === "refed")!;
  for (let i = 0; i < MOST_TIMERS; i++) {
    const timer = { [isRefed]: true };
    core.unrefTimer(timer);
    undos.push(() => core.refTimer(timer));
  }
}

/** Operations are numbered from 0. One that was unreferenced already is referenced by the undo. */
function hideOperations(core: LoopCore, undos: Undo[]): void {
  for (let id = 0; id < MOST_OPERATIONS; id++) {
    if (!core.hasPromise(id)) continue;
    const promise = { [core.promiseIdSymbol]: id };
    core.unrefOpPromise(promise);
    undos.push(() => core.refOpPromise(promise));
  }
}

/** Hides the sockets and servers of Node's modules. */
function hideHandles(undos: Undo[]): void {
  for (
    const { _handle: handle } of live.process._getActiveHandles()
  ) {
    if (!handle || handle.hasRef?.() === false) continue;
    handle.unref();
    undos.push(() => handle.ref());
  }
}

/** Ends that wait, if it lasts. Call it once the test file has run, as nothing can then be awaited until `load`. */
export function cutDrainShort(): void {
  const core = denoCore as unknown as LoopCore | undefined;
  if (!core?.createSystemTimer) return;
  const undos: Undo[] = [];
  let ticks = 0;
  const tick = (): void => {
    if (++ticks > MAX_TICKS) throw new Error(STUCK);
    timer = core.createSystemTimer(tick, TICK, false);
    if (ticks === 1) return hideTimers(core, timer, undos);
    hideOperations(core, undos);
    hideHandles(undos);
  };
  let timer = core.createSystemTimer(tick, TICK, false);
  addEventListener("load", () => {
    core.cancelTimer(timer);
    undos.splice(0).forEach((undo) => undo());
  }, { once: true });
}
