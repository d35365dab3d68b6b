// Which attempts at a case may replace a snapshot under `-u`.

import { append, type KeyedCase, type Scope } from "../../cleanup/scope.ts";

/** How many attempts in a row have failed. */
const failures = new WeakMap<KeyedCase, number>();
const followed = new WeakSet<Scope>();

/** Counts an attempt, once. One that fails before it is followed goes uncounted. */
export function followAttempt(scope: Scope): void {
  const { testCase } = scope;
  if (!testCase?.options.retry || followed.has(scope)) return;
  followed.add(scope);
  append(scope.onVerdict, (passed) => {
    failures.set(testCase, passed ? 0 : (failures.get(testCase) ?? 0) + 1);
  });
}

/** Why this attempt is held to the stored text, as without `-u`, if it is. */
export function reasonToCompare(scope: Scope | undefined, isStored: boolean): string | undefined {
  if (!scope?.testCase) return;
  followAttempt(scope);
  const { fails, retry = 0 } = scope.testCase.options;
  if (fails) return "-u writes nothing for a case that is expected to fail.";
  if (isStored && (failures.get(scope.testCase) ?? 0) < retry) {
    return "A retry may yet match, so -u replaces the snapshot only in the last attempt.";
  }
}

/** Writes once the attempt has passed. Outside a case there is no verdict to wait for. */
export function writeIfPassed(scope: Scope | undefined, write: () => unknown): void {
  if (scope?.testCase) append(scope.onVerdict, (passed) => passed ? write() : undefined);
  else write();
}
