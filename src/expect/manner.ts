// The ways in which `expect` can behave as another runner's does.

import type { Polling, Verdict } from "./verdict.ts";

/** A failed assertion. */
export interface Failure {
  matcher: string;
  received: unknown;
  args: unknown[];
  /** Missing if the matcher was misused. */
  verdict?: Verdict;
}

interface Manner {
  /** Whether each `expect()` counts as an assertion, and not each call of a matcher. */
  countsSubjects: boolean;
  /** Whether a matcher may be read and never called. */
  allowsUncalled: boolean;
  /** Whether a word that is no matcher is simply `undefined`. */
  allowsUnknownWords: boolean;
  /** Whether the `pass` of a custom matcher may be any value, and not only a boolean. */
  allowsAnyPass: boolean;
  /** Whether `.resolves` may follow a function, which it calls. `.rejects` always may. */
  resolvesFunctions: boolean;
  /** Whether a case waits for an assertion that nothing awaits, goes on without it, or fails. */
  unawaited: "wait" | "leave" | "fail";
  /** Makes the second argument of `expect` into a message, or throws. */
  readMessage?: (given: unknown) => string | undefined;
  polling: Polling;
  /** Gives what `expect()` returns in place of its assertion. */
  present?: (assertion: object) => object;
  /** Adds to the `this` of a custom matcher. */
  extendContext?: (context: object) => void;
  /** Adds to the error of a failed assertion. */
  extendError?: (error: Error, failure: Failure) => void;
}

/** How `expect` behaves in this isolate. */
export const manner: Manner = {
  countsSubjects: false,
  allowsUncalled: false,
  allowsUnknownWords: false,
  allowsAnyPass: false,
  resolvesFunctions: true,
  unawaited: "wait",
  polling: { timeout: 1000, interval: 20 },
};
