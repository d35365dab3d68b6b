import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { isForeign } from "../../../snapshots/foreign_snapshots.ts";
import { FOREIGN_TEXT } from "../../../runtime/protocol.ts";
import { parseSnapshots } from "../../../snapshots/stored_snapshots.ts";
import { snapshotPathOf } from "../../snapshots/foreign_writer.ts";

/**
 * The entries of a test file's snapshot file, as Deno would read them. A file that is not valid
 * UTF-8, or does not parse, gives `undefined`, and is left for Deno to report.
 */
export function readSnapshots(
  url: string,
  file: string = snapshotPathOf(url),
): [key: string, text: string][] | undefined {
  if (!existsSync(file)) return [];
  try {
    const bytes = readFileSync(file);
    if (!Buffer.from(String(bytes)).equals(bytes)) return;
    const text = String(bytes);
    return isForeign(text) ? [[FOREIGN_TEXT, text]] : parseSnapshots(text);
  } catch {
    return;
  }
}
