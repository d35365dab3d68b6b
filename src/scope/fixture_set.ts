// The fixtures that one case, or one file, has made.

import { Error, Promise, Set, Symbol, WeakSet } from "../runtime/globals.ts";
import { commandSettings } from "../runtime/protocol.ts";
import { withinRealTime } from "../runtime/real_timers.ts";
import { withFrames } from "../runtime/stack.ts";
import { isReference, isThenable } from "../values/kinds.ts";
import { append, endOfFileWork, frames, type Owner, type Scope, type Task } from "./scope.ts";

/** What `fixture()` was given. */
export interface Recipe {
  readonly make: () => unknown;
  /** As an error names it. */
  readonly name: string;
  readonly isForFile: boolean;
  readonly timeout?: number;
  /** Set once `make` has returned no promise. Following it across awaits would then only cost time. */
  isSync?: boolean;
}

/** The disposable values that a fixture will dispose of. */
const owned = new WeakSet<object>();

/** One making of a fixture. */
export class Instance implements Owner {
  /** Its end, last first. */
  readonly cleanups: Task[] = [];
  state: "making" | "made" | "failed" = "making";
  /** What each call gives: a value, or a promise of one. */
  result: unknown;
  /** What each call throws, if `make` threw or has never returned. */
  thrown?: { error: unknown };
  /** Resolves when an async `make` has ended, even if that is after its timeout. */
  ended?: Promise<void>;
  /** Resolves when it has ended or timed out. */
  settled?: Promise<unknown>;
  hasEnded = false;
  /** That of the case whose `use` option led to its making. */
  pauseClock?: Scope["pauseClock"];
  /** The fixtures that it has asked for while they were still being made. */
  awaited?: Instance[];

  constructor(readonly recipe: Recipe, readonly scope: Scope) {}

  /** The chain of unfinished fixtures by which this one waits for `other`, if it does. */
  pathTo(other: Instance, seen: Set<Instance> = new Set()): Instance[] | undefined {
    if (this === other) return [this];
    if (this.state !== "making" || seen.has(this)) return;
    seen.add(this);
    for (const next of this.awaited ?? []) {
      const path = next.pathTo(other, seen);
      if (path) return [this, ...path];
    }
  }
}

/** The fixtures of one scope. */
export class FixtureSet {
  /** Those whose `make` has ended, in that order. The runner takes them off the end. */
  readonly toEnd: Instance[] = [];
  /** Those whose `make` is still running, in the order of their start. */
  readonly unfinished: Instance[] = [];
  /** A case has few, and a list is cheaper to make than a map. */
  readonly #all: Instance[] = [];

  constructor(private readonly scope: Scope) {}

  find(recipe: Recipe): Instance | undefined {
    for (let i = 0; i < this.#all.length; i++) {
      if (this.#all[i]!.recipe === recipe) return this.#all[i];
    }
  }

  /** @param maker The fixture that asks for it, if one does. */
  make(recipe: Recipe, maker: Instance | undefined, pauseClock: Scope["pauseClock"]): Instance {
    const instance = new Instance(recipe, this.scope);
    instance.pauseClock = pauseClock;
    append(this.#all, instance);
    append(this.unfinished, instance);
    if (maker) append(maker.awaited ??= [], instance);
    // What a file's fixture leaves running, such as a server, serves every case and not the first.
    const parent = recipe.isForFile ? undefined : frames.current;
    const frame = { owner: instance, parent, isOpen: true };
    const finish = (state: "made" | "failed", value?: unknown): void => {
      frame.isOpen = false;
      if (instance.state === "making") instance.state = state;
      this.#finish(instance, value);
    };
    try {
      const result = instance.result = frames[recipe.isSync ? "call" : "follow"](
        frame,
        recipe.make,
      );
      recipe.isSync = !isThenable(result) && recipe.isSync !== false;
      if (!isThenable(result)) {
        finish("made", result);
        return instance;
      }
      const work = new Promise((resolve) => resolve(result));
      instance.ended = work.then((value) => finish("made", value), () => finish("failed"));
      const isLimited = recipe.timeout && !commandSettings().isDebugged;
      const limited = isLimited ? limit(instance, work) : work;
      instance.settled = isLimited ? limited.catch(() => {}) : instance.ended;
      // A new promise, so that a rejection which nobody handles is still reported.
      instance.result = limited.then();
      if (recipe.isForFile && !frames.canFollow) {
        Promise.resolve().then(() => frames.guesses.push(frame));
      }
    } catch (error) {
      instance.thrown = { error };
      finish("failed");
    }
    return instance;
  }

  /** Stops waiting for those that are unfinished. What they have deferred so far ends with the rest. */
  leaveUnfinished(): void {
    while (this.unfinished.length > 0) append(this.toEnd, this.unfinished.pop()!);
  }

  #finish(instance: Instance, value: unknown): void {
    const dispose = disposerOf(value);
    if (dispose) append(instance.cleanups, dispose);
    const at = this.unfinished.lastIndexOf(instance);
    if (at < 0) return void (instance.hasEnded && endLate(instance));
    if (at === this.unfinished.length - 1) this.unfinished.length--;
    else this.unfinished.splice(at, 1);
    append(this.toEnd, instance);
  }
}

function limit(instance: Instance, work: Promise<unknown>): Promise<unknown> {
  const { name, timeout } = instance.recipe;
  return withinRealTime(timeout!, work, () => {
    instance.state = "failed";
    return withFrames(0, () => new Error(`Making ${name} timed out after ${timeout} ms.`));
  });
}

function disposerOf(value: unknown): Task | undefined {
  if (!isReference(value) || owned.has(value)) return;
  const members = value as Partial<AsyncDisposable & Disposable>;
  let dispose: unknown;
  try {
    dispose = members[Symbol.asyncDispose] ?? members[Symbol.dispose];
  } catch {
    // A strict proxy throws for a member that it lacks.
  }
  if (typeof dispose !== "function") return;
  owned.add(value);
  return () => {
    owned.delete(value);
    return dispose.call(value);
  };
}

/** Ends a fixture whose `make` came back after its scope had given up on it. */
function endLate({ cleanups }: Instance): void {
  let previous: Promise<unknown> = Promise.resolve();
  for (const cleanup of cleanups.splice(0).reverse()) {
    const work = previous.then(cleanup);
    endOfFileWork.add(work);
    previous = work.catch(() => {});
  }
}
