import { settleExits } from "../runtime/case_exits.ts";
import { Object, Promise, Set } from "../runtime/globals.ts";
import { registry } from "../runtime/protocol.ts";
import type { Frame } from "../scope/frames.ts";
import type { Owner } from "../scope/scope.ts";
import { closeCase, OpenCase, runBody } from "./case_steps.ts";
import { now } from "./clock.ts";
import { Driver } from "./driver.ts";
import { escapeName } from "./names.ts";
import { RecordedContext } from "./recorded_context.ts";
import type { Attempt, Steps } from "./steps.ts";
import type { Case } from "./tree.ts";

/** What the cases that overlap have in common. */
export interface Surroundings {
  readonly frame: Frame<Owner>;
  /** The context of the test that started them. */
  readonly t: Deno.TestContext;
  /** The `this` of their group. */
  readonly self: object | undefined;
  readonly lateErrors: unknown[];
}

/** One try at a concurrent case, which runs ahead of its test. */
export class Lane implements Owner {
  readonly driver: Driver;
  readonly context: RecordedContext;
  scope: OpenCase | undefined;
  hasEnded = false;
  /** It starts only when no other case is running. */
  waitsForOthers = false;
  /** The try of the test that has reported it. */
  reportedBy?: Attempt;
  readonly #frame: Frame<Owner>;
  readonly #ended = Promise.withResolvers<void>();
  #start = 0;
  #isLeft = false;

  /** The lane that a frame belongs to, even if that has ended. */
  static of(origin: Frame<Owner> | undefined): Lane | undefined {
    for (let frame = origin; frame; frame = frame.parent) {
      if (frame.owner instanceof Lane) return frame.owner;
    }
  }

  constructor(readonly testCase: Case, failures: number, around: Surroundings) {
    this.#frame = { owner: this, parent: around.frame, isOpen: true };
    this.context = new RecordedContext(escapeName(testCase.key!), around.t, (error) => {
      (this.scope!.unreported ??= new Set()).add(error);
    });
    this.driver = new Driver((attempt) => this.#steps(attempt, around), this.#frame);
    this.driver.failuresBefore = failures;
  }

  /** Runs it, and resolves when it has been cleaned up. */
  run(): Promise<void> {
    const { driver, testCase: { timeout } } = this;
    this.#start = now();
    this.#follow(timeout ? driver.runWithin(timeout) : driver.run(), () => !this.#isLeft);
    return this.#ended.promise;
  }

  /** Gives up on the step that it is in, and finishes its cleanup. */
  abandon(reason: Error): void {
    if (this.hasEnded || !this.scope) return;
    this.#isLeft = true;
    this.#frame.isOpen = true;
    const cleanup = this.driver.abandon(reason, this.testCase.timeout ?? 0, "abandoned");
    this.#follow(cleanup.then(() => void this.driver.errors.unshift(reason)), () => true);
  }

  /** Makes its outcome that of its test's try. */
  handOver(attempt: Attempt): void {
    const { errors, strayErrors, skip, milliseconds } = this.driver;
    attempt.errors.push(...errors.filter((error) => error !== attempt.abandoned));
    attempt.strayErrors.push(...strayErrors.splice(0));
    Object.assign(attempt, { scope: this.scope, skip, milliseconds });
    this.reportedBy = attempt;
    if (this.testCase.note) registry()?.tellTime(this.testCase.note, milliseconds ?? 0);
    settleExits(errors.length > 0 || this.testCase.options.fails === true, this);
  }

  #follow(work: Promise<void>, isLast: () => boolean): void {
    work.catch((error) => this.driver.errors.push(error)).then(() => {
      if (!isLast() || this.hasEnded) return;
      this.driver.milliseconds = now() - this.#start;
      this.hasEnded = true;
      this.#frame.isOpen = false;
      this.context.close();
      this.#ended.resolve();
    });
  }

  *#steps(attempt: Attempt, { self, lateErrors }: Surroundings): Steps {
    if (!this.scope) {
      const own = this.testCase.group!.hasContext ? { ...self } : undefined;
      this.scope = new OpenCase(this.context, this.testCase, attempt, own);
      yield* runBody(this.scope);
    }
    if (this.scope.endCalls) yield* closeCase(this.scope, lateErrors);
  }
}
