// The actions of the mouse. The page aims, the host moves, and the page checks that it hit.

import {
  Array,
  Error,
  getComputedStyle,
  live,
  Map,
  Number,
  Object,
} from "../../runtime/globals.ts";
import { isObject } from "../../values/kinds.ts";
import type { Click, Point } from "../protocol.ts";
import { oneOf, readOptions, type Rule, wrong } from "./arguments.ts";
import { host } from "./host_link.ts";
import { type Aim, checked, faultAt, framesAround, nameOf, pathFrom, pointAt } from "./targets.ts";
import { nextFrame, startTimeout, waitUntilSound, waitUntilSteady } from "./waiting.ts";

const [isModifier, MODIFIERS] = oneOf("Alt", "Control", "Meta", "Shift");
const isOffset = (value: unknown): boolean => Number.isFinite(value) && value as number >= 0;
const POSITION: Rule = [
  (value) =>
    isObject(value) && Object.keys(value).sort().join() === "x,y" &&
    Object.values(value).every(isOffset),
  "{ x, y }, in pixels from the element's top left corner",
];
const POINTER_RULES = {
  modifiers: [
    (value) => Array.isArray(value) && value.every(isModifier),
    `an array of ${MODIFIERS}`,
  ] as Rule,
  position: POSITION,
};
const DELTA: Rule = [Number.isFinite, "a number of pixels"];
const CLICK_EVENTS = "pointerdown mousedown pointerup mouseup click auxclick dblclick contextmenu"
  .split(" ");

/** The pixels that the mouse must travel before a browser or a library starts a drag. */
const DRAG_THRESHOLD = 12;

// A test may be spying on these.
const { addEventListener, removeEventListener } = live.EventTarget.prototype;

/** Listens for real events in an element's window, and in those around it, while `work` runs. */
async function listening(
  element: Element,
  types: string[],
  listener: (event: MouseEvent) => void,
  work: () => Promise<void>,
): Promise<void> {
  const views = [element, ...framesAround(element)].map((each) => each.ownerDocument.defaultView!);
  const onEvent = (event: Event): void => void (event.isTrusted && listener(event as MouseEvent));
  const apply = (change: typeof addEventListener): void =>
    views.forEach((view) => types.forEach((type) => change.call(view, type, onEvent, true)));
  apply(addEventListener);
  await work().finally(() => apply(removeEventListener));
}

function hits(element: Element, event: MouseEvent): boolean {
  // The path hides what is in a closed shadow root, and leaves out a field whose label was hit.
  return event.composedPath().includes(element) ||
    (event.view === element.ownerDocument.defaultView &&
      !faultAt(element, { x: event.clientX, y: event.clientY }));
}

/**
 * Aims, and presses. The page can change before the press arrives, as when the hover moves the
 * element. Such a press is kept from the element that it fell on, and is tried again.
 */
async function pressOn(
  element: HTMLElement,
  { position }: Aim,
  press: (point: Point) => Promise<void>,
  undo?: () => Promise<void>,
): Promise<Point> {
  const isLate = startTimeout();
  while (true) {
    const { isMoving, ...point } = await pointAt(element, { position, isLate });
    let pressed: boolean | undefined;
    let missed: EventTarget | null = null;
    await listening(element, CLICK_EVENTS, (event) => {
      // The press may itself move a still element, so only a moving one is checked at the release.
      const isJudged = pressed === undefined
        ? event.type === "pointerdown"
        : isMoving && event.type === "pointerup" && element.isConnected;
      if (isJudged && !hits(element, event)) missed ??= event.target;
      if (isJudged) pressed ??= !missed;
      if (!missed || pressed) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    }, async () => {
      await press(point);
      if (missed) await undo?.();
    });
    if (!missed) return point;
    if (!isLate()) continue;
    throw new Error(
      `${nameOf(element)} moved or was covered, and the mouse reached ${nameOf(missed)}. ` +
        "Wait for it to be still.",
    );
  }
}

/** Makes the action that clicks that many times. */
export function clicking(count: number): (target: unknown, options?: unknown) => Promise<void> {
  return async (target, options = {}) => {
    const element = checked(target);
    const { position, ...click } = readOptions<Omit<Click, "count"> & Pick<Aim, "position">>(
      options,
      { button: oneOf("left", "middle", "right"), ...POINTER_RULES },
    );
    await pressOn(element, { position }, (point) => host.call("click", point, { ...click, count }));
  };
}

/** See `user.hover`. */
export async function hover(target: unknown, options: unknown = {}): Promise<void> {
  const element = checked(target);
  const aim = readOptions<Pick<Aim, "position">>(options, { position: POSITION });
  const { isMoving, ...point } = await pointAt(element, aim);
  await host.call("move", point);
  if (!isMoving || element.matches(":hover")) return;
  throw new Error(`${nameOf(element)} moved, and the mouse missed it. Wait for it to be still.`);
}

/** Whether an element can be scrolled further that way. */
function hasRoom(element: Element, deltaX: number, deltaY: number): boolean {
  const { scrollLeft, scrollTop, scrollWidth, scrollHeight, clientWidth, clientHeight } = element;
  const isScroller = element === element.ownerDocument.scrollingElement ||
    /auto|scroll/.test(getComputedStyle(element).overflow);
  return isScroller && (
    (deltaX < 0 ? scrollLeft > 0 : deltaX > 0 && scrollLeft + clientWidth < scrollWidth) ||
    (deltaY < 0 ? scrollTop > 0 : deltaY > 0 && scrollTop + clientHeight < scrollHeight)
  );
}

/** See `user.wheel`. */
export async function wheel(target: unknown, options: unknown): Promise<void> {
  const element = checked(target);
  const { deltaX = 0, deltaY = 0 } = readOptions<{ deltaX?: number; deltaY?: number }>(options, {
    deltaX: DELTA,
    deltaY: DELTA,
  });
  if (deltaX === 0 && deltaY === 0) throw wrong("distance", options, "a deltaX or a deltaY");
  await hover(element);
  const path = pathFrom(element);
  const offsets = (): string => path.map((each) => [each.scrollLeft, each.scrollTop]).join();
  const [before, mayScroll] = [offsets(), path.some((each) => hasRoom(each, deltaX, deltaY))];
  let turn: Event | undefined;
  await listening(element, ["wheel"], (event) => turn = event, async () => {
    await host.call("wheel", deltaX, deltaY);
    // The browser answers before it has fired the event, and scrolls later still.
    const isLate = startTimeout();
    const isDone = (): boolean =>
      offsets() !== before || !!turn && (turn.defaultPrevented || !mayScroll);
    while (!isDone() && !isLate()) await nextFrame();
  });
  await waitUntilSteady(offsets, 4);
}

/** See `user.drag`. */
export async function drag(from: unknown, to: unknown): Promise<void> {
  const [dragged, target] = [checked(from), checked(to)];
  const release = (): Promise<void> => host.call("button", "up");
  const events = new Map<string, Event>();
  const record = (event: Event): void => void events.set(event.type, event);
  await listening(dragged, ["dragstart", "dragend"], record, async () => {
    const { x, y } = await pressOn(dragged, {}, async (point) => {
      await host.call("move", point);
      await host.call("button", "down");
    }, release);
    try {
      // A drop zone may appear only once the drag has begun.
      const step = x + DRAG_THRESHOLD < live.innerWidth ? DRAG_THRESHOLD : -DRAG_THRESHOLD;
      await host.call("move", { x: x + step, y }, 3);
      const end = await pointAt(target, { dragged });
      await host.call("move", end, 5);
      // An element accepts a drop in `dragover`, which follows the move that enters it.
      await host.call("move", end);
      await nextFrame();
    } finally {
      await release();
    }
    if (events.get("dragstart")?.defaultPrevented !== false) return;
    // An element that the drop has removed gets no `dragend`.
    await waitUntilSound(() =>
      events.has("dragend") || !dragged.isConnected
        ? undefined
        : "this browser began a native drag and drop, and cannot finish it. Use --browser=chromium."
    );
  });
}
