// A page talks to the host, and the host to a test's isolate, each through a pair of these.

import { Error, JSON, Map, Object, Promise, Reflect, String } from "../runtime/globals.ts";

// A test may be spying on these.
const { parse, stringify } = JSON;

interface Message {
  /** Pairs a response with its call. A notification, sent by `tell`, has none. */
  id?: number;
  method?: string;
  args?: unknown[];
  result?: unknown;
  failure?: string;
}

// deno-lint-ignore no-explicit-any
type Methods<T> = Record<keyof T, (...args: any[]) => unknown>;

/** One end of an RPC link over lines of JSON. It serves `methods`, and calls the other end's. */
export class Peer<Theirs extends Methods<Theirs>> {
  readonly #waiting = new Map<number, PromiseWithResolvers<never>>();
  #calls = 0;
  #closedBy?: Error;

  constructor(readonly send: (line: string) => void, readonly methods: object) {}

  /** Calls a method of the other end. */
  call<Name extends keyof Theirs & string>(
    method: Name,
    ...args: Parameters<Theirs[Name]>
  ): Promise<Awaited<ReturnType<Theirs[Name]>>> {
    if (this.#closedBy) return Promise.reject(this.#closedBy);
    const [id, answer] = [++this.#calls, Promise.withResolvers<never>()];
    this.#waiting.set(id, answer);
    this.send(stringify({ id, method, args }));
    return answer.promise;
  }

  /** The same, when no answer is wanted. */
  tell<Name extends keyof Theirs & string>(method: Name, ...args: Parameters<Theirs[Name]>): void {
    if (!this.#closedBy) this.send(stringify({ method, args }));
  }

  /** Takes a line from the other end. */
  async receive(line: string): Promise<void> {
    if (this.#closedBy) return;
    const { id, method, args, result, failure }: Message = parse(line);
    if (method === undefined) {
      const answer = this.#waiting.get(id!);
      this.#waiting.delete(id!);
      return failure === undefined
        ? answer?.resolve(result as never)
        : answer?.reject(new Error(failure));
    }
    const answer: Message = { id };
    try {
      if (!Object.hasOwn(this.methods, method)) throw new Error(`There is no method ${method}.`);
      answer.result = await Reflect.get(this.methods, method)(...args!);
    } catch (error) {
      answer.failure = error instanceof Error ? error.message : String(error);
    }
    if (id !== undefined && !this.#closedBy) this.send(stringify(answer));
  }

  /** Fails every call that waits, and every later one. */
  close(reason: Error): void {
    this.#closedBy ??= reason;
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }
}
