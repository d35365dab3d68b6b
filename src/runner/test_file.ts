import { TEST_LOCATION } from "../runtime/deno_core.ts";
import { commandSettings, FILE_EVENT, OWN_HOOK_KEY, type SharedFile } from "../runtime/protocol.ts";
import { afterRealTime } from "../runtime/real_timers.ts";
import { stackAbove } from "../runtime/stack.ts";
import { type Task, unawaitedAssertions } from "../scope/scope.ts";
import { faultInRuntime } from "./deno_version.ts";
import { Driver } from "./driver.ts";
import { blame, runnerError, throwAll } from "./errors.ts";
import { Lifecycle } from "./lifecycle.ts";
import { TREE_SEPARATOR } from "./names.ts";
import { catchStrayErrors, type Claim } from "./stray_errors.ts";
import type { Case } from "./tree.ts";

/** The least that each cleanup step of an abandoned case is given, in milliseconds. */
const LEAST_PATIENCE = 5000;
/** What the running step gets after a stray error, which may have cut short what it waits for. */
const PATIENCE_AFTER_STRAY = 2000;
/** An interval may throw thousands, and the first few tell the story. */
const MAX_STRAYS = 20;

/** Deno's own hooks, declared here so that an older Deno reaches the message about its version. */
type Hooks = Record<
  "beforeEach" | "afterEach" | "afterAll",
  (fn: () => void | Promise<void>) => void
>;

/** One try at a case, from its start until Deno starts another test. */
interface CaseRun {
  readonly driver: Driver;
  readonly testCase: Case;
  /** Stray errors that have not been reported yet. */
  readonly strayErrors: Error[];
  /** Deno can still be told that it failed. */
  canFail: boolean;
}

/** What all runners in a test file share: one lifecycle, and the checks at the file's end. */
class TestFile {
  /** Expectations that groups' bodies set. They are checked last, if every case has passed. */
  readonly bodyChecks: Task[] = [];
  /** Registered cases that have not passed yet. */
  readonly awaited: Set<Case> = new Set();
  /** Deno has stopped taking tests. */
  hasLoaded = false;
  /** The `bodyChecks` of each file that has loaded into a shared isolate. */
  readonly #checksByFile = new Map<SharedFile | undefined, Task[]>();
  readonly #onLoad: ((hasLoaded: boolean) => void)[] = [];
  readonly #lifecycle = new Lifecycle();
  /** Each runner's cases that `run()` has not registered yet. */
  readonly #queues = new Set<Case[]>();
  readonly #leftovers = new Set<Case[]>();
  readonly #unretriable = new Map<Case, Error[]>();
  readonly #bodies = new Set<Promise<void>>();
  #asyncBodies = 0;
  #running?: CaseRun;
  /** The case that is running or has just ended. There is none during a plain `Deno.test`. */
  #latest?: CaseRun;

  /** Whether a case, or a hook around it, is running. */
  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  constructor() {
    if (faultInRuntime()) return;
    const hooks = Deno.test as unknown as Hooks;
    // Before 2.9, Deno has no hooks in a worker or a script.
    if (!hooks.afterAll) return;
    const addHook = (kind: keyof Hooks, fn: () => void | Promise<void>): void =>
      hooks[kind](Object.assign(fn, { [Symbol.for(OWN_HOOK_KEY)]: true }));
    addHook("beforeEach", () => this.#leaveLatest());
    addHook(
      "afterEach",
      () => this.#running ? this.#finishAbandoned() : this.#failForStrayErrors(),
    );
    addHook("afterAll", () => this.#end());
    catchStrayErrors(() => this.#findClaim());
    addEventListener("load", () => {
      // Deno runs the newest hook first and stops at one that throws, so ours goes in again, last.
      addHook("afterAll", () => this.#end());
      for (const listener of this.#onLoad) listener(true);
      this.hasLoaded = true;
      for (const queue of this.#queues) if (!this.#leftovers.has(queue)) reportUnregistered(queue);
    });
    // If Rhum itself was imported too late, Deno calls none of those.
    addEventListener("unload", () => this.hasLoaded || throwAll(this.#takeAllForgotten()));
    addEventListener(FILE_EVENT, (event) => this.#setAside((event as CustomEvent).detail));
    commandSettings().leaveFile = () => this.#leaveFile();
  }

  /** Makes sure that no case put in `queue` is forgotten. */
  watch(queue: Case[]): void {
    this.#queues.add(queue);
  }

  /** Calls `listener` when a test file's top level has run, or has failed to. */
  whenLoaded(listener: (hasLoaded: boolean) => void): void {
    this.#onLoad.push(listener);
  }

  /** Holds the end of the file back for an async group body, unless the group is skipped. */
  trackBody(body: PromiseLike<unknown>, isSkipped: boolean): void {
    const done = this.awaitAsyncGroupBody(body, isSkipped);
    if (!isSkipped) this.#bodies.add(done);
  }

  /** While this waits, V8 names it in the async stack of whatever the body goes on to call. */
  private async awaitAsyncGroupBody(body: PromiseLike<unknown>, isSkipped: boolean): Promise<void> {
    this.#asyncBodies++;
    try {
      await body;
    } catch (error) {
      if (!isSkipped) this.#lifecycle.lateErrors.push(error);
    }
    this.#asyncBodies--;
  }

  /** Whether the caller is a group body that has come back from an `await`. */
  isAfterAwait(): boolean {
    return this.#asyncBodies > 0 &&
      stackAbove(this.isAfterAwait, Infinity).includes(this.awaitAsyncGroupBody.name);
  }

  /** Runs one case with its hooks, and throws what they threw. */
  async runCase(testCase: Case, t: Deno.TestContext): Promise<void> {
    if (this.#running) await this.#finishAbandoned();
    this.#leaveLatest();
    // A case that a shared module registered runs once for each file that imports it.
    testCase.file &&= commandSettings().sharedFile;
    const driver = new Driver((attempt) => this.#lifecycle.runCase(testCase, t, attempt));
    // A stray error may be an earlier case's, so a retry of this one cannot make it good.
    this.#lifecycle.lateErrors.push(...this.#unretriable.get(testCase) ?? []);
    this.#unretriable.delete(testCase);
    const run: CaseRun = { driver, testCase, strayErrors: [], canFail: true };
    this.#running = this.#latest = run;
    await driver.run();
    if (driver.abandoned) return;
    this.#running = undefined;
    if (driver.errors.length > 0) {
      // Deno drops what a hook throws after a failed test, so rejections must surface before that.
      await new Promise<void>((resolve) => afterRealTime(0, resolve));
      throwAll([...this.#takeStrayErrors(run), ...driver.errors]);
    }
    this.#failForStrayErrors();
    this.awaited.delete(testCase);
  }

  #findClaim(): Claim | undefined {
    const run = this.#running ?? this.#latest;
    return run && ((error) => {
      if (run.strayErrors.length < MAX_STRAYS) run.strayErrors.push(error);
      run.driver.losePatience(PATIENCE_AFTER_STRAY, LEAST_PATIENCE);
    });
  }

  /** Deno notices a case's last rejections only once it has returned, so its hook calls this too. */
  #failForStrayErrors(): void {
    const run = this.#latest;
    if (run?.canFail && run.strayErrors.length > 0) throwAll(this.#takeStrayErrors(run));
  }

  #takeStrayErrors(run: CaseRun): Error[] {
    const errors = run.strayErrors.splice(0);
    run.canFail = false;
    this.awaited.add(run.testCase);
    const culprit = `A retry cannot excuse an error that strayed into "${pathOf(run.testCase)}"`;
    this.#unretriable.set(run.testCase, errors.map((error) => blame(culprit, error)));
    return errors;
  }

  /** Keeps for the end of the file the stray errors that came too late to fail their case. */
  #leaveLatest(): void {
    const run = this.#latest;
    this.#latest = undefined;
    for (const error of run?.strayErrors.splice(0) ?? []) {
      this.#lifecycle.lateErrors.push(blame(`After "${pathOf(run!.testCase)}" had ended`, error));
    }
  }

  async #finishAbandoned(): Promise<void> {
    const { driver, testCase } = this.#running!;
    this.#running!.canFail = false;
    await driver.run(Math.max(testCase.options.timeout ?? 0, LEAST_PATIENCE));
    this.#running = undefined;
    // Deno drops what a hook throws after a failed test, so these wait for the end of the file.
    const culprit = `"${pathOf(testCase)}" did not finish, and also failed`;
    for (const error of driver.errors) this.#lifecycle.lateErrors.push(blame(culprit, error));
  }

  async #closeAll(): Promise<Driver> {
    if (this.#running) await this.#finishAbandoned();
    const driver = new Driver((attempt) => this.#lifecycle.closeAll(attempt));
    await driver.run();
    return driver;
  }

  /** A filter or a shuffle leaves groups open, and their patches must not reach another file. */
  async #leaveFile(): Promise<void> {
    const { errors } = await this.#closeAll();
    this.#lifecycle.lateErrors.push(...errors);
  }

  async #end(): Promise<void> {
    const driver = await this.#closeAll();
    const collect = (error: unknown): number => driver.errors.push(error);
    for (const work of [...this.#bodies, ...unawaitedAssertions]) {
      await Promise.resolve(work).catch(collect);
    }
    const unfinished = new Set([...this.awaited].map(({ file }) => file));
    for (const [file, checks] of this.#checksByFile.set(undefined, this.bodyChecks)) {
      for (const check of unfinished.has(file) ? [] : checks.splice(0)) {
        await Promise.resolve().then(check).catch(collect);
      }
    }
    this.#leaveLatest();
    const forgotten = this.#takeAllForgotten();
    throwAll([...this.#lifecycle.lateErrors.splice(0), ...driver.errors, ...forgotten]);
  }

  #takeAllForgotten(): Error[] {
    return [...this.#queues].flatMap(takeForgotten);
  }

  /** When files share an isolate, the next one's `run()` must not pick up what this one left. */
  #setAside(hasLoaded: boolean): void {
    for (const listener of this.#onLoad) listener(hasLoaded);
    const checks = this.bodyChecks.splice(0);
    if (hasLoaded) this.#checksByFile.set(commandSettings().sharedFile, checks);
    for (const queue of [...this.#queues]) {
      if (this.#leftovers.has(queue) || queue.length === 0) continue;
      const left = queue.splice(0);
      if (!hasLoaded) continue;
      this.#leftovers.add(left);
      this.#queues.add(left);
      reportUnregistered(left);
    }
  }
}

/** Fails as a test of its own. If a filter drops that test, the end of the file fails instead. */
function reportUnregistered(queue: Case[]): void {
  if (queue.length === 0) return;
  const fn = Object.assign((): void => throwAll(takeForgotten(queue)), {
    [TEST_LOCATION]: queue[0]!.place,
  });
  Deno.test({ name: "Rhum.run() is called", retry: 0, repeats: 0, fn });
}

function takeForgotten(queue: Case[]): Error[] {
  const [first, ...others] = queue.splice(0);
  if (!first) return [];
  const more = others.length > 0 ? ` and ${others.length} more` : "";
  return [runnerError(
    `Cannot run "${pathOf(first)}" (${first.place})${more}: ` +
      (first.group?.hasContext
        ? "it was declared after the file had loaded. Await the import that declares it."
        : "run() was never called after the declaration. Add Rhum.run() at the end of the file."),
  )];
}

function pathOf({ group, name }: Case): string {
  return [...group?.path ?? [], name].join(TREE_SEPARATOR);
}

/** The file that this isolate runs. */
export const testFile: TestFile = new TestFile();
