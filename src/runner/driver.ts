import { enterScope } from "../cleanup/scope.ts";
import { isThenable } from "../values/kinds.ts";
import { runnerError } from "./errors.ts";
import type { Attempt, Outcome, Steps } from "./lifecycle.ts";

/**
 * Holds on to a real timer function, since a case may fake the clock and be abandoned before it can
 * undo that. Deno loads timers when they are first read, at 8 ms, so the getter is kept unread.
 */
function keep<Name extends "setTimeout" | "clearTimeout">(
  name: Name,
): () => typeof globalThis[Name] {
  const { get, value } = Object.getOwnPropertyDescriptor(globalThis, name)!;
  return () => get?.call(globalThis) ?? value;
}

const [realSetTimeout, realClearTimeout] = [keep("setTimeout"), keep("clearTimeout")];

/** Runs the lifecycle's steps, and can take them over from a run that Deno has abandoned. */
export class Driver implements Attempt {
  readonly errors: unknown[] = [];
  abandoned = false;
  readonly #steps: Steps;

  constructor(makeSteps: (attempt: Attempt) => Steps) {
    this.#steps = makeSteps(this);
  }

  /**
   * Runs the steps to their end. If it was taken over meanwhile, it stops where it wakes.
   * @param patience Milliseconds to wait for each step. Giving it is what takes the steps over.
   */
  async run(patience?: number): Promise<void> {
    const isTakeover = patience !== undefined;
    this.abandoned = isTakeover;
    let step = this.#steps.next(isTakeover ? "abandoned" : undefined);
    while (!step.done) {
      let outcome: Outcome;
      try {
        const result = (0, step.value)();
        if (isThenable(result)) await (isTakeover ? within(patience, result) : result);
      } catch (error) {
        outcome = { error };
      }
      if (this.abandoned !== isTakeover) return;
      step = this.#steps.next(outcome);
    }
    enterScope(undefined);
  }
}

/** No timeout of Deno's covers a takeover, so a stuck cleanup would hang the run for good. */
function within(milliseconds: number, work: PromiseLike<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = realSetTimeout()(
      () => reject(runnerError(`It was still running after ${milliseconds} ms, and was left.`)),
      milliseconds,
    );
    Promise.resolve(work).then(resolve, reject).finally(() => realClearTimeout()(timer));
  });
}
