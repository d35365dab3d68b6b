import { Error, Promise } from "../../runtime/globals.ts";

/** A function that has stopped halfway. */
export interface Paused {
  /** What it paused with. */
  value: unknown;
  /** Lets it go on, and waits for its end. */
  resume(): Promise<unknown>;
}

/**
 * Calls a fixture or an around hook, and waits until that calls the function which it is given.
 * @param owner Names the one, and `callback` the other, in errors.
 */
export function runUntilPause(
  work: (pause: (value?: unknown) => Promise<void>) => unknown,
  owner: string,
  callback: string,
): Promise<Paused> {
  const gate = Promise.withResolvers<void>();
  const { promise, resolve, reject } = Promise.withResolvers<Paused>();
  let isPaused = false;
  const pause = (value?: unknown): Promise<void> => {
    if (isPaused) throw new Error(`Cannot call ${callback} twice in ${owner}. Call it once.`);
    isPaused = true;
    resolve({ value, resume: () => (gate.resolve(), ended) });
    return gate.promise;
  };
  const ended = Promise.resolve(pause).then(work);
  ended.then(() => {
    reject(new Error(`Cannot use ${owner}: it ended without calling ${callback}. Await a call.`));
  }, reject);
  return promise;
}
