// What runs for a case alone, once its groups are open: its fixtures, its hooks and its body.

import { live } from "../runtime/globals.ts";
import { BEFORE_CLEANUP_KEY, commandSettings } from "../runtime/protocol.ts";
import { startCase } from "../scope/call_order.ts";
import { recipeOf } from "../scope/fixture.ts";
import { append, Scope, type Task } from "../scope/scope.ts";
import { taskOf } from "./calls.ts";
import { abortSignal, type CaseScope } from "./current_case.ts";
import { blame, runnerError } from "./errors.ts";
import { type HookTarget, runHooks } from "./hooks.ts";
import {
  type Attempt,
  collect,
  endScope,
  isSound,
  type Outcome,
  settle,
  type Steps,
  threw,
} from "./steps.ts";
import { type Case, pathOf } from "./tree.ts";

/** A try at a case that has begun. */
export class OpenCase extends Scope implements CaseScope, HookTarget {
  /** Unset once it has been cleaned up. */
  endCalls?: () => void = startCase();
  /** How the body of a case that is marked `fails` ended. */
  expected?: Outcome;
  checksLeaks = false;
  hasRun = false;

  /** @param self The `this` of its hooks and body. */
  constructor(
    t: Deno.TestContext,
    override readonly testCase: Case,
    readonly attempt: Attempt,
    readonly self: object | undefined,
  ) {
    super(t, testCase);
    const { retry = commandSettings().retry ?? 0, concurrent } = testCase.options;
    this.retriesLeft = retry - attempt.failuresBefore;
    this.errors = attempt.errors;
    this.isConcurrent = !!concurrent;
    attempt.scope = this;
  }
}

const BEFORE_CLEANUP = Symbol.for(BEFORE_CLEANUP_KEY);
const DID_NOT_FAIL = "This case is expected to fail, but its body did not throw. " +
  'If the fault is mended, remove its "fails" mark.';

function goesOn(attempt: Attempt): boolean {
  return isSound(attempt) && !attempt.skip;
}

/** Runs a case up to its after hooks. */
export function* runBody(own: OpenCase): Steps {
  const { testCase, attempt, context: t } = own;
  const { suites } = testCase.group!;
  const { errors } = attempt;
  const { use, fails } = testCase.options;
  if (use) {
    own.pauseClock = attempt.clock?.pause.bind(attempt.clock);
    for (let i = 0; i < use.length && goesOn(attempt); i++) {
      const outcome = yield use[i]!;
      if (outcome === undefined) continue;
      const { name } = recipeOf(use[i])!;
      if (outcome === "abandoned") live.console.error(`Making ${name} did not finish.`);
      else if (threw(outcome)) append(errors, blame(`Making ${name} failed`, outcome.error));
    }
    own.pauseClock = undefined;
  }
  for (let i = 0; i < suites.length && goesOn(attempt); i++) {
    if (suites[i]!.hooks.beforeEach.length === 0) continue;
    yield* runHooks(suites[i]!, "beforeEach", own, errors, attempt);
  }
  if (goesOn(attempt)) {
    const outcome = yield taskOf(testCase.fn, own.self, [t]);
    if (!fails || attempt.skip) collect(outcome, errors);
    else if (!(own.expected = outcome)) append(errors, runnerError(DID_NOT_FAIL));
  }
  if (own.pending.length > 0) yield* settle(own, errors, attempt);
  const beforeCleanup = (t as unknown as Record<symbol, Task> | undefined)?.[BEFORE_CLEANUP];
  if (beforeCleanup) {
    yield taskOf(beforeCleanup, t, [!isSound(attempt) || own.failures.length > 0]);
  }
}

/** Runs a case's after hooks and its cleanup, or what is left of them. */
export function* closeCase(own: OpenCase, lateErrors: unknown[]): Steps {
  const { testCase, attempt } = own;
  const { suites } = testCase.group!;
  const { errors } = attempt;
  own.hasRun = true;
  for (let i = suites.length - 1; i >= 0; i--) {
    if (suites[i]!.hooks.afterEach.length === 0) continue;
    yield* runHooks(suites[i]!, "afterEach", own, errors, attempt);
  }
  abortSignal(own);
  const known = typeof own.expected === "object" ? [own.expected.error] : [];
  yield* endScope(own, errors, attempt, known, (error) => {
    const culprit = `A call that "${pathOf(testCase)}" made failed after that case had ended`;
    append(lateErrors, blame(culprit, error));
  });
  own.endCalls!();
  own.endCalls = undefined;
}
