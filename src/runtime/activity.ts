// What is open or pending in this isolate, as far as Deno lets a program see.

import { denoCore, denoInternals } from "./deno_core.ts";
import { live, Map, Object, Promise } from "./globals.ts";

/** The state of the isolate at one moment. */
export interface Activity {
  /** The name of each open resource, by its id. Deno never uses an id twice. */
  readonly resources: Map<string, string>;
  /** How many timers keep the event loop alive. */
  timers: number;
  /** Whether anything keeps it alive. Deno does not list pending operations. */
  isBusy: boolean;
}

interface NodeProcess {
  getActiveResourcesInfo(): string[];
  getBuiltinModule(name: "timers"): { setImmediate(work: () => void): void };
}

const nodeProcess = (): NodeProcess => live.process;

/** The activity now, or nothing where the runtime does not show it. */
export function readActivity(): Activity | undefined {
  if (!denoCore?.resources || !denoCore.eventLoopHasMoreWork) return;
  return {
    resources: new Map(Object.entries(denoCore.resources())),
    timers: nodeProcess().getActiveResourcesInfo().filter((kind) => kind === "Timeout").length,
    isBusy: denoCore.eventLoopHasMoreWork(),
  };
}

/** Lets work that is already ending end, as Deno does before it reports a leak. */
export function letActivityEnd(): Promise<void> {
  denoInternals?.closeIdleConnections?.();
  return new Promise((resolve) => nodeProcess().getBuiltinModule("timers").setImmediate(resolve));
}

/** The ids of the resources that are new, leaving out each that took the place of one of its kind. */
export function newResources(before: Activity, after: Activity): string[] {
  const closed = new Map<string, number>();
  for (const [id, kind] of before.resources) {
    if (!after.resources.has(id)) closed.set(kind, (closed.get(kind) ?? 0) + 1);
  }
  return [...after.resources].filter(([id, kind]) => {
    if (before.resources.has(id)) return false;
    const spare = closed.get(kind) ?? 0;
    closed.set(kind, spare - 1);
    return spare <= 0;
  }).map(([id]) => id);
}
