// Deno writes its `.snap` files in place, so a write that fails loses the entries after it.

import type { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import process from "node:process";
import { isForeign } from "../../snapshots/foreign_snapshots.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { UsageError } from "../arguments/usage_error.ts";
import { discover } from "../project/discovery.ts";
import { snapshotPathOf } from "./foreign_writer.ts";
import { overwrite } from "../system/replace_file.ts";

const HEADER = "export const snapshot = {};\n";

function read(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch {
    // What cannot be read is missing, or is reported by Deno.
    return undefined;
  }
}

/** Copies of a run's `.snap` files, from which those that `-u` has damaged are put back. */
export class SnapshotBackups {
  /** By path. A file that does not exist has no content. */
  readonly #originals = new Map<string, { content?: Buffer; copy: string }>();
  #folder?: string;
  #isNeeded = false;
  /** The lines of Deno's output that tell of a failed write, and the line that it has begun. */
  #complaints = "";
  #line = "";

  private constructor(private readonly paths: string[]) {}

  /** Makes the copies, or throws before any test has run. */
  static async of(args: TestArguments, paths: string[]): Promise<SnapshotBackups> {
    // Under a toolchain Deno writes no file.
    const { files } = args.opened ? { files: [] } : await discover(args, paths);
    const urls = files.filter((url) => url.startsWith("file:"));
    const backups = new SnapshotBackups(urls.map(snapshotPathOf));
    try {
      backups.#copy();
    } catch (error) {
      backups.remove();
      throw new UsageError(
        `Cannot back up the snapshots in ${tmpdir()}: ${(error as Error).message}. ` +
          "Nothing was changed. Make room there, or set TMPDIR, and run again.",
      );
    }
    return backups;
  }

  #copy(): void {
    for (const [i, path] of this.paths.entries()) {
      const content = read(path);
      const copy = content
        ? join(this.#folder ??= fs.mkdtempSync(join(tmpdir(), "rhum_snapshots_")), `${i}.snap`)
        : "";
      if (content) fs.writeFileSync(copy, content);
      if (content || !fs.existsSync(path)) this.#originals.set(path, { content, copy });
    }
  }

  /** Takes a piece of Deno's output. A file that is cut between two entries looks whole. */
  hear(chunk: string): void {
    const lines = (this.#line + chunk).split("\n");
    this.#line = lines.pop()!.slice(-10_000);
    this.#complaints += lines.filter((line) => line.includes("Failed to write snapshot")).join();
  }

  /**
   * Puts back each file that is cut short or read-only, and returns an error message for each.
   * @param hasFailed Deno has ended badly, so it may have been killed in the middle of a write.
   */
  restore(hasFailed = false): string {
    let report = "";
    for (const [path, { content, copy }] of this.#originals) {
      const fault = this.#faultIn(path, content, hasFailed);
      if (!fault) continue;
      report += `error: Cannot write the snapshots of ${relative(process.cwd(), path)}: ${fault}. `;
      try {
        if (content) overwrite(path, content);
        else fs.rmSync(fs.realpathSync(path));
        report += "The file is unchanged. Mend that, and run again.\n";
      } catch (error) {
        this.#isNeeded = true;
        report += `Nor can it be put back: ${(error as Error).message}. ` +
          (content ? `Copy it from ${copy}.\n` : "Delete it.\n");
      }
    }
    this.#complaints = "";
    return report;
  }

  #faultIn(path: string, original: Buffer | undefined, hasFailed: boolean): string | undefined {
    const now = read(path);
    if (!now || original?.equals(now)) return;
    const text = String(now);
    if (isForeign(text) && !text.startsWith(HEADER)) return;
    const isCut = this.#complaints.includes(`"${path}"`) ||
      (hasFailed && HEADER.startsWith(text.slice(0, HEADER.length)) && !text.endsWith(";\n"));
    if (isCut) return "the write was cut short, as by a full disk";
    if (original && (fs.statSync(path).mode & 0o222) === 0) return "it is read-only";
  }

  /** Deletes the copies, unless one is all that is left of its file. */
  remove(): void {
    if (this.#folder && !this.#isNeeded) fs.rmSync(this.#folder, { recursive: true, force: true });
  }
}
