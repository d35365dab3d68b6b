import { Error, Set } from "../runtime/globals.ts";
import { withMessage } from "../runtime/stack.ts";
import { WatchedPromise } from "../runtime/watched_promise.ts";
import { append, currentScope, endOfFileWork, fakeCalls, whileAnswering } from "../scope/scope.ts";
import { manner } from "./manner.ts";

const NO_CASE =
  "Nothing awaited this assertion, and no Rhum case is running that it could fail. Add await.";

/**
 * Returns the promise of an async assertion, which is followed as `manner.unawaited` says.
 * @param origin An error that was made at the user's line.
 */
export function trackAssertion(work: Promise<void>, origin: Error): Promise<void> {
  if (manner.unawaited === "leave") {
    // Its failure is then an unhandled rejection, for which the end of the file waits a little.
    fakeCalls.wereMade = true;
    return whileAnswering(work);
  }
  const watched = track(work);
  const scope = currentScope();
  if (manner.unawaited === "wait" || !scope?.testCase) return watched;
  const { onListen } = watched;
  let isHeard = false;
  watched.onListen = () => (isHeard = true, onListen!());
  append(scope.onVerdict, () => {
    if (isHeard || scope.errors?.length) return;
    throw withMessage(origin, "This assertion is async, and was not awaited. Add await.");
  });
  return watched;
}

/** Returns a promise of an async assertion that, if nobody awaits it, still fails the run. */
export function track(work: Promise<void>, advice: string = NO_CASE): WatchedPromise<void> {
  const watched = new WatchedPromise<void>((resolve) => resolve(work));
  let failure: { error: unknown } | undefined;
  let isHeard = false;
  const scope = currentScope();
  const ended = watched.catch((error) => {
    failure = { error };
    if (scope && !isHeard) (scope.unreported ??= new Set()).add(error);
  });
  const report = (): void => {
    if (failure && !isHeard) throw failure.error;
  };

  if (scope) {
    append(scope.pending, ended);
    append(scope.cleanups, report);
    watched.onListen = () => {
      isHeard = true;
      scope.unreported?.delete(failure?.error);
    };
    return watched;
  }

  // A failure here is an unhandled rejection, and the end of the file waits so that it is not missed.
  const stray = ended.then(() => {
    if (!failure) endOfFileWork.delete(stray);
    if (failure?.error instanceof Error && !isHeard && advice) {
      withMessage(failure.error, `${failure.error.message}\n\n${advice}`);
    }
    report();
  });
  endOfFileWork.add(stray);
  watched.onListen = () => {
    isHeard = true;
    endOfFileWork.delete(stray);
  };
  return watched;
}
