import { Promise, Symbol } from "./globals.ts";

/** A promise that knows whether anything listens to it: `await` calls `then` on a subclass. */
export class WatchedPromise<T> extends Promise<T> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  onListen?: () => void;

  override then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.onListen?.();
    return super.then(onFulfilled, onRejected);
  }
}
