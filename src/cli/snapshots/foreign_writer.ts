// Writes the `.snap` files of Vitest and Jest, as those runners would.

import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { isForeign, parseForeign } from "../../snapshots/foreign_snapshots.ts";
import type { ForeignChanges, ForeignOriginal, Runner } from "../../runtime/protocol.ts";
import type { SuiteFile } from "../../runtime/suite.ts";
import { plural } from "../../values/format.ts";
import { demandWritable, isLinked, replaceFile } from "../system/replace_file.ts";
import { compareKeys } from "./key_order.ts";

/** The path of a test file's `.snap` file, which is the same for Deno, Vitest and Jest. */
export function snapshotPathOf(url: string): string {
  const path = fileURLToPath(url);
  return join(dirname(path), "__snapshots__", `${basename(path)}.snap`);
}

function read(path: string): string {
  if (!existsSync(path)) return "";
  const bytes = readFileSync(path);
  if (!isUtf8(bytes)) throw new Error("it is not UTF-8");
  return String(bytes);
}

function printFile(runner: Runner, header: string, entries: Map<string, string>): string {
  const quote = (text: string): string => {
    const escaped = text.replace(/[`\\]|\$\{/g, "\\$&");
    return `\`${runner === "vitest" ? escaped.replaceAll("\r", "\\r") : escaped}\``;
  };
  const lines = [...entries.keys()].sort(compareKeys)
    .map((key) => `exports[${quote(key)}] = ${quote(entries.get(key)!)};\n`);
  return [`${header}\n`, ...lines].join("\n");
}

/** The changes go into the file as it is now, so an entry that the run never met is kept. */
function applyChanges(path: string, { runner, header, entries, obsolete }: ForeignChanges): string {
  if (entries.length + obsolete.length === 0) return "";
  const text = read(path);
  if (text.trim() !== "" && !isForeign(text)) throw new Error("it is in Deno's format");
  const file = parseForeign(text);
  if ((file.runner ?? runner) !== runner) {
    throw new Error(`${file.runner} wrote it, and "compat" is "${runner}"`);
  }
  for (const key of obsolete) file.entries.delete(key);
  for (const [key, text] of entries) file.entries.set(key, text);
  demandWritable(path);
  // Removing one name of a linked file would leave its entries under the other.
  if (file.entries.size === 0 && !isLinked(path)) rmSync(path, { force: true });
  else replaceFile(path, printFile(runner, header, file.entries));
  const removed = obsolete.length > 0 ? `, and removed ${obsolete.length} obsolete,` : "";
  return `Wrote ${plural(entries.length, "snapshot")}${removed}`;
}

/** Under `-u`, Deno's `t.assertSnapshot` takes such a file for an empty one, and replaces it. */
function undoOverwrite(path: string, { original }: ForeignOriginal): string {
  if (!isForeign(original) || !existsSync(path) || isForeign(read(path))) return "";
  replaceFile(path, original);
  throw new Error("Vitest or Jest wrote it, and t.assertSnapshot() has another format");
}

/**
 * Does what one isolate asked for. Returns a line about it, if anything was to be done.
 * @param files Under a toolchain, the suite's files, whose config may keep their snapshots elsewhere.
 */
export function writeForeign(
  request: ForeignChanges | ForeignOriginal,
  files: SuiteFile[],
): { report: string; hasFailed: boolean } {
  const { url, project } = request as ForeignChanges;
  const file = files.find((each) => each.project === project && each.path === fileURLToPath(url));
  const path = file?.snapshotPath ?? snapshotPathOf(url);
  const name = relative(process.cwd(), path);
  try {
    const done = "original" in request ? undoOverwrite(path, request) : applyChanges(path, request);
    return { report: done && `${done} in ${name}\n`, hasFailed: false };
  } catch (error) {
    const report = `error: Cannot write the snapshots of ${name}: ${(error as Error).message}. ` +
      "The file is unchanged. Mend that, or delete the file, and run again.\n";
    return { report, hasFailed: true };
  }
}
