/** V8's additions to `Error`, which some `lib` settings leave undeclared. */
const v8 = Error as unknown as {
  stackTraceLimit: number;
  captureStackTrace(target: object, callee: object): void;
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
export function stackAbove(callee: object, frames: number): string {
  return String(withFrames(frames, () => fromCaller({ stack: "" }, callee)).stack);
}

const V8_FRAME = /^ +at (?:async )?(?:(.*?) \()?([a-z][\w+.-]*:.*:\d+:\d+)\)?$/i;
const FIREFOX_FRAME = /^(?:.*\*)?([^@]*)@([a-z]+:.*:\d+:\d+)$/;

/** The frames of a stack that have a place, as `url:line:column`. */
export function framesIn(stack: string): { name: string; place: string }[] {
  return stack.split("\n").flatMap((line) => {
    const [, name = "", place] = V8_FRAME.exec(line) ?? FIREFOX_FRAME.exec(line) ?? [];
    // Firefox names a nameless function after those around it, with slashes and brackets.
    return place ? { name: /[/<]/.test(name) ? "" : name, place } : [];
  });
}

/** The place of each of the frames above the latest call of `callee`. */
export function placesAbove(callee: object, frames: number): string[] {
  return framesIn(stackAbove(callee, frames)).map(({ place }) => place);
}

/** Makes an error's stack start at the line that called `callee`. */
export function fromCaller<E extends object>(error: E, callee: object): E {
  v8.captureStackTrace(error, callee);
  return error;
}

/** Gives its message to an error that was made earlier, while the user's line was on the stack. */
export function withMessage<E extends Error>(error: E, message: string): E {
  const stack = String(error.stack);
  const frames = stack.indexOf("\n    at ");
  error.message = message;
  // Firefox keeps the message out of the stack.
  if (FIREFOX_FRAME.test(stack.split("\n", 1)[0]!)) return error;
  error.stack = `${error.name}: ${message}${frames < 0 ? "" : stack.slice(frames)}`;
  return error;
}
