// Judges a value against its entry in the `.snap` file.

import { advance } from "../../snapshots/numbering.ts";
import { snapshotsToWrite } from "../../snapshots/update_rule.ts";
import { describeTexts, Misuse, type Verdict } from "../../expect/verdict.ts";
import type { Case } from "../../runner/tree.ts";
import { currentScope, type Scope } from "../../scope/scope.ts";
import type { SnapshotFile } from "./snapshot_file.ts";

/** A verdict, with the texts that it is about. */
export interface Comparison extends Verdict {
  key: string;
  count: number;
  actual: string;
  expected?: string;
}

/** The scope of the running case, which a snapshot needs. */
export function caseScope(): Scope & { testCase: Case } {
  const scope = currentScope();
  if (!scope?.testCase) throw new Misuse("It needs a running case. Call it inside test() or it().");
  return scope as Scope & { testCase: Case };
}

/** What to do about a snapshot that is missing or differs, in a run without `-u`. */
export function mendFor(isStored: boolean): string {
  return `To ${isStored ? "update" : "write"} it, run \`rhum -u\` with the default reporter.`;
}

/** Compares a value with the next entry of this name. */
export function matchEntry(file: SnapshotFile, value: unknown, name: string): Comparison {
  const scope = caseScope();
  const { dialect, fault, updates } = file;
  if (fault) {
    throw new Misuse(`Cannot read this test's .snap file: ${fault}. Mend it, or delete it.`);
  }
  const { count } = advance(name, scope);
  const key = `${name} ${count}`;
  file.reached.add(key);
  const actual = dialect.print(value);
  const text = actual.includes("\n") ? `\n${actual}\n` : actual;
  const matches = (stored: string | undefined): boolean => dialect.isSame(text, stored);
  const held = snapshotsToWrite()
    ? updates.offer(key, { text, matches }, scope)
    : { stored: file.stored.get(key), reason: mendFor(file.stored.has(key)) };
  const { stored, reason: obstacle } = held ?? { stored: file.stored.get(key) };
  const expected = stored?.replace(/^\n([^]*)\n$/, "$1");
  const pass = !held || matches(stored);
  const message = (): string =>
    expected === undefined
      ? `Missing snapshot: ${key}\n\n${actual}\n\n${obstacle}`
      : `Snapshot does not match: ${key}\n\n${describeTexts(actual, expected)}\n\n${obstacle}`;
  return { pass, message, key, count, actual, expected };
}

/** In both runners any other snapshot takes a number too, and so moves the keys of those after it. */
export function countOther({ dialect, isOwn }: SnapshotFile, hint?: string): void {
  const scope = currentScope();
  if (scope?.testCase && !isOwn) advance(dialect.nameOf(scope.testCase as Case, hint), scope);
}
