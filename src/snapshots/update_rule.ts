// The rule of `-u`, for every kind of snapshot: which attempts at a case may write, and when.

import { Map } from "../runtime/globals.ts";
import { INLINE_SNAPSHOTS_KEY, type InlineSnapshot, sharedGlobal } from "../runtime/protocol.ts";
import { append, type Scope } from "../scope/scope.ts";

/** Under `rhum -u`, the list that the command reads. */
export function snapshotsToWrite(): InlineSnapshot[] | undefined {
  return sharedGlobal(INLINE_SNAPSHOTS_KEY);
}

function reasonToCompare(scope: Scope | undefined, isStored: boolean): string | undefined {
  if (!scope?.testCase) return;
  if (scope.testCase.options.fails) return "-u writes nothing for a case that is expected to fail.";
  if (isStored && scope.retriesLeft > 0) {
    return "A retry may yet match, so -u replaces the snapshot only in the last attempt.";
  }
}

/**
 * Under `-u`, calls `write` once the attempt has passed. Gives the reason if the attempt must match
 * the stored text all the same.
 */
export function offerUpdate(
  scope: Scope | undefined,
  isStored: boolean,
  isMatch: boolean,
  write: () => unknown,
): string | undefined {
  const reason = reasonToCompare(scope, isStored);
  // A mismatch that the case catches is not to be written either.
  if (reason && !isMatch) return reason;
  if (scope?.testCase) append(scope.onVerdict, (passed) => passed ? write() : undefined);
  // Outside a case there is no verdict to wait for.
  else write();
  return reason;
}

/** A text for a snapshot file. */
export interface Entry {
  text: string;
  matches(stored: string | undefined): boolean;
}

/** The text that an entry must match despite `-u`, and why. */
export interface Held {
  stored: string | undefined;
  reason: string;
}

/** What `-u` changes in a `.snap` file of either format. */
export class EntryUpdates {
  /** The texts that passing attempts met, by key. */
  readonly met: Map<string, string> = new Map();

  constructor(readonly stored: ReadonlyMap<string, string>) {}

  /** Takes an entry. If its attempt passes and its text is new, `write` is called. */
  offer(key: string, entry: Entry, scope: Scope, write?: () => unknown): Held | undefined {
    if (this.met.has(key)) {
      const reason = "An earlier repeat met that text, so -u keeps it.";
      return { stored: this.met.get(key), reason };
    }
    const stored = this.stored.get(key);
    const reason = offerUpdate(scope, stored !== undefined, entry.matches(stored), () => {
      this.met.set(key, entry.text);
      if (entry.text !== stored) return write?.();
    });
    if (reason) return { stored, reason };
  }
}
