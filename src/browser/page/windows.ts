/// <reference lib="dom" />
// Keeps Rhum's listeners on the page's window and on those of its frames. `document.open()` erases
// every listener of a window, and a frame's errors do not reach its parent.

import { globalThis, live, Object, WeakSet } from "../../runtime/globals.ts";
import { WATCH_FRAME_KEY } from "../../runtime/protocol.ts";

type View = Window & typeof globalThis;

interface Entry {
  type: string;
  listener: (event: Event) => void;
  capture?: boolean;
  /** Whether it listens to same-origin frames too. */
  inFrames?: boolean;
}

const { addEventListener } = live.EventTarget.prototype;
const entries: Entry[] = [];
/** A frame keeps its window when it navigates, but not its classes. */
const realms = new WeakSet<object>();

/** Adding a listener that is there already does nothing. */
function addListeners(view: Window | null): void {
  for (const { type, listener, capture, inFrames } of view ? entries : []) {
    if (inFrames || view === live.window) addEventListener.call(view, type, listener, capture);
  }
}

function outlastRewrites({ Document: { prototype } }: View): void {
  const open = prototype.open as (...args: unknown[]) => unknown;
  const reopen = function (this: Document, ...args: unknown[]): unknown {
    const result = open.apply(this, args);
    addListeners(this.defaultView);
    return result;
  };
  prototype.open = reopen as never;
  for (const name of ["write", "writeln"] as const) {
    const write = prototype[name];
    prototype[name] = function (this: Document, ...texts: string[]): void {
      // Left to open the document itself, it would run the text's scripts with nothing listening.
      if (this.readyState !== "loading" && !this.currentScript) reopen.call(this);
      write.apply(this, texts);
      addListeners(this.defaultView);
    };
  }
}

/** A frame with no source may be used before the browser has run any script in it. */
function watchOnAccess({ HTMLIFrameElement: { prototype } }: View): void {
  const windowOf = Object.getOwnPropertyDescriptor(prototype, "contentWindow")!.get!;
  for (const name of ["contentWindow", "contentDocument"]) {
    const read = Object.getOwnPropertyDescriptor(prototype, name)!.get!;
    Object.defineProperty(prototype, name, {
      get(): unknown {
        watch(windowOf.call(this));
        return read.call(this);
      },
    });
  }
}

function watch(view: View | null): void {
  // Another origin's window hides its prototype.
  if (!view || !Object.getPrototypeOf(view)) return;
  addListeners(view);
  if (realms.has(view.Document)) return;
  realms.add(view.Document);
  outlastRewrites(view);
  watchOnAccess(view);
}

/** Adds a listener that stays for as long as the page does. */
export function keepListening(entry: Entry): void {
  entries.push(entry);
  watch(live.window);
}

// The host has each new document call this before its own scripts run.
Object.defineProperty(globalThis, Symbol.for(WATCH_FRAME_KEY), { value: watch });
