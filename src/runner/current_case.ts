import { AbortController, Error, TypeError } from "../runtime/globals.ts";
import { fromCaller } from "../runtime/stack.ts";
import { currentScope, isAmong, type Scope } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import { type Attempt, Skip } from "./steps.ts";
import type { Case } from "./tree.ts";

/** What `currentCase()` gives. */
export interface CurrentCase {
  /** The case's own name. */
  readonly name: string;
  /** The names of its groups, outermost first, and then its own. */
  readonly path: readonly string[];
  /** Its tags, with those of its groups. */
  readonly tags: readonly string[];
  /** 1 on the first try, 2 on the first retry, and so on. */
  readonly attempt: number;
  /** What has failed so far in this try. */
  readonly errors: readonly unknown[];
  /** Aborts on a timeout, and otherwise after the case's last hook. */
  readonly signal: AbortSignal;
  /** Stops the case without failing it. Its after hooks still run. */
  skip(reason?: string): never;
}

/** The scope of one try at a case. */
export interface CaseScope extends Scope {
  attempt: Attempt;
  /** Made on request, since most cases never ask. */
  view?: CurrentCase;
  controller?: AbortController;
  /** Its signal has been aborted, or would have been. */
  isOver?: boolean;
  /** Only its after hooks and its cleanup are left. */
  hasRun?: boolean;
}

/** Aborts a case's signal, with the timeout's error if there is one. */
export function abortSignal(scope: CaseScope): void {
  scope.isOver = true;
  scope.controller?.abort(scope.attempt.abandoned);
}

function errorsOf({ attempt, failures, unreported }: CaseScope): unknown[] {
  const { abandoned, strayErrors, errors } = attempt;
  const all = [...abandoned ? [abandoned] : [], ...strayErrors, ...errors];
  for (const error of [...failures, ...unreported ?? []]) if (!isAmong(error, all)) all.push(error);
  return all;
}

function viewOf(scope: CaseScope): CurrentCase {
  const { name, group, options } = scope.testCase as Case;
  const { attempt } = scope;
  const skip = (reason?: string): never => {
    if (reason !== undefined && typeof reason !== "string") {
      const fault = `its reason is ${
        format(reason, 80)
      }. Pass a string, and use \`if\` for a condition.`;
      throw fromCaller(new TypeError(`Cannot skip the case: ${fault}`), skip);
    }
    const fault = scope.onLateFailure
      ? "it has ended."
      : scope.hasRun
      ? "its body has run. Skip it in a beforeEach(), or in the case."
      : attempt.failuresBefore > 0 && "an earlier try failed, and only a pass can excuse that.";
    if (fault) throw fromCaller(new Error(`Cannot skip "${name}": ${fault}`), skip);
    throw attempt.skip ??= fromCaller(new Skip(reason ? `skipped: ${reason}` : "skipped"), skip);
  };
  return {
    name,
    path: [...group!.path, name],
    tags: [...options.tags ?? []],
    attempt: attempt.failuresBefore + 1,
    get errors(): unknown[] {
      return errorsOf(scope);
    },
    get signal(): AbortSignal {
      scope.controller ??= new AbortController();
      if (scope.isOver) abortSignal(scope);
      return scope.controller.signal;
    },
    skip,
  };
}

/**
 * Tells of the running case. Call it in the case, in a hook that runs around it, or in its fixtures.
 *
 * ```ts
 * import { currentCase, Rhum } from "rhum";
 *
 * Rhum.testSuite("a service", () => {
 *   Rhum.afterEach(() => {
 *     const { name, errors } = currentCase();
 *     if (errors.length > 0) console.log(`The service's log during "${name}": …`);
 *   });
 *   Rhum.testCase("starts", () => {});
 * });
 * Rhum.run();
 * ```
 */
export function currentCase(): CurrentCase {
  const scope = currentScope() as CaseScope | undefined;
  if (scope?.attempt) return scope.view ??= viewOf(scope);
  const fault = scope ? "this code is shared by several cases" : "no Rhum case is running";
  const message = `Cannot use currentCase(): ${fault}. Call it in a case, in a suite's ` +
    "beforeEach() or afterEach(), or in a case's fixture.";
  throw fromCaller(new Error(message), currentCase);
}
