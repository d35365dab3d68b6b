import { Error, Number, RegExp, String } from "./globals.ts";
import { urlOfFrame } from "./paths.ts";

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

/** One line of a stack. A frame of a built-in function has no place. */
export interface Frame {
  indent: string;
  name: string;
  isAsync: boolean;
  url?: string;
  line: number;
  column: number;
}

/** The pattern of one of V8's frames, after its indentation, given that of its file's name. */
export function v8Frame(file: string): string {
  return String.raw`at (?<async>async )?(?:(?<name>.*?) \()?` +
    String.raw`(?:(?<url>${file}):(?<line>\d+):(?<column>\d+)|<anonymous>|native|index \d+)\)?`;
}

const V8_LINE = new RegExp(`^(?<indent> +)${v8Frame("[a-z][\\w+.-]*:.*")}$`, "i");
const FIREFOX_LINE = /^(?:.*\*)?(?<name>[^@]*)@(?<url>[a-z]+:.*):(?<line>\d+):(?<column>\d+)$/;

/** Reads a line of a stack, if it is a frame. */
export function parseFrame(text: string, inFirefoxToo = false): Frame | undefined {
  const groups = (V8_LINE.exec(text) ?? (inFirefoxToo ? FIREFOX_LINE.exec(text) : null))?.groups;
  if (!groups) return;
  const { indent = "", name = "", async, line, column } = groups;
  const url = groups.url && urlOfFrame(groups.url);
  return { indent, name, isAsync: !!async, url, line: Number(line), column: Number(column) };
}

/** The frames of a stack that have a place, as `url:line:column`. */
export function framesIn(stack: string): { name: string; place: string }[] {
  return stack.split("\n").flatMap((text) => {
    const { name = "", url, line, column } = parseFrame(text, true) ?? {};
    if (!url) return [];
    // Firefox names an anonymous function after those around it, with slashes and brackets.
    return { name: /[/<]/.test(name) ? "" : name, place: `${url}:${line}:${column}` };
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
  if (FIREFOX_LINE.test(stack.split("\n", 1)[0]!)) return error;
  error.stack = `${error.name}: ${message}${frames < 0 ? "" : stack.slice(frames)}`;
  return error;
}
