// Collects the errors that nothing catches. As Deno does, it reads `defaultPrevented` after all
// listeners have run, and through that getter the runner claims the errors of its cases.

import { Error, live, Object, Promise, Reflect } from "../../runtime/globals.ts";
import type { PageEvents } from "../../runtime/protocol.ts";
import { host } from "./host_link.ts";
import { keepListening } from "./windows.ts";

const STRAY = ["error", "unhandledrejection"];

const events: Event[] = [];
const errors: unknown[] = [];
const waiting: (() => void)[] = [];
const { port1, port2 } = new live.MessageChannel();
port1.onmessage = () => waiting.shift()!();

let seen = 0;

/** Resolves in a later task, whatever a test has done to the timers. */
function nextTask(): Promise<void> {
  port2.postMessage(0);
  return new Promise((resolve) => waiting.push(resolve));
}

function judgeEvents(): void {
  for (const event of events.splice(0)) {
    if (!Reflect.get(live.Event.prototype, "defaultPrevented", event)) seen++;
    if (event.defaultPrevented) continue;
    errors.push(thrownIn(event));
  }
}

/** What was thrown. For a worker or another origin's script, the event has only a message. */
function thrownIn(event: Event): unknown {
  const { error, message, filename, lineno, colno, reason } = event as
    & ErrorEvent
    & PromiseRejectionEvent;
  if (event.type !== "error") return reason;
  if (error !== null && error !== undefined) return error;
  const [, name = "Error", text] = /^(?:Uncaught )?(?:(\w*Error): )?(.*)/s.exec(message)!;
  const stack = filename ? `    at ${filename}:${lineno}:${colno}` : "";
  return Object.defineProperties(new Error(text), {
    name: { value: name },
    stack: { value: stack },
  });
}

/** Whether the browser only says that it has put some resize callbacks off to the next frame. */
function isNotice(event: Event): boolean {
  const { error, message } = event as ErrorEvent;
  return !error && /^ResizeObserver loop /.test(message);
}

/** How the runner, which is in the test file's bundle, listens to the page. */
export const pageEvents: PageEvents = {
  listen: (type, listener) =>
    keepListening({
      type,
      inFrames: STRAY.includes(type),
      listener(event): void {
        // `document.close()` fires a `load` of its own.
        if (type === "load" ? !event.isTrusted : !isNotice(event)) listener(event);
      },
    }),
  thrownIn,
};

/** Starts listening. */
export function watchUncaught(): void {
  let hasNoticed = false;
  const listener = (event: Event): void => {
    // An image that fails to load has an `error` event too.
    if (!event.isTrusted || event.target !== event.currentTarget) return;
    if (isNotice(event)) {
      // It may come on every frame.
      if (!hasNoticed) host.tell("log", (event as ErrorEvent).message);
      hasNoticed = true;
    } else if (events.push(event) === 1) nextTask().then(judgeEvents);
  };
  for (const type of STRAY) keepListening({ type, listener, capture: true, inFrames: true });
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
