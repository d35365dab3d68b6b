// Finds where input reaches an element, and refuses one that a person could not reach.

import { Error, getComputedStyle, live, Map, Math, parseFloat } from "../../runtime/globals.ts";
import { format } from "../../values/format.ts";
import { isNode, isObject } from "../../values/kinds.ts";
import type { Point } from "../protocol.ts";
import { nextFrame, startTimeout } from "./waiting.ts";

/** How to aim at an element. */
export interface Aim {
  /** From its top left corner. The default is its middle. */
  position?: Point;
  /** An element that may cover it, since the mouse is dragging that. */
  dragged?: Element;
  isLate?: () => boolean;
}

/** An element, as an error names it. */
export function nameOf(element: unknown): string {
  return format(element, 80);
}

/** The iframes that hold an element, innermost first. */
export function framesAround(element: Element): HTMLElement[] {
  const frame = element.ownerDocument.defaultView?.frameElement as HTMLElement | null;
  return frame ? [frame, ...framesAround(frame)] : [];
}

/** Throws unless the target is an element of this page, or of a frame in it. */
export function checked(target: unknown): HTMLElement {
  if (!isObject(target) || !isNode(target) || target.nodeType !== live.Node.ELEMENT_NODE) {
    throw new Error(`the target is ${nameOf(target)}. Pass an element.`);
  }
  const element = target as unknown as HTMLElement;
  if (!element.isConnected) {
    throw new Error(`${nameOf(element)} is not in the document. Append it first.`);
  }
  if ((framesAround(element).at(-1) ?? element).ownerDocument === live.document) return element;
  throw new Error(`${nameOf(element)} is in another window or document. Use an iframe.`);
}

/** A node, and those that its events pass, through slots, shadow roots and frames too. */
export function pathFrom(start: Node | null): Element[] {
  const path: Element[] = [];
  for (let node = start; node;) {
    if (node.nodeType === live.Node.ELEMENT_NODE) path.push(node as Element);
    node = node.nodeType === live.Node.DOCUMENT_NODE
      ? (node as Document).defaultView?.frameElement ?? null
      : (node as Element).assignedSlot ?? node.parentNode ?? (node as ShadowRoot).host ?? null;
  }
  return path;
}

/**
 * The element at a point, inside any open shadow root, or closed one that holds `target`. It starts
 * at the document, because in Firefox a shadow root sees through what covers it from outside.
 */
function elementAt(target: Element, x: number, y: number): Element | null {
  const roots = new Map<Element, ShadowRoot>();
  for (let root = target.getRootNode() as ShadowRoot; root.host;) {
    roots.set(root.host, root);
    root = root.host.getRootNode() as ShadowRoot;
  }
  let found = target.ownerDocument.elementFromPoint(x, y);
  while (found) {
    const inner = (found.shadowRoot ?? roots.get(found))?.elementFromPoint(x, y);
    if (!inner || inner === found) break;
    found = inner;
  }
  return found;
}

/** Why the mouse would miss an element at a point of its own window, if it would. */
export function faultAt(element: Element, { x, y }: Point, dragged?: Element): string | undefined {
  const hit = elementAt(element, x, y);
  if (!hit) return "is out of view. Move it into the viewport first.";
  const accepted = [element, dragged, ...(element as HTMLInputElement).labels ?? []];
  if (pathFrom(hit).some((outer) => accepted.includes(outer))) return;
  return `is hidden or covered: the mouse would reach ${nameOf(hit)}. Uncover it first.`;
}

/** Turns a point of a frame's window into one of the window around it. */
function outOf(frame: HTMLElement, { x, y }: Point): Point {
  const [box, style] = [frame.getBoundingClientRect(), getComputedStyle(frame)];
  x += frame.clientLeft + parseFloat(style.paddingLeft);
  y += frame.clientTop + parseFloat(style.paddingTop);
  return {
    x: box.left + x * box.width / (frame.offsetWidth || 1),
    y: box.top + y * box.height / (frame.offsetHeight || 1),
  };
}

/** The point of the page at which the mouse reaches an element, or else why there is none. */
function findPoint(element: HTMLElement, { position, dragged }: Aim): Point | string {
  const box = [...element.getClientRects()].find(({ width, height }) => width > 0 && height > 0);
  if (!box) return "has no size. Make it visible first.";
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView!;
  let point = {
    x: (Math.max(box.left, 0) + Math.min(box.right, innerWidth)) / 2,
    y: (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2,
  };
  if (position) {
    const { left, top, width, height } = element.getBoundingClientRect();
    if (position.x >= width || position.y >= height) {
      return `is ${width} by ${height}, so the position is outside it. Pass one inside it.`;
    }
    // Firefox moves the mouse by whole pixels, and rounding down could leave the element.
    point = { x: Math.ceil(left + position.x), y: Math.ceil(top + position.y) };
  }
  let fault = faultAt(element, point, dragged);
  for (const frame of framesAround(element)) {
    fault ??= faultAt(frame, point = outOf(frame, point), dragged);
  }
  return fault ?? point;
}

/** `findPoint`, after scrolling if need be. */
function reveal(element: HTMLElement, aim: Aim): Point | string {
  let point = findPoint(checked(element), aim);
  // The middle of a large element may be in view while the position is not.
  for (const place of aim.position ? ["center", "start", "end"] as const : ["center"] as const) {
    if (typeof point !== "string") break;
    element.scrollIntoView({ block: place, inline: place, behavior: "instant" });
    point = findPoint(element, aim);
  }
  return point;
}

/** An animation stays at its start for a frame or two, so it takes more to see that it moves. */
function framesToWatch(element: Element): number {
  const isAnimated = (outer: Element): boolean =>
    outer.getAnimations().some(({ playState }) => playState === "running");
  return pathFrom(element).some(isAnimated) ? 4 : 1;
}

/**
 * Waits for an element to be visible, still and uncovered, and gives the point at which the mouse
 * reaches it. One that never stops is aimed at all the same, as a person would.
 */
export async function pointAt(
  element: HTMLElement,
  aim: Aim = {},
): Promise<Point & { isMoving: boolean }> {
  const isLate = aim.isLate ?? startTimeout();
  let last: Point | string = "";
  for (let stillFrames = 0;; await nextFrame()) {
    const point = reveal(element, aim);
    if (typeof point !== "string") {
      const isSame = typeof last !== "string" &&
        Math.hypot(point.x - last.x, point.y - last.y) < 0.01;
      stillFrames = isSame ? stillFrames + 1 : 0;
      const isMoving = stillFrames < framesToWatch(element);
      if (!isMoving || isLate()) return { ...point, isMoving };
    } else if (isLate()) throw new Error(`${nameOf(element)} ${point}`);
    last = point;
  }
}
