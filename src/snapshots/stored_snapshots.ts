import { denoCore } from "../runtime/deno_core.ts";
import { Error, Reflect } from "../runtime/globals.ts";
import { sharedGlobal, STORED_SNAPSHOTS_KEY } from "../runtime/protocol.ts";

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

/** The text of the running file's snapshot file, if it has one. Deno asks for no permission. */
export function readSnapshotText(): string | undefined {
  const read = denoCore && Reflect.get(denoCore, "ops")?.op_test_snapshot_read;
  if (!read) throw new Error("snapshots need Deno 2.9.0 or later");
  return read({}).content ?? undefined;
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
    return parseSnapshots(readSnapshotText() ?? "");
  } catch {
    return;
  }
}
