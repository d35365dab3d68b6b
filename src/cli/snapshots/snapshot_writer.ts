import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import type { ForeignChanges, ForeignOriginal, SnapshotChange } from "../../runtime/protocol.ts";
import type { SuiteFile } from "../../runtime/suite.ts";
import { plural } from "../../values/format.ts";
import { writeForeign } from "./foreign_writer.ts";
import { replaceFile } from "../system/replace_file.ts";
import { Unsafe } from "./call_reader.ts";
import { applyUpdates, type Update } from "./source_edits.ts";

/** Collects a run's inline and `compat` snapshots, and writes those that are missing or different. */
export class SnapshotWriter {
  /** By file, then by line and column. */
  readonly #calls = new Map<string, Map<string, Update[]>>();
  readonly #foreign: (ForeignChanges | ForeignOriginal)[] = [];
  readonly #start = Date.now();

  /**
   * @param isFiltered A filter is on, so no entry is taken for obsolete.
   * @param files Under a toolchain, the suite's files.
   */
  constructor(private readonly isFiltered = false, private readonly files: SuiteFile[] = []) {}

  /** Adds the calls that one isolate made. */
  add(snapshots: SnapshotChange[]): void {
    for (const snapshot of snapshots) {
      if ("url" in snapshot) {
        this.#foreign.push(this.isFiltered ? { ...snapshot, obsolete: [] } : snapshot);
        continue;
      }
      const [, url = "", line, column] = /^(.*?)(?:\?.*)?:(\d+):(\d+)$/.exec(snapshot.place) ?? [];
      const places = this.#calls.get(url) ?? new Map<string, Update[]>();
      const calls = places.get(`${line}:${column}`) ?? [];
      calls.push({ ...snapshot, line: Number(line), column: Number(column) });
      this.#calls.set(url, places.set(`${line}:${column}`, calls));
    }
  }

  /** Writes them, and returns a line for each file, and whether any was refused. */
  write(): { report: string; hasFailed: boolean } {
    const foreign = this.#foreign.splice(0).map((each) => writeForeign(each, this.files));
    let report = foreign.map((each) => each.report).join("");
    let hasFailed = foreign.some((each) => each.hasFailed);
    for (const [url, places] of this.#calls) {
      const stale = [...places.values()].filter((calls) => calls.some(({ isMatch }) => !isMatch));
      if (stale.length === 0) continue;
      const path = url.startsWith("file:") ? fileURLToPath(url) : undefined;
      const name = path ? relative(process.cwd(), path) : url || "an unknown file";
      try {
        if (!path || /[\\/]node_modules[\\/]/.test(path)) {
          throw new Unsafe("it is not the project's own");
        }
        this.#rewrite(fs.realpathSync(path), stale.map(theOnlyValue));
        report += `Wrote ${plural(stale.length, "inline snapshot")} in ${name}\n`;
      } catch (error) {
        hasFailed = true;
        report +=
          `error: Cannot write the inline snapshots of ${name}: ${(error as Error).message}. ` +
          "The file is unchanged. Mend that and run again, or use toMatchSnapshot().\n";
      }
    }
    this.#calls.clear();
    return { report, hasFailed };
  }

  #rewrite(path: string, updates: Update[]): void {
    const bytes = fs.readFileSync(path);
    // Deno rounds ctime down to a second. An mtime in the future comes from another clock.
    const { ctimeMs, mtimeMs } = fs.statSync(path);
    if (ctimeMs > this.#start || (mtimeMs > this.#start && mtimeMs <= Date.now())) {
      throw new Unsafe("it changed during the run");
    }
    const { text, encode } = decode(bytes);
    replaceFile(path, encode(applyUpdates(text, updates)));
  }
}

function theOnlyValue(calls: Update[]): Update {
  const [first] = calls as [Update];
  if (calls.every(({ text, given }) => text === first.text && given === first.given)) return first;
  throw new Unsafe(`on line ${first.line}, one call met different values`);
}

/** A source's text without its BOM, and a function that restores its encoding and BOM. */
function decode(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const start = bytes.toString("hex", 0, 3);
  const bom = bytes.subarray(0, start === "efbbbf" ? 3 : /^(fffe|feff)/.test(start) ? 2 : 0);
  const encoding = bom.length === 2 ? "utf16le" : "utf8";
  const ordered = (body: Buffer): Buffer => bom[0] === 0xfe ? Buffer.from(body).swap16() : body;
  const encode = (text: string): Buffer =>
    Buffer.concat([bom, ordered(Buffer.from(text, encoding))]);
  const text = ordered(bytes.subarray(bom.length)).toString(encoding);
  if (!encode(text).equals(bytes)) throw new Unsafe("it is neither UTF-8 nor UTF-16");
  return { text, encode };
}
