/**
 * Real input and screenshots, for tests that `rhum --browser` runs. See docs/browser.md.
 *
 * @module
 */

import { Array, Error, Promise } from "../runtime/globals.ts";
import { PAGE_KEY, sharedGlobal } from "../runtime/protocol.ts";
import { fromCaller, withMessage } from "../runtime/stack.ts";
import { currentScope } from "../scope/scope.ts";
import { format } from "../values/format.ts";
import type { Actions, PageRuntime } from "./protocol.ts";

/** An element of the page. It is described here so that this module compiles without the DOM. */
interface Element {
  readonly tagName: string;
}

/** A point of an element, in pixels from its top left corner. */
interface Position {
  x: number;
  y: number;
}

/** How to click. */
interface ClickOptions {
  button?: "left" | "middle" | "right";
  /** The keys to hold meanwhile. */
  modifiers?: readonly ("Alt" | "Control" | "Meta" | "Shift")[];
  position?: Position;
}

// The overloads without options let `map` take these methods.
/** A mouse and a keyboard. An action waits up to a second for its element to be within reach. */
interface User {
  /** Scrolls to the element, and clicks its middle. */
  click(element: Element, options?: ClickOptions): Promise<void>;
  click(element: Element): Promise<void>;
  /** The same, twice. */
  dblclick(element: Element, options?: ClickOptions): Promise<void>;
  dblclick(element: Element): Promise<void>;
  /** Scrolls to the element, and moves the mouse to its middle. */
  hover(element: Element, options?: { position?: Position }): Promise<void>;
  hover(element: Element): Promise<void>;
  /** Presses the left button on one element, and releases it on another. */
  drag(from: Element, to: Element): Promise<void>;
  /** Turns the wheel over the element, by pixels, and waits for the scrolling to end. */
  wheel(element: Element, distance: { deltaX?: number; deltaY?: number }): Promise<void>;
  /** Replaces the text of a field or an editable element, all at once. */
  fill(element: Element, text: string): Promise<void>;
  /** Deletes the text of a field or an editable element. */
  clear(element: Element): Promise<void>;
  /** Chooses these options of a `<select>` and no others, each by its value or else its label. */
  select(element: Element, ...values: string[]): Promise<void>;
  /** Chooses the files of an `<input type="file">`, which may be hidden. */
  upload(element: Element, ...files: File[]): Promise<void>;
  /** Focuses the element, and presses a key for each character. */
  type(element: Element, text: string): Promise<void>;
  /** Presses a key, such as `"Enter"`, or several at once, such as `"Shift+Tab"`. */
  press(key: string): Promise<void>;
}

/** The page that the test runs in. */
interface Page {
  /** Resizes it, in CSS pixels, until the end of the file. It starts at 1280 by 720. */
  setViewport(size: { width: number; height: number }): Promise<void>;
  /** Sets what media queries report, until the case or group ends. Firefox refuses it. */
  emulate(
    preferences: { colorScheme?: "light" | "dark"; reducedMotion?: "reduce" | "no-preference" },
  ): Promise<void>;
  /** Saves a picture of it in `__screenshots__`, and resolves to the file's path. */
  screenshot(name: string): Promise<string>;
}

/**
 * Makes an async method whose failures name it, and point at the line that called it.
 *
 * @param arity The most arguments that it takes.
 */
function action<Result>(
  owner: string,
  name: keyof Actions,
  arity: number,
): (...args: unknown[]) => Promise<Result> {
  const method = (...given: unknown[]): Promise<Result> => {
    // As in `buttons.map(user.click)`, which also passes an index and the array.
    const isCallback = given.length === 3 && typeof given[1] === "number" &&
      Array.isArray(given[2]);
    const args = isCallback ? given.slice(0, 1) : given;
    const runtime = sharedGlobal<PageRuntime>(PAGE_KEY);
    const failure = fromCaller(new Error(), method);
    const explain = (fault: string): Error =>
      withMessage(failure, `Cannot use ${owner}.${name}(): ${fault}`);
    if (!runtime) {
      return Promise.reject(explain("this is no browser. Run the file with `rhum --browser`."));
    }
    const work = new Promise<Result>((resolve) => {
      const extra = args.slice(arity).find((each) => each !== undefined);
      if (extra !== undefined) {
        throw new Error(`it has no use for ${format(extra, 80)}. Leave it out.`);
      }
      // The runtime is a bundle of its own, which does not share this one's scopes.
      const all = name === "emulate" ? [currentScope(), ...args] : args;
      resolve(runtime.perform(name, all) as Promise<Result>);
    })
      .catch((error) => Promise.reject(explain(error.message)));
    return runtime.mustAwait(work, () => explain("nothing waited for it. Add await."));
  };
  return method;
}

/** Real input. Await each action. */
export const user: User = {
  click: action("user", "click", 2),
  dblclick: action("user", "dblclick", 2),
  hover: action("user", "hover", 2),
  drag: action("user", "drag", 2),
  wheel: action("user", "wheel", 2),
  fill: action("user", "fill", 2),
  clear: action("user", "clear", 1),
  select: action("user", "select", Infinity),
  upload: action("user", "upload", Infinity),
  type: action("user", "type", 2),
  press: action("user", "press", 1),
};

/** The viewport, media queries and screenshots. */
export const page: Page = {
  setViewport: action("page", "setViewport", 1),
  emulate: action("page", "emulate", 1),
  screenshot: action("page", "screenshot", 1),
};
