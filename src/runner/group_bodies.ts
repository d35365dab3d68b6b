import { Map, Promise } from "../runtime/globals.ts";
import type { SharedFile } from "../runtime/protocol.ts";
import { stackAbove } from "../runtime/stack.ts";
import type { Task } from "../scope/scope.ts";

/** What the bodies of groups leave for the end of the file: promises, and mocks' expectations. */
export class GroupBodies {
  /** The expectations of the file that is loading. They are checked if every case has passed. */
  readonly checks: Task[] = [];
  /** Those of each file that has loaded into a shared isolate. */
  readonly #checksByFile = new Map<SharedFile | undefined, Task[]>([[undefined, this.checks]]);
  /** For each async body, what it threw. */
  readonly #results: Promise<unknown[]>[] = [];
  #unfinished = 0;

  /** Makes the end of the file wait for an async body, unless its group is skipped. */
  track(body: PromiseLike<unknown>, isSkipped: boolean): void {
    const result = this.awaitAsyncGroupBody(body);
    if (!isSkipped) this.#results.push(result);
  }

  /** While this waits, V8 names it in the async stack of whatever the body goes on to call. */
  private async awaitAsyncGroupBody(body: PromiseLike<unknown>): Promise<unknown[]> {
    this.#unfinished++;
    try {
      await body;
      return [];
    } catch (error) {
      return [error];
    } finally {
      this.#unfinished--;
    }
  }

  /** Whether the caller is a group body that has come back from an `await`. */
  isAfterAwait(): boolean {
    return this.#unfinished > 0 &&
      stackAbove(this.isAfterAwait, Infinity).includes(this.awaitAsyncGroupBody.name);
  }

  /** In a shared isolate, files the expectations so far under this file, or with none drops them. */
  endFile(file: SharedFile | undefined): void {
    const checks = this.checks.splice(0);
    if (file) this.#checksByFile.set(file, checks);
  }

  /** Waits for the async bodies, and gives what they threw. */
  async settle(): Promise<unknown[]> {
    return (await Promise.all(this.#results.splice(0))).flat();
  }

  /** Checks the expectations of every file but these, and gives what they threw. */
  async verify(except: ReadonlySet<SharedFile | undefined>): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (const [file, checks] of this.#checksByFile) {
      for (const check of except.has(file) ? [] : checks.splice(0)) {
        await Promise.resolve().then(check).catch((error) => errors.push(error));
      }
    }
    return errors;
  }
}
