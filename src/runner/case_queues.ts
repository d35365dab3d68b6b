import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { Deno, Object, Symbol } from "../runtime/globals.ts";
import { frameOfUrl } from "../runtime/paths.ts";
import { NOTE_KEY } from "../runtime/protocol.ts";
import { runnerError, throwAll } from "./errors.ts";
import { type Case, pathOf } from "./tree.ts";

/** The cases that are declared but not registered. One that stays so fails the run. */
export class CaseQueues {
  /** One for each runner. */
  readonly #live: Case[][] = [];
  /** What earlier files of a shared isolate left in theirs. */
  readonly #leftovers: Case[][] = [];

  /** Makes a queue for a runner. */
  create(): Case[] {
    this.#live.push([]);
    return this.#live.at(-1)!;
  }

  /** Registers a failing test for each queue that is not empty. */
  report(): void {
    this.#live.forEach(report);
  }

  /** In a shared isolate, the next file's `run()` must not pick up what this one left. */
  endFile(hasLoaded: boolean): void {
    for (const left of this.#live.map((queue) => queue.splice(0))) {
      if (!hasLoaded || left.length === 0) continue;
      this.#leftovers.push(left);
      report(left);
    }
  }

  /** The errors for what no test has reported, as when a filter dropped that test. */
  takeErrors(): Error[] {
    return [...this.#live, ...this.#leftovers].flatMap(takeError);
  }
}

function report(queue: Case[]): void {
  if (queue.length === 0) return;
  const fn = Object.assign((): void => throwAll(takeError(queue)), {
    [TEST_LOCATION]: queue[0]!.place,
    [Symbol.for(NOTE_KEY)]: { failsFile: true },
  });
  Deno.test({ name: "Rhum.run() is called", retry: 0, repeats: 0, fn });
}

function takeError(queue: Case[]): Error[] {
  const [first, ...others] = queue.splice(0);
  if (!first) return [];
  const more = others.length > 0 ? ` and ${others.length} more` : "";
  return [runnerError(
    `Cannot run "${pathOf(first)}" (${frameOfUrl(first.place)})${more}: ` +
      (first.group?.hasContext
        ? "it was declared after the file had loaded. Await the import that declares it."
        : "run() was never called after the declaration. Add Rhum.run() at the end of the file."),
  )];
}
