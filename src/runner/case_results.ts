// What `onCaseEnd` is told. Only Deno knows whether it will try a case again, so a case has ended
// when another starts, or when the file ends.

import { Map } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { registeredCases } from "../scope/scope.ts";
import { blame } from "./errors.ts";
import { passesFilter } from "./schedule.ts";
import { unlessStalled } from "./stalls.ts";
import { type Case, type CaseResult, pathOf } from "./tree.ts";

/** How one try ended. */
export interface Try {
  readonly errors: unknown[];
  readonly milliseconds: number;
  readonly status?: "skipped" | "cancelled";
}

function resultOf(testCase: Case, tries: readonly Try[]): CaseResult {
  const { name, group, place, options } = testCase;
  const last = tries.at(-1);
  const failed = tries.findLast(({ errors }) => errors.length > 0);
  const verdict = !last ? "skipped" : failed === last ? "failed" : failed ? "flaky" : "passed";
  return {
    path: [...group?.path ?? [], name],
    location: place,
    tags: [...options.tags ?? []],
    status: last?.status === "cancelled" || failed !== last ? last?.status ?? verdict : verdict,
    attempts: tries.length,
    ms: tries.reduce((total, { milliseconds }) => total + milliseconds, 0),
    errors: [...failed?.errors ?? []],
  };
}

/** The results of the cases whose runner listens for them. */
export class CaseResults {
  readonly #unreported = new Map<Case, Try[]>();
  /** How many of the registered cases have been searched for skipped ones, which Deno never calls. */
  #searched = 0;
  #isOnly = false;

  constructor(private readonly lateErrors: unknown[]) {}

  /** Notes a try. Until it is reported, errors may still be added to it. */
  add(testCase: Case, ended: Try): void {
    this.#unreported.set(testCase, [...this.#unreported.get(testCase) ?? [], ended]);
  }

  /** Notes that Deno has reached a case, and so has passed the skipped ones before it. */
  reach({ index, options }: Case): void {
    this.#isOnly = options.only === true;
    this.#addSkipped(index!);
  }

  /** Reports every case but that one, which may be tried again. */
  async report(except?: Case): Promise<void> {
    for (const [testCase, tries] of this.#unreported) {
      if (testCase === except) continue;
      this.#unreported.delete(testCase);
      try {
        await unlessStalled(testCase.onEnd!(resultOf(testCase, tries)));
      } catch (error) {
        this.lateErrors.push(blame(`onCaseEnd threw for "${pathOf(testCase)}"`, error));
      }
    }
  }

  /** Reports all that is left at the end of the isolate. */
  reportAll(): Promise<void> {
    this.#addSkipped(registeredCases.length);
    return this.report();
  }

  #addSkipped(end: number): void {
    const filter = commandSettings().schedule?.filter;
    for (; this.#searched < end; this.#searched++) {
      const testCase = registeredCases[this.#searched] as Case;
      const { onEnd, options, listed, note } = testCase;
      if (!onEnd || !(options.skip || listed?.ignore) || this.#isOnly || note?.isLeftOut) continue;
      if (filter !== undefined && listed && passesFilter(filter, listed.name) === false) continue;
      this.#unreported.set(testCase, []);
    }
  }
}
