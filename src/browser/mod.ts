/**
 * Real input and screenshots, for tests that `rhum --browser` runs. See docs/browser.md.
 *
 * @module
 */

import { PAGE_KEY, sharedGlobal } from "../runtime/protocol.ts";
import { fromCaller, withMessage } from "../runtime/stack.ts";
import { format } from "../values/format.ts";
import type { PageRuntime } from "./protocol.ts";

/** An element of the page. It is described here so that this module compiles without the DOM. */
interface Element {
  readonly tagName: string;
}

/** A mouse and a keyboard. The page cannot tell their events from a person's. */
interface User {
  /** Scrolls to the element, and clicks its middle. */
  click(element: Element): Promise<void>;
  /** The same, twice. */
  dblclick(element: Element): Promise<void>;
  /** Scrolls to the element, and moves the mouse to its middle. */
  hover(element: Element): Promise<void>;
  /** Focuses the element, and presses a key for each character. */
  type(element: Element, text: string): Promise<void>;
  /** Presses a key, such as `"Enter"`, or several at once, such as `"Shift+Tab"`. */
  press(key: string): Promise<void>;
}

/** The page that the test runs in. */
interface Page {
  /** Resizes it, in CSS pixels, until the end of the file. It starts at 1280 by 720. */
  setViewport(size: { width: number; height: number }): Promise<void>;
  /** Saves a picture of it in `__screenshots__`, and resolves to the file's path. */
  screenshot(name: string): Promise<string>;
}

/** Makes an async method whose failures name it, and point at the line that called it. */
function action<Args extends unknown[], Result>(
  name: string,
  perform: (runtime: PageRuntime, ...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  const method = (...args: Args): Promise<Result> => {
    const runtime = sharedGlobal<PageRuntime>(PAGE_KEY);
    const failure = fromCaller(new Error(), method);
    const explain = (fault: string): Error =>
      withMessage(failure, `Cannot use ${name}(): ${fault}`);
    if (!runtime) {
      return Promise.reject(explain("this is no browser. Run the file with `rhum --browser`."));
    }
    const work = new Promise<Result>((resolve) => resolve(perform(runtime, ...args)))
      .catch((error) => Promise.reject(explain(error.message)));
    return runtime.mustAwait(work, () => explain("nothing waited for it. Add await."));
  };
  return method;
}

function text(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  throw new Error(`the ${what} is ${format(value, 80)}. Pass a string.`);
}

const mouse = (clicks: number) => (runtime: PageRuntime, element: Element): Promise<void> =>
  runtime.ask("mouse", ...runtime.pointAt(element), clicks);

/** Trusted input. Await each action. */
export const user: User = {
  click: action("user.click", mouse(1)),
  dblclick: action("user.dblclick", mouse(2)),
  hover: action("user.hover", mouse(0)),
  type: action("user.type", (runtime, element: Element, keys: string) => {
    runtime.focus(element);
    return runtime.ask("type", text(keys, "text"));
  }),
  press: action("user.press", (runtime, key: string) => runtime.ask("press", text(key, "key"))),
};

/** The viewport, and screenshots. */
export const page: Page = {
  setViewport: action("page.setViewport", (runtime, size: { width: number; height: number }) => {
    const sides = [size?.width, size?.height] as const;
    if (sides.every((side) => Number.isInteger(side) && side > 0 && side <= 10_000)) {
      return runtime.ask("setViewport", ...sides);
    }
    throw new Error(
      `the size is ${format(size, 80)}. Pass { width, height }, each from 1 to 10000.`,
    );
  }),
  screenshot: action(
    "page.screenshot",
    (runtime, name: string) => runtime.ask("screenshot", text(name, "name")),
  ),
};
