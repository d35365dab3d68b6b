// The order in which hooks, cases and cleanups run. Each generator yields the user's functions one
// at a time and is told how each ended. It is written so, and not as try/finally, because a timeout
// abandons an async function for good, whereas a second driver can pick a generator up midway.
// A timeout that terminates the generator itself leaves it unusable. So what is open, and which hooks
// have started, is kept outside it, and a new generator can finish the cleanup.

import { BEFORE_CLEANUP_KEY, commandSettings } from "../runtime/protocol.ts";
import { startCase } from "../scope/call_order.ts";
import { append, enterScope, fakeCalls, Scope, type Task } from "../scope/scope.ts";
import { taskOf } from "./calls.ts";
import { blame, runnerError } from "./errors.ts";
import { describeHook, type HookTarget, nameGroup, runHooks } from "./hooks.ts";
import { LeakChecks } from "./leak_checks.ts";
import { type Attempt, collect, endScope, type Outcome, settle, type Steps } from "./steps.ts";
import { type Case, type Group, hasHooks, type Layer, pathOf } from "./tree.ts";
import { letRoutesAnswer } from "./unanswered_routes.ts";

/** A case or a layer that has begun, and has not been cleaned up yet. */
interface Open extends HookTarget {
  readonly scope: Scope;
  readonly checksLeaks: boolean;
}

interface OpenLayer extends Open {
  readonly layer: Layer;
  readonly firstCase: Case;
  /** Its before hooks have not all run yet. */
  isOpening: boolean;
}

interface OpenCase extends Open {
  readonly endCalls: () => void;
  /** How the body of a case that is marked `fails` ended. */
  expected?: Outcome;
}

const BEFORE_CLEANUP = Symbol.for(BEFORE_CLEANUP_KEY);
const DID_NOT_FAIL = "This case is expected to fail, but its body did not throw. " +
  'If the fault is mended, remove its "fails" mark.';

/** The layers of one file that are open, and the errors that have no case to fail. */
export class Lifecycle {
  /** Errors that must fail the run at the end of the file. */
  readonly lateErrors: unknown[] = [];
  readonly #open: OpenLayer[] = [];
  #openCase?: OpenCase;
  readonly #leaks = new LeakChecks();
  readonly #failuresInARow = new Map<Case, number>();
  readonly #unretriable = new Map<Case, unknown[]>();

  /** Everything that happens for one case. */
  *runCase(testCase: Case, t: Deno.TestContext, attempt: Attempt): Steps {
    const { layers } = testCase.group!;
    const { errors } = attempt;
    const open = this.#open;
    this.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    if (!attempt.abandoned) this.#leaks.resume();
    else if (open.at(-1)?.isOpening) endOpening(open.at(-1)!, attempt);

    // What was left open for cases that Deno did not run next.
    while (open.length > 0 && open.at(-1)!.layer !== layers[open.length - 1]) {
      yield* this.#close(this.lateErrors, attempt);
    }

    if (!attempt.abandoned) errors.push(...layers.find((layer) => layer.failure)?.failure ?? []);
    while (open.length < layers.length && isSound(attempt)) {
      yield* this.#openLayer(layers[open.length]!, testCase, attempt);
    }

    const failures = this.#failuresInARow.get(testCase) ?? 0;
    if (isSound(attempt)) yield* this.#runBody(testCase, t, attempt, failures);
    const scope = this.#openCase?.scope;
    if (scope) yield* this.#closeCase(testCase, attempt);

    const staysOpen = testCase.retriesInPlace && !isSound(attempt) && !!scope?.retriesLeft;
    while (!staysOpen && open.length > 0 && endsWith(open.at(-1)!.layer.around, testCase)) {
      const isShared = open.at(-1)!.firstCase !== testCase;
      const known = errors.length;
      yield* this.#close(errors, attempt);
      // A retry runs this case alone, so it cannot excuse an afterAll that followed other cases too.
      if (isShared && errors.length > known && !attempt.abandoned) {
        const earlier = this.#unretriable.get(testCase) ?? [];
        this.#unretriable.set(testCase, [...earlier, ...errors.slice(known)]);
      }
    }

    this.#leaks.pause();
    if (isSound(attempt)) this.#failuresInARow.delete(testCase);
    else this.#failuresInARow.set(testCase, failures + 1);
    const passed = isSound(attempt) && !testCase.options.fails;
    for (const task of scope?.onVerdict ?? []) collect(yield () => task(passed), errors);
  }

  /** Closes whatever is open at the end of the file. */
  *closeAll(attempt: Attempt): Steps {
    this.#leaks.resume();
    while (this.#open.length > 0) yield* this.#close(attempt.errors, attempt);
    this.#leaks.warn();
    if (fakeCalls.wereMade) yield letRoutesAnswer;
  }

  /** Opens a case, and runs it up to its after hooks. */
  *#runBody(testCase: Case, t: Deno.TestContext, attempt: Attempt, failures: number): Steps {
    const { layers, suites } = testCase.group!;
    const { errors } = attempt;
    const scope = new Scope(t, testCase);
    scope.retriesLeft = (testCase.options.retry ?? commandSettings().retry ?? 0) - failures;
    scope.errors = errors;
    const own: OpenCase = this.#openCase = {
      scope,
      self: this.#copyContext(testCase.group!),
      endCalls: startCase(),
      checksLeaks: layers.some(hasHooks) && this.#leaks.beginCase(testCase.options),
    };
    enterScope(scope);
    for (let i = 0; i < suites.length && isSound(attempt); i++) {
      if (suites[i]!.hooks.beforeEach.length === 0) continue;
      yield* runHooks(suites[i]!, "beforeEach", own, errors);
    }
    if (isSound(attempt)) {
      const outcome = yield taskOf(testCase.fn, own.self, [t]);
      if (!testCase.options.fails) collect(outcome, errors);
      else if (!(own.expected = outcome)) append(errors, runnerError(DID_NOT_FAIL));
    }
    if (scope.pending.length > 0) yield* settle(scope, errors, attempt);
    const beforeCleanup = (t as unknown as Record<symbol, Task> | undefined)?.[BEFORE_CLEANUP];
    if (beforeCleanup) yield taskOf(beforeCleanup, t, [errors.length + scope.failures.length > 0]);
  }

  *#closeCase(testCase: Case, attempt: Attempt): Steps {
    const own = this.#openCase!;
    const { suites } = testCase.group!;
    const { errors } = attempt;
    enterScope(own.scope);
    for (let i = suites.length - 1; i >= 0; i--) {
      if (suites[i]!.hooks.afterEach.length === 0) continue;
      yield* runHooks(suites[i]!, "afterEach", own, errors);
    }
    const known = typeof own.expected === "object" ? [own.expected.error] : [];
    yield* endScope(own.scope, errors, attempt, known, (error) => this.#failLate(testCase, error));
    this.#openCase = undefined;
    own.endCalls();
    if (own.checksLeaks) {
      collect(yield () => this.#leaks.end(`"${pathOf(testCase)}"`, !isSound(attempt)), errors);
    }
  }

  #failLate(testCase: Case, error: unknown): void {
    const culprit = `A call that "${pathOf(testCase)}" made failed after that case had ended`;
    append(this.lateErrors, blame(culprit, error));
  }

  /** A shallow copy of the `this` of the innermost open group. */
  #copyContext({ hasContext }: Group): object | undefined {
    return hasContext ? { ...this.#open.at(-1)?.self } : undefined;
  }

  *#openLayer(layer: Layer, firstCase: Case, attempt: Attempt): Steps {
    const scope = new Scope();
    const self = this.#copyContext(layer.owner);
    const checksLeaks = hasHooks(layer) && this.#leaks.beginGroup(layer.around.options);
    const own = { layer, scope, firstCase, self, checksLeaks, isOpening: true };
    this.#open.push(own);
    enterScope(scope);
    yield* runHooks(layer.owner, layer.before, own, attempt.errors);
    yield* settle(scope, attempt.errors, attempt);
    endOpening(own, attempt);
  }

  *#close(errors: unknown[], attempt: Attempt): Steps {
    const own = this.#open.at(-1)!;
    const { layer, scope, checksLeaks } = own;
    const known = errors.length;
    enterScope(scope);
    const faults: unknown[] = [];
    yield* runHooks(layer.owner, layer.after, own, errors);
    yield* endScope(scope, faults, attempt, layer.failure ?? [], (error) => {
      const culprit = `A call that a hook of ${nameGroup(layer.around, "")} made failed later`;
      append(this.lateErrors, blame(culprit, error));
    });
    this.#open.pop();
    const culprit = `The cleanup of ${nameGroup(layer.around, "")} failed`;
    for (const error of faults) errors.push(blame(culprit, error));
    if (!checksLeaks) return;
    const hasFailed = errors.length > known || layer.failure !== undefined;
    collect(yield () => this.#leaks.end(nameGroup(layer.around, "the group "), hasFailed), errors);
  }
}

function isSound(attempt: Attempt): boolean {
  return attempt.errors.length === 0 && !attempt.abandoned;
}

function endsWith(group: Group, testCase: Case): boolean {
  return testCase === (testCase.options.only ? group.lastOnly : group.last);
}

function endOpening(own: OpenLayer, attempt: Attempt): void {
  const { layer } = own;
  if (attempt.abandoned && layer.owner.hooks[layer.before].length > 0) {
    layer.failure = [runnerError(`${describeHook(layer.owner, layer.before)} did not finish.`)];
  } else if (attempt.errors.length > 0) layer.failure = [...attempt.errors];
  own.isOpening = false;
}
