import { outcomeOf, type Settled } from "../../runtime/promise_state.ts";
import { formatArguments, plural } from "../../values/format.ts";
import type { CallLog, CallResult } from "./types.ts";

const MAX_LISTED = 10;

/** The `.mock` of a mock function. */
export class CallRecord implements CallLog {
  readonly calls: unknown[][] = [];
  readonly contexts: unknown[] = [];
  readonly instances: unknown[] = [];
  readonly invocationCallOrder: number[] = [];
  readonly results: CallResult[] = [];

  get lastCall(): unknown[] | undefined {
    return this.calls[this.calls.length - 1];
  }

  get settledResults(): Settled[] {
    return this.results.map(settledOf);
  }
}

/** How a call ended, or how the promise that it returned has settled. */
export function settledOf({ type, value }: CallResult): Settled {
  if (type === "return") return outcomeOf(value);
  return type === "throw" ? { type: "rejected", value } : { type, value };
}

/** Numbered lines for a message, cut short if there are many. */
export function listOf<T>(items: readonly T[], print: (item: T) => string): string {
  const lines = items.slice(0, MAX_LISTED).map((item, i) => `\n  ${i + 1}: ${print(item)}`);
  const more = items.length - lines.length;
  return lines.join("") + (more > 0 ? `\n  … and ${more} more` : "");
}

/** Says what calls a mock had. */
export function describeCalls(name: string, calls: readonly unknown[][]): string {
  if (calls.length === 0) return `${name} was never called.`;
  return `${name} was called ${plural(calls.length, "time")}:${listOf(calls, formatArguments)}`;
}
