import { Array } from "../../runtime/globals.ts";
import { CallRecord } from "./call_record.ts";
import type { CallResult } from "./types.ts";

/** How a call ended. */
export const RETURNED = 1, THREW = 2, CONSTRUCTED = 3;
const TYPES = ["incomplete", "return", "throw", "return"] as const;

// A call takes these slots, followed by its arguments. HEAD is their count times 4, plus its ending.
const HEAD = 0, ORDER = 1, CONTEXT = 2, VALUE = 3, ARGUMENTS = 4;
/** Pages grow to a size that V8 never copies. */
const FIRST_PAGE = 32, LARGEST_PAGE = 32_768;

/**
 * The calls of one mock. Allocation is most of what recording costs, so they go into flat pages of
 * slots, and become the objects of a `CallRecord` only when `.mock` is first read.
 */
export class CallHistory {
  /** The page being written. Just after `begin`, it is the one that holds that call. */
  page: unknown[] = new Array(FIRST_PAGE);
  #used = 0;
  #full: unknown[][] | undefined;
  #record: CallRecord | undefined;
  /** The calls on the record that have not ended, innermost last. */
  #running: { index: number; result: CallResult }[] | undefined;

  /** The record, which from now on is kept up to date, since the user may hold on to its arrays. */
  get record(): CallRecord {
    if (this.#record) return this.#record;
    this.#record = new CallRecord();
    this.#running = [];
    const pages = this.#full ?? [];
    for (let i = 0; i <= pages.length; i++) {
      const page = pages[i] ?? this.page;
      for (let at = 0; page[at] !== undefined;) at = this.#publish(page, at);
    }
    this.#full = undefined;
    return this.#record;
  }

  /** Records the start of a call, and returns its index in `page`. */
  begin(order: number, context: unknown, args: ArrayLike<unknown>): number {
    const count = args.length;
    if (this.#used + ARGUMENTS + count > this.page.length) this.#turnPage(ARGUMENTS + count);
    const { page } = this;
    const at = this.#used;
    page[at + HEAD] = count << 2;
    page[at + ORDER] = order;
    page[at + CONTEXT] = context;
    for (let i = 0; i < count; i++) page[at + ARGUMENTS + i] = args[i];
    this.#used = at + ARGUMENTS + count;
    if (this.#record) this.#publish(page, at);
    return at;
  }

  /** Records the end of a call. */
  end(page: unknown[], at: number, ending: number, value: unknown): void {
    (page[at + HEAD] as number) += ending;
    page[at + VALUE] = value;
    if (this.#record) this.#publishEnd(ending, value);
  }

  /** As `begin`, but slower, and returns a function that records the end. */
  beginWithEnd(
    order: number,
    context: unknown,
    args: ArrayLike<unknown>,
  ): (ending: number, value: unknown) => void {
    const at = this.begin(order, context, args);
    const { page } = this;
    return (ending, value) => this.end(page, at, ending, value);
  }

  #turnPage(needed: number): void {
    if (!this.#record) (this.#full ??= [])[this.#full.length] = this.page;
    const grown = this.page.length * 4;
    const size = grown < LARGEST_PAGE ? grown : LARGEST_PAGE;
    this.page = new Array(size > needed ? size : needed);
    this.#used = 0;
  }

  /** Adds a call to the record, and returns the index of the next. */
  #publish(page: unknown[], at: number): number {
    const { calls, contexts, instances, invocationCallOrder, results } = this.#record!;
    const count = (page[at + HEAD] as number) >> 2;
    const ending = (page[at + HEAD] as number) & 3;
    const args: unknown[] = [];
    for (let i = 0; i < count; i++) args[i] = page[at + ARGUMENTS + i];
    const result = { type: TYPES[ending], value: page[at + VALUE] } as CallResult;
    if (ending === 0) this.#running![this.#running!.length] = { index: contexts.length, result };
    calls[calls.length] = args;
    contexts[contexts.length] =
      instances[instances.length] =
        page[at + (ending === CONSTRUCTED ? VALUE : CONTEXT)];
    invocationCallOrder[invocationCallOrder.length] = page[at + ORDER] as number;
    results[results.length] = result;
    return at + ARGUMENTS + count;
  }

  #publishEnd(ending: number, value: unknown): void {
    const running = this.#running!;
    const { index, result } = running[running.length - 1]!;
    running.length--;
    result.type = TYPES[ending]!;
    result.value = value;
    if (ending === CONSTRUCTED) {
      this.#record!.contexts[index] = this.#record!.instances[index] = value;
    }
  }
}
