import { denoCore } from "./deno_core.ts";

/** In a page under `-u`, the key, for `Symbol.for`, of the global that holds the stored entries. */
export const STORED_SNAPSHOTS = "rhum.storedSnapshots";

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
  if (!denoCore) return Reflect.get(globalThis, Symbol.for(STORED_SNAPSHOTS));
  try {
    const ops = Reflect.get(denoCore, "ops");
    if (!ops.op_test_snapshot_in_update_mode()) return;
    return parseSnapshots(ops.op_test_snapshot_read({}).content ?? "");
  } catch {
    return;
  }
}
