// The `t` of a test in a page. Its steps and snapshots are those of the test's isolate.

import { Error, live, Map, Object, String, Symbol } from "../../runtime/globals.ts";
import { BEFORE_CLEANUP_KEY, PRINT_KEY } from "../../runtime/protocol.ts";
import { host } from "./host_link.ts";
import { pack } from "./pack_value.ts";
import { readDefinition } from "./registration.ts";
import { describeThrown } from "./thrown.ts";
import { countUncaught } from "./uncaught.ts";

interface SnapshotOptions {
  name?: string;
  msg?: string;
  serializer?(value: unknown): string;
  path?: string;
  dir?: string;
}

/** Deno counts the snapshots of a name by the name's identity, which serialization loses. */
const counters = new Map<unknown, string>();
const thisPage = live.performance.timeOrigin;
let steps = 0;

/** A test's context, or a step's. */
export class TestContext {
  readonly #id: number;
  readonly #uncaught = countUncaught();

  constructor(public name: string, readonly parent?: TestContext) {
    this.#id = parent ? ++steps : 0;
    this.step = this.step.bind(this);
    this.assertSnapshot = this.assertSnapshot.bind(this);
  }

  get #fullName(): string {
    return this.parent ? `${this.parent.#fullName} > ${this.name}` : this.name;
  }

  async step(...args: unknown[]): Promise<boolean> {
    const { name, fn, place, options } = readDefinition(args, TestContext.prototype.step);
    const context = new TestContext(name, this);
    host.tell("startStep", context.#id, this.#id, name, place, options.ignore!);
    try {
      if (!options.ignore) await fn(context);
    } catch (error) {
      await host.call("captureFailure");
      return await host.call("endStep", context.#id, [describeThrown(error)]);
    }
    return await host.call("endStep", context.#id, []);
  }

  async assertSnapshot(value: unknown, given: SnapshotOptions | string = {}): Promise<void> {
    const options = typeof given === "string" ? { msg: given } : given;
    if (options.path ?? options.dir) {
      throw new Error("Cannot choose a snapshot's file in a browser. Leave out `path` and `dir`.");
    }
    const failure = Object.assign(new Error(), { name: "AssertionError" });
    const name = options.name ?? this.#fullName;
    if (!counters.has(name)) counters.set(name, `${thisPage} ${counters.size}`);
    const match = (text: string | null): Promise<string | null> =>
      host.call("matchSnapshot", String(name), counters.get(name)!, text);
    let text: string;
    try {
      text = options.serializer?.(value) ?? await host.call("print", pack(value));
    } catch (error) {
      // Deno advances the snapshot counter even when the serializer throws.
      await match(null);
      throw error;
    }
    const complaint = await match(text);
    if (complaint !== null) throw Object.assign(failure, { message: options.msg ?? complaint });
  }

  [Symbol.for(PRINT_KEY)](value: unknown): Promise<string> {
    return host.call("print", pack(value));
  }

  [Symbol.for(BEFORE_CLEANUP_KEY)](hasFailed: boolean): Promise<void> | undefined {
    if (hasFailed || countUncaught() > this.#uncaught) return host.call("captureFailure");
  }
}
