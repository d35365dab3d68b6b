// Deno fails a test for a step that failed, and tells the test only by what `t.step` resolves to.

import { Object, Set, WeakMap } from "../runtime/globals.ts";
import type { Scope } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import type { Callable } from "../values/kinds.ts";
import { runnerError } from "./errors.ts";
import { makeRelay } from "./place.ts";

/** Each context's own method. Deno uses one context for all the tries of a test. */
const originals = new WeakMap<object, Callable>();

/**
 * Adds an error to the scope's `unreported` for each step of `t` that fails.
 * @returns What gives an error for each step that has not ended.
 */
export function watchSteps(t: Deno.TestContext, findScope: () => Scope | undefined): () => Error[] {
  const running = new Set<{ name: string }>();
  if (!originals.has(t)) originals.set(t, t.step);
  t.step = makeRelay(originals.get(t)!, ([first], result: Promise<boolean>) => {
    const { name = first, ignore = false } = Object(first);
    const step = { name: format(name, 80) };
    running.add(step);
    return result.finally(() => running.delete(step)).then((passed) => {
      const scope = findScope();
      if (!passed && !ignore && scope) {
        (scope.unreported ??= new Set()).add(runnerError(`The step ${step.name} failed.`));
      }
      return passed;
    });
  }) as typeof t.step;
  return () => [...running].map(({ name }) => runnerError(`The step ${name} was not awaited.`));
}
