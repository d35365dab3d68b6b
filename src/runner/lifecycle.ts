// The order in which hooks, cases and cleanups run. Each generator yields the user's functions one
// at a time and is told how each ended. It is written so, and not as try/finally, because a timeout
// abandons an async function for good, whereas a second driver can pick a generator up midway.

import { BEFORE_CLEANUP_KEY, commandSettings } from "../runtime/protocol.ts";
import { startCase } from "../scope/call_order.ts";
import { append, enterScope, fakeCalls, isSameFailure, Scope, type Task } from "../scope/scope.ts";
import { taskOf } from "./calls.ts";
import { blame, runnerError } from "./errors.ts";
import { LeakChecks } from "./leak_checks.ts";
import { TREE_SEPARATOR } from "./names.ts";
import { type Case, type Group, hasHooks, type HookKind, type Layer, pathOf } from "./tree.ts";
import { letRoutesAnswer } from "./unanswered_routes.ts";

/** How a task ended: well, with an error, or not at all. */
export type Outcome = undefined | { error: unknown } | "abandoned";
/** A sequence of tasks. */
export type Steps = Generator<Task, void, Outcome>;

/** One try at one case. */
export interface Attempt {
  readonly errors: unknown[];
  /** Deno has given up on it and moved on, so only cleanup is left to do. */
  abandoned: boolean;
}

interface Opening {
  readonly layer: Layer;
  readonly scope: Scope;
  readonly firstCase: Case;
  /** The `this` of its hooks. */
  readonly self: object | undefined;
  readonly checksLeaks: boolean;
}

const BEFORE_CLEANUP = Symbol.for(BEFORE_CLEANUP_KEY);
const DID_NOT_FAIL = "This case is expected to fail, but its body did not throw. " +
  'If the fault is mended, remove its "fails" mark.';

/** The layers of one file that are open, and the errors that have no case to fail. */
export class Lifecycle {
  /** Errors that must fail the run at the end of the file. */
  readonly lateErrors: unknown[] = [];
  readonly #open: Opening[] = [];
  readonly #leaks = new LeakChecks();
  readonly #failuresInARow = new Map<Case, number>();
  readonly #unretriable = new Map<Case, unknown[]>();

  /** Everything that happens for one case. */
  *runCase(testCase: Case, t: Deno.TestContext, attempt: Attempt): Steps {
    const { layers, suites } = testCase.group!;
    const { errors } = attempt;
    const open = this.#open;
    this.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    this.#leaks.resume();

    // What was left open for cases that Deno did not run next.
    while (open.length > 0 && open.at(-1)!.layer !== layers[open.length - 1]) {
      yield* this.#close(this.lateErrors, attempt);
    }

    errors.push(...layers.find((layer) => layer.failure)?.failure ?? []);
    while (open.length < layers.length && isSound(attempt)) {
      yield* this.#openLayer(layers[open.length]!, testCase, attempt);
    }

    const scope = isSound(attempt) ? new Scope(t, testCase) : undefined;
    const failures = this.#failuresInARow.get(testCase) ?? 0;
    if (scope) {
      scope.retriesLeft = (testCase.options.retry ?? commandSettings().retry ?? 0) - failures;
      scope.errors = errors;
      const endCase = startCase();
      const checksLeaks = layers.some(hasHooks) && this.#leaks.beginCase(testCase.options);
      const self = this.#copyContext(testCase.group!);
      enterScope(scope);
      for (let i = 0; i < suites.length && isSound(attempt); i++) {
        if (suites[i]!.hooks.beforeEach.length === 0) continue;
        yield* runHooks(suites[i]!, "beforeEach", self, errors);
      }
      let expected: Outcome;
      if (isSound(attempt)) {
        const outcome = yield taskOf(testCase.fn, self, [t]);
        if (!testCase.options.fails) collect(outcome, errors);
        else if (!(expected = outcome)) append(errors, runnerError(DID_NOT_FAIL));
      }
      if (scope.pending.length > 0) yield* settle(scope, errors, attempt);
      const beforeCleanup = (t as unknown as Record<symbol, Task> | undefined)?.[BEFORE_CLEANUP];
      if (beforeCleanup) {
        yield taskOf(beforeCleanup, t, [errors.length + scope.failures.length > 0]);
      }
      for (let i = suites.length - 1; i >= 0; i--) {
        if (suites[i]!.hooks.afterEach.length === 0) continue;
        yield* runHooks(suites[i]!, "afterEach", self, errors);
      }
      const known = typeof expected === "object" ? [expected.error] : [];
      yield* endScope(scope, errors, attempt, known, (error) => this.#failLate(testCase, error));
      endCase();
      if (checksLeaks) {
        collect(yield () => this.#leaks.end(`"${pathOf(testCase)}"`, !isSound(attempt)), errors);
      }
    }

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
    this.#open.push({ layer, scope, firstCase, self, checksLeaks });
    enterScope(scope);
    yield* runHooks(layer.owner, layer.before, self, attempt.errors);
    yield* settle(scope, attempt.errors, attempt);
    if (attempt.abandoned) {
      layer.failure = [runnerError(`${describeHook(layer.owner, layer.before)} did not finish.`)];
    } else if (attempt.errors.length > 0) layer.failure = [...attempt.errors];
  }

  *#close(errors: unknown[], attempt: Attempt): Steps {
    const { layer, scope, self, checksLeaks } = this.#open.pop()!;
    const known = errors.length;
    enterScope(scope);
    const own: unknown[] = [];
    yield* runHooks(layer.owner, layer.after, self, errors);
    yield* endScope(scope, own, attempt, layer.failure ?? [], (error) => {
      const culprit = `A call that a hook of ${nameGroup(layer.around, "")} made failed later`;
      append(this.lateErrors, blame(culprit, error));
    });
    const culprit = `The cleanup of ${nameGroup(layer.around, "")} failed`;
    for (const error of own) errors.push(blame(culprit, error));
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

function describeHook(group: Group, kind: HookKind): string {
  return `The ${kind} hook of ${nameGroup(group, `${group.kind} `)}`;
}

function nameGroup({ path }: Group, lead: string): string {
  return path.length > 0 ? `${lead}"${path.join(TREE_SEPARATOR)}"` : "the file";
}

function collect(outcome: Outcome, errors: unknown[]): void {
  if (typeof outcome === "object") append(errors, outcome.error);
}

/** Before hooks stop at the first that fails. After hooks all run. */
function* runHooks(group: Group, kind: HookKind, self: unknown, errors: unknown[]): Steps {
  for (const { fn, place } of group.hooks[kind]) {
    const outcome = yield self ? taskOf(fn, self) : fn;
    if (outcome === undefined) continue;
    const hook = `${describeHook(group, kind)} (${place})`;
    // Deno blames the case for a timeout, which would send the reader to the wrong code.
    if (outcome === "abandoned") console.error(`${hook} did not finish.`);
    else append(errors, blame(`${hook} threw`, outcome.error));
    if (kind === "beforeAll" || kind === "beforeEach") return;
  }
}

/** After a failure nothing is waited for, since what would have settled it may never have run. */
function* settle(scope: Scope, errors: unknown[], attempt: Attempt): Steps {
  for (let i = 0; i < scope.pending.length && errors.length === 0 && !attempt.abandoned; i++) {
    collect(yield () => scope.pending[i], errors);
  }
  scope.pending.length = 0;
}

/** @param known What was thrown in this scope, and has been reported elsewhere or was expected. */
function* endScope(
  scope: Scope,
  errors: unknown[],
  attempt: Attempt,
  known: readonly unknown[],
  onLateFailure: (error: unknown) => void,
): Steps {
  scope.isAbandoned = attempt.abandoned;
  for (const tasks of scope.teardowns ?? []) {
    while (tasks.length > 0) collect(yield tasks.pop()!, errors);
  }
  do {
    if (scope.pending.length > 0) yield* settle(scope, errors, attempt);
    const cleanup = scope.cleanups[scope.cleanups.length - 1];
    if (!cleanup) continue;
    scope.cleanups.length--;
    collect(yield cleanup, errors);
  } while (scope.pending.length + scope.cleanups.length > 0);

  for (const failure of scope.failures) {
    const isKnown = [...known, ...errors].some((error) =>
      [error, (error as Error | undefined)?.cause].some((each) => isSameFailure(each, failure))
    );
    if (!isKnown) errors.push(failure);
  }
  scope.onLateFailure = onLateFailure;
  // After a failure, an unmet expectation is only its consequence.
  const hasFailed = known.length + errors.length > 0 || attempt.abandoned;
  for (const check of scope.checks) collect(yield check, hasFailed ? [] : errors);
}
