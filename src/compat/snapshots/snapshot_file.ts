// The `.snap` file of the running test file, and what `-u` asks the command to change in it.

import type { Case } from "../../runner/tree.ts";
import { type ForeignFile, isForeign, parseForeign } from "../../snapshots/foreign_snapshots.ts";
import { Deno, Map, Set } from "../../runtime/globals.ts";
import {
  commandSettings,
  FOREIGN_TEXT,
  type Runner,
  type SharedFile,
} from "../../runtime/protocol.ts";
import { readSnapshotText } from "../../snapshots/stored_snapshots.ts";
import { append, registeredCases, type Scope } from "../../scope/scope.ts";
import { EntryUpdates, snapshotsToWrite } from "../../snapshots/update_rule.ts";
import { hasToolchain } from "../options.ts";
import { tryOf } from "../vitest/tries.ts";
import { Dialect } from "./dialect.ts";

/** One test file's stored snapshots. */
export class SnapshotFile {
  readonly dialect: Dialect;
  readonly stored: ReadonlyMap<string, string>;
  /** It is in Deno's format, and so stays with Rhum's own matchers. */
  readonly isOwn: boolean = false;
  /** Why it cannot be read. */
  readonly fault?: string;
  readonly updates: EntryUpdates;
  /** The keys that any attempt asked for. */
  readonly reached: Set<string> = new Set();
  /** Whether the latest attempt at each case passed. */
  readonly #verdicts = new Map<unknown, boolean>();
  /** The cases that called `context.skip()`, and so passed without reaching their end. */
  readonly #skipped = new Set<unknown>();

  constructor(runner: Runner, shared: SharedFile | undefined) {
    let file: ForeignFile | undefined;
    const { project, runnerVersions, pageFile } = commandSettings();
    try {
      const read = (): string | undefined => pageFile ? pageFile.snapshots : readSnapshotText();
      const text = (shared ? shared.snapshots.get(FOREIGN_TEXT) : read()) ?? "";
      this.isOwn = !isForeign(text) &&
        (shared ? shared.snapshots.size > 0 : /\bsnapshot\[`|export const snapshot\b/.test(text));
      if (!this.isOwn) file = parseForeign(text);
    } catch (error) {
      this.fault = (error as Error).message;
    }
    this.dialect = new Dialect(runner, runnerVersions?.[project!.root], file);
    this.stored = file?.entries ?? new Map();
    this.updates = new EntryUpdates(this.stored);
  }

  /**
   * Under `-u`, has the isolate tell the command, as it ends, what is to change.
   * @param project Under a toolchain, the index of the file's project.
   */
  reportChanges(project?: number): void {
    const { runner, header } = this.dialect;
    const { sharedFile } = commandSettings();
    const toJSON = () => ({
      runner,
      header,
      project,
      // A page's isolate fills this in.
      url: sharedFile?.url ?? Deno.mainModule ?? "",
      entries: [...this.updates.met].filter(([key, text]) => text !== this.stored.get(key)),
      obsolete: this.#obsolete(sharedFile),
    });
    append<unknown>(snapshotsToWrite(), { toJSON });
  }

  /** Follows an attempt at a case, whether or not it takes a snapshot. */
  follow(scope: Scope): void {
    this.#verdicts.set(scope.testCase, false);
    append(scope.onVerdict, (passed) => {
      this.#verdicts.set(scope.testCase, passed);
      if (this.dialect.runner === "vitest" && tryOf(scope).skip) this.#skipped.add(scope.testCase);
    });
  }

  /** The keys that nothing uses any more. There are none unless the whole file ran and passed. */
  #obsolete(shared: SharedFile | undefined): string[] {
    const cases = (registeredCases as Case[]).filter(({ file }) =>
      !hasToolchain() || file === shared
    );
    const isMissed = (testCase: Case): boolean =>
      !this.#verdicts.get(testCase) && !testCase.options.skip && !testCase.options.fails;
    return this.#verdicts.size === 0 || cases.some(isMissed) ? [] : this.unusedBy(cases);
  }

  /** The keys that nothing asked for, apart from those of the cases that did not run to their end. */
  unusedBy(cases: Case[]): string[] {
    const spared = new Set(
      cases.filter((each) => !this.#verdicts.get(each) || this.#skipped.has(each))
        .map((each) => this.dialect.nameOf(each)),
    );
    // After a skipped name comes a number, a hint or, if it is a group's, the name of a case.
    const isSpared = (key: string): boolean =>
      [...key.matchAll(/[ :]/g)].some(({ index }) => spared.has(key.slice(0, index)));
    return [...this.stored.keys()].filter((key) => !this.reached.has(key) && !isSpared(key));
  }
}

const files = new Map<SharedFile | undefined, SnapshotFile>();

/** The snapshots of the test file that is running. They are read once. */
export function snapshotFile(runner: Runner): SnapshotFile {
  const { sharedFile } = commandSettings();
  if (!files.has(sharedFile)) files.set(sharedFile, new SnapshotFile(runner, sharedFile));
  return files.get(sharedFile)!;
}
