// Follows code across its awaits, where one variable for the running scope is not enough: in cases
// that overlap, and in a fixture that is made while its case goes on.

import { globalThis, Map, Object } from "../runtime/globals.ts";

/** What some code runs on behalf of. Once it is closed, what it left running belongs to its parent. */
export interface Frame<Owner> {
  readonly owner: Owner;
  readonly parent?: Frame<Owner>;
  isOpen: boolean;
}

interface Storage<Store> {
  getStore(): Store | undefined;
  run<T>(store: Store, work: () => T): T;
}

interface AsyncHooks {
  AsyncLocalStorage: new <Store>() => Storage<Store>;
  createHook(hooks: { init(id: number, type: string): void }): { enable(): void; disable(): void };
  executionAsyncId(): number;
}

const nodeProcess = Object.getOwnPropertyDescriptor(globalThis, "process");

/** The frames of one kind of owner. */
export class Frames<Owner> {
  /** In a page, which cannot follow an await, the frames that are taken to be running. */
  readonly guesses: Frame<Owner>[] = [];
  #hooks?: AsyncHooks;
  #storage?: Storage<Frame<Owner>>;
  /** The frame that started each timer, by the timer's async id. */
  readonly #timers = new Map<number, Frame<Owner> | undefined>();
  /** The frames of the synchronous calls that are under way. */
  readonly #calls: Frame<Owner>[] = [];

  /** Whether a frame can be followed across an await. Asking loads Node's module for that. */
  get canFollow(): boolean {
    if (this.#storage || !nodeProcess) return !!this.#storage;
    const hooks = this.#hooks = (nodeProcess.get?.call(globalThis) ?? nodeProcess.value)
      ?.getBuiltinModule?.("node:async_hooks");
    return !!(this.#storage = hooks && new this.#hooks!.AsyncLocalStorage());
  }

  /** The frame in which the running code was started, open or not. */
  get origin(): Frame<Owner> | undefined {
    const calls = this.#calls;
    return calls.length > 0 ? calls[calls.length - 1] : this.#storage?.getStore();
  }

  /** As `origin`, in a listener for an uncaught error. Deno leaves a timer's frame before it calls one. */
  get originOfError(): Frame<Owner> | undefined {
    if (this.#timers.size === 0) return this.origin;
    return this.origin ?? this.#timers.get(this.#hooks!.executionAsyncId());
  }

  /** Notes which frame starts each timer, until the result is called. */
  followTimers(): () => void {
    const init = (id: number, type: string): void => {
      if (type === "Timeout" || type === "Immediate") this.#timers.set(id, this.origin);
    };
    const hook = this.#hooks!.createHook({ init });
    hook.enable();
    return () => {
      hook.disable();
      this.#timers.clear();
    };
  }

  /** The innermost open frame of the running code. */
  get current(): Frame<Owner> | undefined {
    if (!this.#storage && this.#calls.length + this.guesses.length === 0) return undefined;
    let frame = this.origin;
    while (frame && !frame.isOpen) frame = frame.parent;
    return frame ?? (this.#storage ? undefined : this.guesses.findLast(({ isOpen }) => isOpen));
  }

  /** Calls `work` in a frame, which ends with the call. */
  call<T>(frame: Frame<Owner>, work: () => T): T {
    const depth = this.#calls.length;
    this.#calls[depth] = frame;
    try {
      return work();
    } finally {
      this.#calls.length = depth;
    }
  }

  /** Calls `work` in a frame, which also holds for what `work` awaits or schedules. */
  follow<T>(frame: Frame<Owner>, work: () => T): T {
    return this.call(frame, this.canFollow ? () => this.#storage!.run(frame, work) : work);
  }

  /** Deno's timeout ends a call without running its `finally`. */
  closeCalls(): void {
    for (const frame of this.#calls.splice(0)) frame.isOpen = false;
  }
}
