// What still fails, over all the runs of a session. A run of a few files must not hide the others.

import { fileURLToPath } from "node:url";
import { type CaseRecord, isFailure, type RunRecord } from "../results/record.ts";

/** A test file's URL, as a record names that file. */
export function fileOf(url: string): string {
  return url.startsWith("file:") ? fileURLToPath(url) : url;
}

const keyOf = ({ file, path, ordinal, browser }: CaseRecord): string =>
  JSON.stringify([file, path, ordinal, browser]);

/** The last known failures. Files are named as in a record. */
export class Standing {
  readonly #cases = new Map<string, CaseRecord>();
  /** The files that failed outside any case. */
  readonly #broken = new Set<string>();
  /** The files that were to run and have no verdict, as after a type error. They join the next run. */
  readonly owed = new Set<string>();

  /**
   * Takes the results of a run.
   * @param asked The files that it was to run.
   * @param isWhole Whether it was to run every case of theirs.
   */
  take(record: RunRecord, asked: readonly string[], isWhole: boolean): void {
    const hasNoVerdict = record.errors.some(({ file }) => !file);
    const done = new Set(record.code === 0 ? [...asked, ...record.files] : record.files);
    for (const file of [...asked, ...record.files]) {
      if (hasNoVerdict || !done.has(file)) this.owed.add(file);
      else this.owed.delete(file);
    }
    for (const file of done) this.#broken.delete(file);
    for (const [key, { file }] of this.#cases) {
      if (isWhole && done.has(file)) this.#cases.delete(key);
    }
    for (const each of record.cases) {
      if (isFailure(each)) this.#cases.set(keyOf(each), each);
      else this.#cases.delete(keyOf(each));
    }
    for (const { file } of record.errors) if (file) this.#broken.add(file);
  }

  /** Forgets every file but these. */
  keep(files: readonly string[]): void {
    const kept = new Set(files);
    for (const [key, { file }] of this.#cases) if (!kept.has(file)) this.#cases.delete(key);
    for (const set of [this.#broken, this.owed]) {
      for (const file of set) if (!kept.has(file)) set.delete(file);
    }
  }

  get cases(): CaseRecord[] {
    return [...this.#cases.values()];
  }

  get broken(): string[] {
    return [...this.#broken];
  }

  /** The files that have a failure. */
  get failing(): string[] {
    return [...new Set([...this.cases.map(({ file }) => file), ...this.#broken])].sort();
  }
}
