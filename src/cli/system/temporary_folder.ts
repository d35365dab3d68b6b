import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Calls `work` with a new folder that only this user can read, and removes it afterwards. */
export async function inTemporaryFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "rhum-")));
  try {
    return await work(folder);
  } finally {
    // A process that has just been killed may still be writing there.
    rmSync(folder, { recursive: true, force: true, maxRetries: 10, retryDelay: 20 });
  }
}

/** As `inTemporaryFolder`, for work that can do without one, as on a read-only disk. */
export async function inTemporaryFolderIfAny<T>(work: (folder?: string) => Promise<T>): Promise<T> {
  let hasStarted = false;
  try {
    return await inTemporaryFolder((folder) => (hasStarted = true, work(folder)));
  } catch (error) {
    if (hasStarted) throw error;
    return await work();
  }
}
