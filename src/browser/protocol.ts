// What the three parties say to each other. The page runs the tests. The isolate, under `deno test`,
// has one `Deno.test` for each. The host stands between them, and drives the browser.

import type { CommandSettings, InlineSnapshot, TestNote } from "../runtime/protocol.ts";
import type { StoredSnapshots } from "../snapshots/stored_snapshots.ts";

/** Something thrown. */
export interface Thrown {
  name: string;
  message: string;
  frames: { name: string; place: string }[];
  cause?: Thrown;
  errors?: Thrown[];
}

/** A test that a file registered. */
export interface Listing {
  name: string;
  place: string;
  timeout?: number;
  note: TestNote;
  options: Pick<Deno.TestDefinition, "ignore" | "only" | "retry" | "repeats"> & {
    sanitizeOnly?: boolean;
  };
}

/** How one try at a test went. */
export interface Attempt<T = Thrown> {
  errors: T[];
  /** Deno would not retry it: a hook of `Deno.test` failed, or an error went uncaught. */
  isFinal?: boolean;
}

/** What a page must know of the run. */
export interface Setup {
  settings: CommandSettings;
  writesSnapshots: boolean;
  /** The tests are only listed, so no hook of the file's may run. */
  isListing?: boolean;
  /** Under `-u`, the entries of the snapshot file. */
  storedSnapshots?: StoredSnapshots;
  deno: Pick<typeof Deno, "args" | "noColor" | "version">;
}

/** A value on its way to `Deno.inspect`. */
export type Packed = null | boolean | string | [type: string, data?: string] | PackedObject;

/** An object or a function. `["seen", id]` stands for it from then on. */
export interface PackedObject {
  id: number;
  /** The built-in class that it is made from, and what that class holds. */
  base: string;
  data: Packed[];
  className: string | null;
  properties: [key: Packed, value: Packed, isEnumerable: boolean][];
}

/** What a page does for the host. */
export interface PageMethods {
  load(bundle: string, setup: Setup): Promise<{ tests: Listing[]; errors: Thrown[] }>;
  /** Names the tests that the command's flags keep from running. */
  leaveOut(indexes: number[]): void;
  run(index: number): Promise<Attempt>;
  /** Gives up on the running test, and runs the hooks that follow it. */
  abandon(): Promise<Thrown[]>;
  end(): Promise<Thrown[]>;
  ping(): void;
}

/** What an isolate does for a page. Steps are numbered by the page, and the test itself is 0. */
export interface IsolateMethods {
  log(text: string): void;
  print(value: Packed): Promise<string>;
  /** Compares text with the next entry of a name, each `counter` counting on its own. */
  matchSnapshot(name: string, counter: string, text: string | null): Promise<string | null>;
  inlineSnapshots(snapshots: InlineSnapshot[]): void;
  startStep(id: number, parent: number, name: string, place: string, ignore: boolean): void;
  endStep(id: number, errors: Thrown[]): Promise<boolean>;
}

/** A point of the viewport, in CSS pixels. */
export interface Point {
  x: number;
  y: number;
}

/** How to click. */
export interface Click {
  count: number;
  button?: string;
  modifiers?: string[];
}

/** What a media query should report. */
export interface MediaFeature {
  name: string;
  value: string;
}

/** What the host does for a page. */
export interface BrowserMethods {
  move(point: Point, steps?: number): Promise<void>;
  click(point: Point, click: Click): Promise<void>;
  button(direction: "down" | "up"): Promise<void>;
  wheel(deltaX: number, deltaY: number): Promise<void>;
  emulate(features: MediaFeature[]): Promise<void>;
  type(text: string): Promise<void>;
  press(key: string): Promise<void>;
  setViewport(width: number, height: number): Promise<void>;
  screenshot(name: string): Promise<string>;
  /** Takes the screenshot that is kept if the running test fails. */
  captureFailure(): Promise<void>;
  leaving(): void;
  /** Gives the timeout that the page itself keeps on the step that is starting, or 0 once it ends. */
  limit(milliseconds: number): void;
}

/** What the host does for an isolate. */
export interface HostMethods {
  open(url: string, setup: Setup): Promise<{ tests: Listing[]; errors: Thrown[] }>;
  leaveOut(indexes: number[]): void;
  run(index: number): Promise<Attempt & { screenshot?: string }>;
  end(): Promise<Thrown[]>;
}

/** The methods of `user` and `page`. Each checks its own arguments. */
export type Actions = Record<
  | "click"
  | "dblclick"
  | "hover"
  | "drag"
  | "wheel"
  | "type"
  | "press"
  | "fill"
  | "clear"
  | "select"
  | "upload"
  | "setViewport"
  | "emulate"
  | "screenshot",
  (...args: never[]) => Promise<unknown>
>;

/** What `rhum/browser` finds under `PAGE_KEY`. */
export interface PageRuntime {
  /** Starts an action once those before it have ended: there is one mouse, and one focus. */
  perform(name: keyof Actions, args: unknown[]): Promise<unknown>;
  /** Gives a promise of `work`. If nothing has awaited that when the test ends, the test fails. */
  mustAwait<T>(work: Promise<T>, makeError: () => Error): Promise<T>;
}
