import { Buffer } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseSnapshots } from "../../runtime/stored_snapshots.ts";

/**
 * The entries of a test file's snapshot file, as Deno would read them. A file that is not valid
 * UTF-8, or does not parse, gives `undefined`, and is left for Deno to report.
 */
export function readSnapshots(url: string): [key: string, text: string][] | undefined {
  const path = fileURLToPath(url);
  const file = join(dirname(path), "__snapshots__", `${basename(path)}.snap`);
  if (!existsSync(file)) return [];
  try {
    const bytes = readFileSync(file);
    if (!Buffer.from(String(bytes)).equals(bytes)) return;
    return parseSnapshots(String(bytes));
  } catch {
    return;
  }
}
