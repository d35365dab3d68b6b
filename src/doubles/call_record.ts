import { formatArguments, plural } from "../values/format.ts";
import { outcomeOf, type Settled } from "../values/outcome.ts";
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
    return this.results.map(({ type, value }): Settled => {
      if (type === "return") return outcomeOf(value);
      return type === "throw" ? { type: "rejected", value } : { type, value };
    });
  }
}

/** How a call ended. */
export type Ending = CallResult["type"];

// Each call takes these slots of the log, followed by its arguments.
const ORDER = 0, CONTEXT = 1, ENDING = 2, VALUE = 3, COUNT = 4, ARGUMENTS = 5;
const PAGE_SIZE = 2048;

/**
 * The calls of one mock. Allocation is most of what recording costs, so they go into flat pages of
 * slots, and become the objects of a `CallRecord` only once somebody looks.
 */
export class CallHistory {
  /** The page being written. Just after `begin`, it is the one that holds that call. */
  page: unknown[] = [];
  #used = 0;
  #full: unknown[][] | undefined;
  #record: CallRecord | undefined;
  /** For each call on the record that has not ended, by its number: its index there. */
  #running: Record<number, { index: number; result: object }> | undefined;

  /** The record, which from now on is kept up to date, since the user may hold on to its arrays. */
  get record(): CallRecord {
    if (this.#record) return this.#record;
    this.#record = new CallRecord();
    this.#running = {};
    const pages = this.#full ?? [];
    for (let i = 0; i <= pages.length; i++) {
      const page = pages[i] ?? this.page;
      for (let at = 0; page[at] !== undefined; at += ARGUMENTS + (page[at + COUNT] as number)) {
        this.#publish(page, at);
      }
    }
    this.#full = undefined;
    return this.#record;
  }

  /** Notes the start of a call, and returns its place in `page`. */
  begin(order: number, context: unknown, args: ArrayLike<unknown>): number {
    if (this.#used + ARGUMENTS + args.length > PAGE_SIZE) this.#turnPage();
    const { page } = this;
    const at = this.#used;
    page[at + ORDER] = order;
    page[at + CONTEXT] = context;
    page[at + ENDING] = "incomplete";
    page[at + VALUE] = undefined;
    page[at + COUNT] = args.length;
    for (let i = 0; i < args.length; i++) page[at + ARGUMENTS + i] = args[i];
    this.#used = at + ARGUMENTS + args.length;
    if (this.#record) this.#publish(page, at);
    return at;
  }

  /** Notes the end of a call. If it constructed its value, that was its `this` too. */
  end(page: unknown[], at: number, type: Ending, value: unknown, constructed: boolean): void {
    page[at + ENDING] = type;
    page[at + VALUE] = value;
    if (constructed) page[at + CONTEXT] = value;
    if (!this.#record) return;
    const order = page[at + ORDER] as number;
    const { index, result } = this.#running![order]!;
    delete this.#running![order];
    (result as CallResult).type = type;
    (result as CallResult).value = value;
    if (constructed) this.#record.contexts[index] = this.#record.instances[index] = value;
  }

  #turnPage(): void {
    if (!this.#record) (this.#full ??= [])[this.#full.length] = this.page;
    this.page = new Array(PAGE_SIZE);
    this.#used = 0;
  }

  #publish(page: unknown[], at: number): void {
    const { calls, contexts, instances, invocationCallOrder, results } = this.#record!;
    const args: unknown[] = [];
    for (let i = 0; i < (page[at + COUNT] as number); i++) args[i] = page[at + ARGUMENTS + i];
    const order = page[at + ORDER] as number;
    const result = { type: page[at + ENDING], value: page[at + VALUE] } as CallResult;
    if (result.type === "incomplete") this.#running![order] = { index: contexts.length, result };
    calls[calls.length] = args;
    contexts[contexts.length] = instances[instances.length] = page[at + CONTEXT];
    invocationCallOrder[invocationCallOrder.length] = order;
    results[results.length] = result;
  }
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
