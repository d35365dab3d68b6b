import { Error, Object } from "../runtime/globals.ts";
import { withFrames } from "../runtime/stack.ts";
import { MockError } from "../scope/mock_error.ts";
import { patchValue, type Restorable, restorable } from "../scope/patcher.ts";
import { append, currentScope, type Scope } from "../scope/scope.ts";

/** Replaces members of several objects, under one handle. Those that the runtime lacks are left out. */
export function install(...targets: [object: object, members: object][]): Restorable {
  const patches = targets.flatMap(([object, members]) =>
    Object.entries(members)
      .filter(([key]) => key in object)
      .map(([key, value]) => patchValue("fake", object, key, value))
  );
  return together(...patches);
}

/** One handle for several changes. */
export function together(...changes: (Restorable | false | undefined)[]): Restorable {
  return restorable(() => changes.forEach((change) => change && change.restore()));
}

/** The routes of one fake, newest first. One added in a narrower scope ends with that scope. */
export class Routes<Route> {
  #routes: Route[] = [];
  readonly #scope: Scope | undefined = currentScope();

  get all(): readonly Route[] {
    return this.#routes;
  }

  add(route: Route): void {
    this.#routes.unshift(route);
    const scope = currentScope();
    if (scope === this.#scope) return;
    append(scope?.cleanups, () => this.#routes = this.#routes.filter((other) => other !== route));
  }
}

/** Whether an error is a failed assertion or a misuse, and not a failure that a route simulates. */
export function isTestFailure(error: unknown): boolean {
  // Jest's matchers throw an error with no name of its own.
  return error instanceof Error &&
    (/^(Mock|Assertion)Error$/.test(error.name) || "matcherResult" in error);
}

/** Rethrows what a route threw. A failed assertion must not vanish into the app's error handling. */
export function rethrow(
  error: unknown,
  report: (error: unknown) => unknown,
): never {
  throw isTestFailure(error) ? report(error) : error;
}

/** The error for a call that has no route. Its stack is long, to reach the user's code. */
export function makeRefusal(message?: string): MockError {
  return withFrames(30, () => new MockError(message));
}
