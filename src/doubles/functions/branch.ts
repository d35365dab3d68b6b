import type { Callable } from "../../values/kinds.ts";
import { CallHistory } from "./call_history.ts";
import { type Engine, epoch } from "./engine.ts";

/** What `whenCalledWith` makes: a record of its own, over answers that its mock's engine holds. */
export class Branch {
  /** Until it is given an answer, it records none of its mock's calls. */
  wasGivenAnswer = false;
  #history: CallHistory | undefined;
  /** How often it had been told to forget, from outside, when `#history` began. */
  #forgettings = 0;

  constructor(readonly engine: Engine, readonly args: readonly unknown[]) {}

  get history(): CallHistory {
    const forgettings = epoch.clears + this.engine.sync().resets;
    if (forgettings !== this.#forgettings) this.clear();
    this.#forgettings = forgettings;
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

  /** Serves a call of the branch itself, as its mock would. */
  call(mock: Callable, context: unknown, args: IArguments, newTarget?: Callable): unknown {
    return this.engine.call(mock, context, args, newTarget, { branch: this });
  }
}
