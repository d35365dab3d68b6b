// The `t` of a case that runs before Deno has started its test. Its steps run at once, and are told
// to Deno when the test's turn comes.

import { Error, Reflect, TypeError } from "../runtime/globals.ts";
import { placesAbove } from "../runtime/stack.ts";
import { stepperAt } from "../runtime/stepper.ts";
import { isObject } from "../values/kinds.ts";
import { runnerError } from "./errors.ts";
import { escapeName } from "./names.ts";

interface Step {
  readonly definition: Deno.TestStepDefinition;
  readonly place: string;
  readonly context: RecordedContext;
  isRunning: boolean;
  failure?: { error: unknown };
}

/** A test's context, or a step's. */
export class RecordedContext implements Deno.TestContext {
  readonly origin: string;
  readonly #real: Deno.TestContext;
  readonly #onFailure: (error: unknown) => void;
  readonly #steps: Step[] = [];
  #isClosed = false;

  /** @param real The context of any test of the file, through which snapshots are read. */
  constructor(
    public name: string,
    real: Deno.TestContext,
    onFailure: (error: unknown) => void,
    readonly parent?: RecordedContext,
  ) {
    [this.origin, this.#real, this.#onFailure] = [real.origin, real, onFailure];
    this.step = this.step.bind(this);
    this.assertSnapshot = this.assertSnapshot.bind(this);
  }

  get #fullName(): string {
    return this.parent ? `${this.parent.#fullName} > ${this.name}` : this.name;
  }

  get #hasFailed(): boolean {
    return this.#steps.some(({ failure, context }) => failure || context.#hasFailed);
  }

  assertSnapshot(value: unknown, given: { name?: string } | string = {}): Promise<void> {
    const options = typeof given === "string" ? { msg: given, name: undefined } : given;
    // An older Deno's types lack the method.
    const match = Reflect.get(this.#real, "assertSnapshot" as string);
    return match(value, { ...options, name: options.name ?? this.#fullName });
  }

  async step(...args: unknown[]): Promise<boolean> {
    const definition = readStep(args);
    if (this.#isClosed) {
      throw new Error(`Cannot run the step "${definition.name}": its parent has ended. Await it.`);
    }
    const name = escapeName(definition.name);
    const context = new RecordedContext(name, this.#real, this.#onFailure, this);
    const place = placesAbove(RecordedContext.prototype.step, 1)[0] ?? "";
    const running = this.#steps.filter(({ isRunning }) => isRunning);
    const step: Step = { definition, place, context, isRunning: !definition.ignore };
    this.#steps.push(step);
    if (definition.ignore) return false;
    try {
      if (definition.sanitizeOps || definition.sanitizeResources) {
        throw runnerError("Cannot check a step of a concurrent case for leaks. Remove the option.");
      }
      const others = running.map((each) => each.definition);
      if (
        running.length > 0 && [definition, ...others].some((each) => each.sanitizeExit !== false)
      ) {
        throw runnerError("Started test step while another test step was running. Await each.");
      }
      await definition.fn(context);
    } catch (error) {
      this.#fail(step, error);
    }
    step.isRunning = false;
    context.close();
    return !step.failure && !context.#hasFailed;
  }

  /** Fails the steps that are still running, and refuses any more. */
  close(): void {
    this.#isClosed = true;
    for (const step of this.#steps.filter(({ isRunning }) => isRunning)) {
      this.#fail(
        step,
        runnerError("Didn't complete before parent. Await step with `await t.step(...)`."),
      );
    }
  }

  /** Gives Deno each step, with its outcome. */
  async replay(t: Deno.TestContext): Promise<void> {
    for (const { definition: { name, ignore }, place, context, failure } of this.#steps) {
      const fn = async (inner: Deno.TestContext): Promise<void> => {
        await context.replay(inner);
        if (failure) throw failure.error;
      };
      await stepperAt(place)(t, { name, ignore, fn });
    }
  }

  #fail(step: Step, error: unknown): void {
    if (step.failure) return;
    step.failure = { error };
    this.#onFailure(error);
  }
}

function readStep([first, second]: unknown[]): Deno.TestStepDefinition {
  const { name, fn, ...options } = isObject(first)
    ? first
    : typeof first === "function"
    ? { name: first.name || undefined, fn: first }
    : { name: first, fn: second };
  if (typeof name !== "string" || typeof fn !== "function") {
    throw new TypeError("Cannot run the step: it needs a name and a function.");
  }
  return { ...options, name, fn } as Deno.TestStepDefinition;
}
