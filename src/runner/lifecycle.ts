// The order in which hooks, cases and cleanups run. Each generator yields the user's functions one
// at a time and is told how each ended. It is written so, and not as try/finally, because a timeout
// abandons an async function for good, whereas a second driver can pick a generator up midway.
// A timeout that terminates the generator itself leaves it unusable. So what is open, and which hooks
// have started, is kept outside it, and a new generator can finish the cleanup.

import { Map } from "../runtime/globals.ts";
import { file } from "../scope/fixture.ts";
import { append, enterScope, fakeCalls, Scope } from "../scope/scope.ts";
import { closeCase, OpenCase, runBody } from "./case_steps.ts";
import { blame, runnerError } from "./errors.ts";
import { describeHook, type HookTarget, nameGroup, runHooks } from "./hooks.ts";
import { fileSanitizers, LeakChecks } from "./leak_checks.ts";
import { Overlaps } from "./overlaps.ts";
import { type Attempt, collect, endScope, isSound, settle, type Steps } from "./steps.ts";
import { type Case, type Group, hasHooks, type Layer, pathOf } from "./tree.ts";
import { letRoutesAnswer } from "./unanswered_routes.ts";

/** A layer that has begun, and has not been cleaned up yet. */
interface OpenLayer extends HookTarget {
  readonly scope: Scope;
  readonly checksLeaks: boolean;
  readonly layer: Layer;
  readonly firstCase: Case;
  /** Its before hooks have not all run yet. */
  isOpening: boolean;
}

/** The layers of one file that are open, and the errors that have no case to fail. */
export class Lifecycle {
  /** Errors that must fail the run at the end of the file. */
  readonly lateErrors: unknown[] = [];
  readonly #open: OpenLayer[] = [];
  readonly #leaks = new LeakChecks();
  /** The concurrent cases that run ahead of their tests. */
  readonly overlaps: Overlaps = new Overlaps(this.#leaks, this.lateErrors);
  #checksFile = false;
  readonly #failuresInARow = new Map<Case, number>();
  readonly #unretriable = new Map<Case, unknown[]>();

  /** Everything that happens for one case. */
  *runCase(testCase: Case, t: Deno.TestContext, attempt: Attempt): Steps {
    const { layers } = testCase.group!;
    const { errors } = attempt;
    const [open, overlaps] = [this.#open, this.overlaps];
    this.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    const failures = attempt.failuresBefore = this.#failuresInARow.get(testCase) ?? 0;
    if (!attempt.abandoned) this.#leaks.resume();
    else if (open.at(-1)?.isOpening) endOpening(open.at(-1)!, attempt);

    if (!overlaps.has(testCase)) {
      if (overlaps.areRunning) yield* overlaps.finish(attempt);
      // What was left open for cases that Deno did not run next.
      while (open.length > 0 && open.at(-1)!.layer !== layers[open.length - 1]) {
        yield* this.#close(this.lateErrors, attempt);
      }
      if (fileSanitizers.options && !this.#checksFile && open.length === 0) {
        this.#checksFile = this.#leaks.beginGroup(fileSanitizers.options);
      }
      if (!attempt.abandoned) errors.push(...layers.find((layer) => layer.failure)?.failure ?? []);
      while (open.length < layers.length && isSound(attempt)) {
        yield* this.#openLayer(layers[open.length]!, testCase, attempt);
      }
      if (testCase.pool && isSound(attempt)) {
        overlaps.start(testCase, t, open.at(-1)?.self, failures);
      }
    }

    if (overlaps.has(testCase)) yield* overlaps.join(testCase, t, attempt);
    else {
      if (isSound(attempt)) yield* runBody(this.#openCase(testCase, t, attempt));
      const own = attempt.scope as OpenCase | undefined;
      if (own?.endCalls) {
        enterScope(own);
        yield* closeCase(own, this.lateErrors);
        if (own.checksLeaks) {
          collect(yield () => this.#leaks.end(`"${pathOf(testCase)}"`, !isSound(attempt)), errors);
        }
      }
    }
    const { scope, skip } = attempt;
    // Deno cannot ignore a test that has started, so an ignored step shows it.
    if (skip && isSound(attempt)) yield () => t.step({ name: skip.message, ignore: true, fn() {} });

    const staysOpen = overlaps.areRunning ||
      (testCase.retriesInPlace && !isSound(attempt) && !!scope?.retriesLeft);
    while (!staysOpen && open.length > 0 && this.#endsWith(testCase)) {
      const isShared = open.at(-1)!.firstCase !== testCase;
      const known = errors.length;
      yield* this.#close(errors, attempt);
      // A retry runs this case alone, so it cannot excuse an afterAll that followed other cases too.
      if (isShared && errors.length > known && !attempt.abandoned) {
        const earlier = this.#unretriable.get(testCase) ?? [];
        this.#unretriable.set(testCase, [...earlier, ...errors.slice(known)]);
      }
    }

    if (!overlaps.areRunning) this.#leaks.pause();
    if (isSound(attempt)) this.#failuresInARow.delete(testCase);
    else this.#failuresInARow.set(testCase, failures + 1);
    const passed = isSound(attempt) && !testCase.options.fails;
    for (const task of scope?.onVerdict ?? []) collect(yield () => task(passed), errors);
  }

  /** Closes whatever is open at the end of the file, and then ends the file's fixtures. */
  *closeAll(attempt: Attempt): Steps {
    const { errors } = attempt;
    this.#leaks.resume();
    if (this.overlaps.areRunning) yield* this.overlaps.finish(attempt);
    while (this.#open.length > 0) yield* this.#close(errors, attempt);
    if (file.scope) {
      const faults: unknown[] = [];
      enterScope(file.scope);
      yield* endScope(file.scope, faults, attempt, [], (error) => {
        append(this.lateErrors, blame("A call that a file's fixture made failed later", error));
      });
      errors.push(...faults);
      file.scope = undefined;
    }
    if (this.#checksFile) {
      this.#checksFile = false;
      collect(yield () => this.#leaks.end("the file", errors.length > 0), errors);
    }
    this.#leaks.pause();
    this.#leaks.warn();
    if (fakeCalls.wereMade) yield letRoutesAnswer;
  }

  #openCase(testCase: Case, t: Deno.TestContext, attempt: Attempt): OpenCase {
    const own = new OpenCase(t, testCase, attempt, this.#copyContext(testCase.group!));
    own.checksLeaks = !!testCase.checksLeaks && this.#leaks.beginCase(testCase.options);
    enterScope(own);
    return own;
  }

  /** Whether the innermost open layer has no case left, once this one has run. */
  #endsWith(testCase: Case): boolean {
    const { layer } = this.#open.at(-1)!;
    const { last, lastOnly } = layer.around;
    // Cases that overlap share the first one's layers, which have no hooks where they differ.
    if (testCase.pool && !hasHooks(layer) && !testCase.group!.layers.includes(layer)) return true;
    return testCase === (testCase.options.only ? lastOnly : last);
  }

  /** A shallow copy of the `this` of the innermost open group. */
  #copyContext({ hasContext }: Group): object | undefined {
    return hasContext ? { ...this.#open.at(-1)?.self } : undefined;
  }

  *#openLayer(layer: Layer, firstCase: Case, attempt: Attempt): Steps {
    const scope = new Scope();
    scope.describe = () => `a hook of ${nameGroup(layer.owner, "")}`;
    const self = this.#copyContext(layer.owner);
    const checksLeaks = hasHooks(layer) && this.#leaks.beginGroup(layer.around.options);
    const own = { layer, scope, firstCase, self, checksLeaks, isOpening: true };
    this.#open.push(own);
    enterScope(scope);
    yield* runHooks(layer.owner, layer.before, own, attempt.errors, attempt);
    yield* settle(scope, attempt.errors, attempt);
    endOpening(own, attempt);
  }

  *#close(errors: unknown[], attempt: Attempt): Steps {
    const own = this.#open.at(-1)!;
    const { layer, scope, checksLeaks } = own;
    const known = errors.length;
    enterScope(scope);
    const faults: unknown[] = [];
    yield* runHooks(layer.owner, layer.after, own, errors, attempt);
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

function endOpening(own: OpenLayer, attempt: Attempt): void {
  const { layer } = own;
  if (attempt.abandoned && layer.owner.hooks[layer.before].length > 0) {
    layer.failure = [runnerError(`${describeHook(layer.owner, layer.before)} did not finish.`)];
  } else if (attempt.errors.length > 0) layer.failure = [...attempt.errors];
  own.isOpening = false;
}
