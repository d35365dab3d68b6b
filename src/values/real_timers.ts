/**
 * Holds on to a real timer function, since a case may fake the clock and be abandoned before it can
 * undo that. Deno loads timers when they are first read, at 8 ms, so the getter is kept unread.
 */
function keep<Name extends "setTimeout" | "clearTimeout">(
  name: Name,
): () => typeof globalThis[Name] {
  const { get, value } = Object.getOwnPropertyDescriptor(globalThis, name)!;
  return () => get?.call(globalThis) ?? value;
}

const [realSetTimeout, realClearTimeout] = [keep("setTimeout"), keep("clearTimeout")];

/** Calls `work` after that much real time, even under a fake clock. Returns a way to cancel it. */
export function afterRealTime(milliseconds: number, work: () => void): () => void {
  const timer = realSetTimeout()(work, milliseconds);
  return () => realClearTimeout()(timer);
}

/** Waits for `work`, but only for that much real time. */
export async function withinRealTime<T>(
  milliseconds: number,
  work: PromiseLike<T>,
  makeError: () => Error,
): Promise<T> {
  const { promise, reject } = Promise.withResolvers<never>();
  const cancel = afterRealTime(milliseconds, () => reject(makeError()));
  try {
    return await Promise.race([work, promise]);
  } finally {
    cancel();
  }
}
