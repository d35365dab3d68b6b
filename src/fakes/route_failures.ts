// A route's failure also reaches the code under test. If nothing catches it there, it comes back
// as a stray error, perhaps while a later case runs, and that case must not be blamed for it.

import { currentScope, failureReporter } from "../cleanup/scope.ts";
import { isObject } from "../values/kinds.ts";

/** Libraries wrap an error in their own. The limit guards against a cycle of causes. */
const MAX_CAUSES = 10;

const reported = new WeakSet<object>();

function dismissEcho(event: Event): void {
  let error = Reflect.get(event, event.type === "error" ? "error" : "reason");
  for (let depth = 0; isObject(error) && depth < MAX_CAUSES; depth++, error = error.cause) {
    if (reported.has(error)) return event.preventDefault();
  }
}

/** As `failureReporter`, and what it reports is not counted again as a stray error. */
export function routeFailureReporter(): <E>(error: E) => E {
  const report = failureReporter();
  // Outside Rhum's cases nothing is reported, so the stray error is the only failure.
  if (!currentScope()) return report;
  return (error) => {
    if (isObject(error)) reported.add(error);
    for (const type of ["error", "unhandledrejection"]) addEventListener(type, dismissEcho);
    return report(error);
  };
}
