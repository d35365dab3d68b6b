// Collects the errors that nothing catches. As Deno does, it reads `defaultPrevented` after all
// listeners have run, and through that getter the runner claims the errors of its cases.

const events: Event[] = [];
const errors: unknown[] = [];
const waiting: (() => void)[] = [];
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => waiting.shift()!();

let seen = 0;

/** Resolves in a later task, whatever a test has done to the timers. */
function nextTask(): Promise<void> {
  port2.postMessage(0);
  return new Promise((resolve) => waiting.push(resolve));
}

function judgeEvents(): void {
  for (const event of events.splice(0)) {
    if (!Reflect.get(Event.prototype, "defaultPrevented", event)) seen++;
    if (event.defaultPrevented) continue;
    const { error, message, reason } = event as ErrorEvent & PromiseRejectionEvent;
    errors.push(event.type === "error" ? error ?? message : reason);
  }
}

/** Starts listening. */
export function watchUncaught(): void {
  const listener = (event: Event): void => {
    // An image that fails to load has an `error` event too.
    if (!event.isTrusted || event.target !== globalThis as unknown) return;
    if (events.push(event) === 1) nextTask().then(judgeEvents);
  };
  addEventListener("error", listener, true);
  addEventListener("unhandledrejection", listener, true);
}

/** How many errors have gone uncaught so far, claimed or not. */
export function countUncaught(): number {
  return seen + events.length;
}

/** The unclaimed errors since the last call. */
export async function takeUncaught(): Promise<unknown[]> {
  // A browser queues the task that reports a rejection only once the running task has ended.
  await nextTask();
  await nextTask();
  judgeEvents();
  return errors.splice(0);
}
