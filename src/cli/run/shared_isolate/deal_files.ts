import type { Flag } from "../../arguments/arguments.ts";
import { workersOf } from "../../arguments/workers.ts";

const MOST_ISOLATES = 256;

/** The files of each isolate. Those with one key share, in as many isolates as run at once. */
export function dealFiles<File>(
  files: File[],
  keyOf: (file: File) => unknown,
  flags: readonly Flag[],
): File[][] {
  const width = Math.min(workersOf(flags), MOST_ISOLATES);
  return [...Map.groupBy(files, keyOf).values()].flatMap((group) =>
    group.slice(0, width).map((_, job, { length }) => group.filter((_, i) => i % length === job))
  );
}
