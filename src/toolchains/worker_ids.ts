// Numbers the isolates, as the runners do their workers. Suites choose a port or a database by it.

import type { WorkerAnswers } from "../runtime/suite.ts";

const taken = new Set<number>();
let count = 0;

/** What an isolate asks as it starts and ends. */
export const workerAnswers: WorkerAnswers = {
  takeWorkerId(): { id: number; serial: number } {
    let id = 1;
    while (taken.has(id)) id++;
    taken.add(id);
    return { id, serial: ++count };
  },
  freeWorkerId: (id) => void taken.delete(id),
};

/** Frees every id, for a new run. An isolate that was killed has kept its own. */
export function freeWorkerIds(): void {
  taken.clear();
}
