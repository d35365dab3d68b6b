// Left to Deno, one error that nothing catches cancels every later test of the isolate.

import { addEventListener, live, Object, Reflect } from "../runtime/globals.ts";
import { PAGE_EVENTS_KEY, type PageEvents, sharedGlobal } from "../runtime/protocol.ts";
import { stackAbove } from "../runtime/stack.ts";
import { isReported } from "../scope/scope.ts";
import { blame } from "./errors.ts";

/** Takes a stray error. */
export type Claim = (error: Error) => void;

/** The frames from which Deno raises these events. One that a test dispatches itself is no error. */
const RAISED_BY_DENO = /\b(reportException|processUnhandledPromiseRejection) \(ext:/;

const page = sharedGlobal<PageEvents>(PAGE_EVENTS_KEY);

/** Listens to the global object. In a page, `document.open()` would erase a plain listener. */
export function listen(type: string, listener: (event: Event) => void): void {
  if (page) page.listen(type, listener);
  // Where a project has Node's types too, the two kinds of `Event` clash.
  else addEventListener(type, listener as never);
}

/** Whether Node's way of handling such an error is in use. Deno asks it only after the listeners. */
function nodeHandles(type: string): boolean {
  const events = ["uncaughtException", ...type === "error" ? [] : ["unhandledRejection"]];
  return events.some((name) => live.process?.eventNames?.().includes(name));
}

/**
 * Hands over each uncaught error and unhandled rejection that no listener of the user's handles.
 * @param findClaim Says who takes one that comes now. With nobody, it is left to Deno.
 */
export function catchStrayErrors(findClaim: () => Claim | undefined): void {
  const listener = (event: Event): void => {
    const { error, reason } = event as ErrorEvent & PromiseRejectionEvent;
    // A fake's failure also reaches the code under test, perhaps while a later test runs.
    const claim = isReported(error ?? reason) ? (): void => {} : findClaim();
    const isRaised = (): boolean =>
      event.isTrusted || RAISED_BY_DENO.test(stackAbove(listener, 12));
    if (!claim || !isRaised() || nodeHandles(event.type)) return;
    // Listeners added later may still prevent the default. Deno, or a page's runtime, reads this last.
    const get = (): boolean => {
      const isHandled = Reflect.get(live.Event.prototype, "defaultPrevented", event);
      if (isHandled || event.eventPhase !== live.Event.NONE) return isHandled;
      event.preventDefault();
      claim(
        event.type === "error"
          ? blame("Uncaught error", page ? page.thrownIn(event) : error)
          : blame("Unhandled rejection", reason),
      );
      return true;
    };
    Object.defineProperty(event, "defaultPrevented", { get, configurable: true });
  };
  listen("error", listener);
  listen("unhandledrejection", listener);
}
