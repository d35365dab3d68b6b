// Which attempts at a case may replace a snapshot under `-u`.

import { append, type Scope } from "../scope/scope.ts";

/** Why this attempt must match the stored text despite `-u`, or `undefined` if it may update. */
export function reasonToCompare(scope: Scope | undefined, isStored: boolean): string | undefined {
  if (!scope?.testCase) return;
  if (scope.testCase.options.fails) return "-u writes nothing for a case that is expected to fail.";
  if (isStored && scope.retriesLeft > 0) {
    return "A retry may yet match, so -u replaces the snapshot only in the last attempt.";
  }
}

/** Writes once the attempt has passed. Outside a case there is no verdict to wait for. */
export function writeIfPassed(scope: Scope | undefined, write: () => unknown): void {
  if (scope?.testCase) append(scope.onVerdict, (passed) => passed ? write() : undefined);
  else write();
}
