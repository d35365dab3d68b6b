import type { SnapshotChange } from "../../runtime/protocol.ts";
import type { TestArguments } from "../arguments/arguments.ts";
import { printError } from "../system/terminal.ts";
import { SnapshotBackups } from "./backups.ts";
import { SnapshotWriter } from "./snapshot_writer.ts";

/** What the command does around a Deno that runs under `-u`. */
export interface Update {
  /** Takes what one isolate wants written. */
  add(snapshots: SnapshotChange[]): void;
  /** Takes a piece of Deno's output. */
  hear(chunk: string): void;
  /** Writes and restores files, prints what it did, and gives what went wrong. */
  finish(hasFailed: boolean): string;
}

/** @param isFiltered Some tests do not run, so no entry is taken for obsolete. */
export async function startUpdate(
  args: TestArguments,
  paths: string[],
  isFiltered: boolean,
): Promise<Update> {
  const writer = new SnapshotWriter(isFiltered, args.opened?.suite.files);
  const backups = await SnapshotBackups.of(args, paths);
  return {
    add: (snapshots) => writer.add(snapshots),
    hear: (chunk) => backups.hear(chunk),
    finish(hasFailed): string {
      const damage = backups.restore(hasFailed);
      backups.remove();
      const written = writer.write();
      printError(damage + written.report);
      return damage + (written.hasFailed ? written.report : "");
    },
  };
}
