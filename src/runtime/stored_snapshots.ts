import { denoCore } from "./deno_core.ts";
import { sharedGlobal, STORED_SNAPSHOTS_KEY } from "./protocol.ts";

/** The entries of a snapshot file. */
export type StoredSnapshots = [key: string, text: string][];

const ENTRY = /snapshot\[`(?:((?:[^`\\]|\\[^])*)`\] = `((?:[^`\\]|\\[^])*)`)?/g;

/** Reads a snapshot file's text as Deno would. Throws if it is corrupt. */
export function parseSnapshots(content: string): StoredSnapshots {
  return [...content.matchAll(ENTRY)].map((match) => {
    const [key, text] = [match[1]!, match[2]!].map((part) => part.replace(/\\([^])/g, "$1"));
    return [key!, text!.includes("\n") ? text!.slice(1, -1) : text!];
  });
}

/**
 * Under `-u`, what the running file has stored. There is no answer if the file is corrupt, which is
 * left for Deno to report, or if Deno's internals have changed.
 */
export function readSnapshotsToUpdate(): StoredSnapshots | undefined {
  if (!denoCore) return sharedGlobal(STORED_SNAPSHOTS_KEY);
  try {
    const ops = Reflect.get(denoCore, "ops");
    if (!ops.op_test_snapshot_in_update_mode()) return;
    return parseSnapshots(ops.op_test_snapshot_read({}).content ?? "");
  } catch {
    return;
  }
}
