// What still fails, over all the runs of a session. A run of a few files must not hide the others.

import type { KnownTest } from "../../runtime/messages.ts";
import { hasFlag, type TestArguments } from "../arguments/arguments.ts";
import type { RunRecord } from "../results/record.ts";
import { type Failures, failuresOf, urlOfCase, urlOfFile } from "../run/failures.ts";

const keyOf = (url: string, { path, ordinal }: KnownTest): string =>
  JSON.stringify([url, path, ordinal]);

/** The last known failures. Files are given by their URLs. */
export class Standing {
  readonly failures: Failures = new Map();
  /** The files that were to run and have no verdict, as after a type error. They join the next run. */
  readonly owed = new Set<string>();

  /**
   * Takes the results of a run.
   * @param asked Its files, and for each whether every case that the session chooses was to run.
   */
  take(record: RunRecord, args: TestArguments, asked: Map<string, boolean>): void {
    const loaded = new Set([...record.files].map(urlOfFile));
    const ran = new Set(record.cases.map((each) => keyOf(urlOfCase(each, record), each)));
    const fresh = failuresOf(record, args);
    const hasVerdict = record.errors.every(({ file }) => file);
    const skipsFiles = args.lastFailed || hasFlag(args.flags, "--changed", "--related");
    for (const url of new Set([...asked.keys(), ...fresh.keys()])) {
      if (skipsFiles && hasVerdict && !loaded.has(url) && !fresh.has(url)) {
        this.owed.delete(url);
        continue;
      }
      const isDone = hasVerdict && (record.code === 0 || loaded.has(url) || fresh.has(url));
      if (!isDone) this.owed.add(url);
      else if (asked.get(url)) this.owed.delete(url);

      const old = isDone && asked.get(url) ? [] : this.failures.get(url) ?? [];
      const now = fresh.get(url) ?? [];
      const tests = old === "all" || now === "all"
        ? "all"
        : [...old.filter((test) => !ran.has(keyOf(url, test))), ...now];
      if (tests.length > 0) this.failures.set(url, tests);
      else this.failures.delete(url);
    }
  }

  /** Forgets every file but these. */
  keep(urls: readonly string[]): void {
    const kept = new Set(urls);
    for (const known of [this.failures, this.owed]) {
      for (const url of known.keys()) if (!kept.has(url)) known.delete(url);
    }
  }

  /** The failures, and with them the files that have no verdict. */
  unsettled(): Failures {
    return new Map([...this.failures, ...[...this.owed].map((url) => [url, "all"] as const)]);
  }
}
