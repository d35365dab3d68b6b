import type { Callable } from "./kinds.ts";

/** V8's additions to `Error`, which some `lib` settings leave undeclared. */
const v8 = Error as unknown as {
  stackTraceLimit: number;
  captureStackTrace(target: object, callee: Callable): void;
};

/** Calls `make`, keeping at most `frames` frames of any stack that it takes. */
export function withFrames<T>(frames: number, make: () => T): T {
  const limit = v8.stackTraceLimit;
  v8.stackTraceLimit = frames;
  const made = make();
  v8.stackTraceLimit = limit;
  return made;
}

/** The stack above the latest call of `callee`, as text, cut to `frames`. */
export function stackAbove(callee: Callable, frames: number): string {
  return String(withFrames(frames, () => fromCaller({ stack: "" }, callee)).stack);
}

const PLACE = /^ +at (?:async )?(?:.*? \()?([a-z][\w+.-]*:.*:\d+:\d+)\)?$/i;

/** The `url:line:column` of each of those frames that has one. */
export function placesAbove(callee: Callable, frames: number): string[] {
  return stackAbove(callee, frames).split("\n").flatMap((line) => PLACE.exec(line)?.[1] ?? []);
}

/** Makes an error's stack start at the line that called `callee`. */
export function fromCaller<E extends object>(error: E, callee: Callable): E {
  v8.captureStackTrace(error, callee);
  return error;
}

/** Gives its message to an error that was made earlier, while the user's line was on the stack. */
export function withMessage<E extends Error>(error: E, message: string): E {
  const stack = String(error.stack);
  const frames = stack.indexOf("\n    at ");
  error.message = message;
  error.stack = `${error.name}: ${message}${frames < 0 ? "" : stack.slice(frames)}`;
  return error;
}
