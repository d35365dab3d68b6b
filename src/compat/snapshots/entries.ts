// Judges a value against its entry in the `.snap` file.

import { reasonToCompare, writeIfPassed } from "../../snapshots/update_rule.ts";
import { advance } from "../../expect/matchers/file_snapshots.ts";
import { snapshotsToWrite } from "../../expect/matchers/inline_snapshots.ts";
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

/** Why a text that differs may not be written, or nothing if it may. */
export function obstacleTo(scope: Scope, isStored: boolean): string | undefined {
  if (snapshotsToWrite()) return reasonToCompare(scope, isStored);
  return `To ${isStored ? "update" : "write"} it, run \`rhum -u\` with the default reporter.`;
}

/** Compares a value with the next entry of this name. */
export function matchEntry(file: SnapshotFile, value: unknown, name: string): Comparison {
  const scope = caseScope();
  const { dialect, fault, met } = file;
  if (fault) {
    throw new Misuse(`Cannot read this test's .snap file: ${fault}. Mend it, or delete it.`);
  }
  const { count } = advance(name, scope);
  const key = `${name} ${count}`;
  file.reached.add(key);
  const actual = dialect.print(value);
  const text = actual.includes("\n") ? `\n${actual}\n` : actual;
  const stored = met.get(key) ?? file.stored.get(key);
  const expected = stored?.replace(/^\n([^]*)\n$/, "$1");
  const obstacle = met.has(key)
    ? "An earlier repeat met that text, so -u keeps it."
    : obstacleTo(scope, stored !== undefined);
  const pass = obstacle === undefined || dialect.isSame(text, stored);
  if (snapshotsToWrite() && pass) writeIfPassed(scope, () => met.set(key, text));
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
