import type { Callable } from "../../values/kinds.ts";
import { CallHistory } from "./call_history.ts";
import type { Engine } from "./engine.ts";

/** The state of a `whenCalledWith` mock: its own calls. Its answers are in the parent's engine. */
export class Branch {
  /** Until it is given an answer, it records none of its mock's calls. */
  wasGivenAnswer = false;
  #history: CallHistory | undefined;
  /** The count of `clearAllMocks` calls and parent resets when `#history` was created. */
  #generation = 0;

  constructor(readonly engine: Engine, readonly args: readonly unknown[]) {}

  get history(): CallHistory {
    const generation = this.engine.epoch.clears + this.engine.sync().resets;
    if (generation !== this.#generation) this.clear();
    this.#generation = generation;
    return this.#history ??= new CallHistory();
  }

  clear(): void {
    this.#history = undefined;
  }

  reset(): void {
    const { engine } = this;
    this.clear();
    engine.rules = engine.rules?.filter(({ branch }) => branch !== this);
    engine.once = engine.once?.filter(({ branch }) => branch !== this);
    engine.nextOnce = 0;
  }

  /** Handles a direct call of the branch, as its parent mock would. */
  call(mock: Callable, context: unknown, args: IArguments, newTarget?: Callable): unknown {
    return this.engine.call(mock, context, args, newTarget, { branch: this });
  }
}
