// Finds where input reaches an element, and refuses one that a person could not reach.

import { format } from "../../values/format.ts";
import { isNode, isObject } from "../../values/kinds.ts";

function checked(target: unknown): HTMLElement {
  if (!isObject(target) || !isNode(target) || target.nodeType !== Node.ELEMENT_NODE) {
    throw new Error(`the target is ${format(target, 80)}. Pass an element.`);
  }
  if (target.isConnected) return target as unknown as HTMLElement;
  throw new Error(`${format(target, 80)} is not in the document. Append it first.`);
}

/** Whether events at `inner` reach `outer`, through slots and shadow roots too. */
function reaches(inner: Node | null, outer: Element): boolean {
  while (inner && inner !== outer) {
    inner = (inner as Element).assignedSlot ?? inner.parentNode ?? (inner as ShadowRoot).host ??
      null;
  }
  return inner === outer;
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

/** The middle of the part of an element that is in view, if the mouse would reach it there. */
function findPoint(element: HTMLElement): [x: number, y: number] | string {
  const box = [...element.getClientRects()].find(({ width, height }) => width > 0 && height > 0);
  if (!box) return "has no size. Make it visible first.";
  const { innerWidth, innerHeight } = element.ownerDocument.defaultView!;
  const x = (Math.max(box.left, 0) + Math.min(box.right, innerWidth)) / 2;
  const y = (Math.max(box.top, 0) + Math.min(box.bottom, innerHeight)) / 2;
  const hit = elementAt(element, x, y);
  if (!hit) return "is out of view. Move it into the viewport first.";
  const labels = [...(element as HTMLInputElement).labels ?? []];
  if ([element, ...labels].some((outer) => reaches(hit, outer))) return [x, y];
  return `is hidden or covered: the mouse would reach ${format(hit, 80)}. Uncover it first.`;
}

/** Scrolls an element into view if need be, and gives the point at which the mouse reaches it. */
export function pointAt(target: unknown): [x: number, y: number] {
  const element = checked(target);
  const frame = element.ownerDocument.defaultView?.frameElement;
  let point = frame ? "" : findPoint(element);
  if (typeof point === "string") {
    element.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
    point = findPoint(element);
  }
  if (typeof point === "string") throw new Error(`${format(element, 80)} ${point}`);
  for (let outer = frame; outer; outer = outer.ownerDocument.defaultView?.frameElement) {
    const [{ left, top }, style] = [outer.getBoundingClientRect(), getComputedStyle(outer)];
    point[0] += left + outer.clientLeft + parseFloat(style.paddingLeft);
    point[1] += top + outer.clientTop + parseFloat(style.paddingTop);
  }
  return point;
}

/** Focuses an element. If it was not focused, typing goes after its text. */
export function focus(target: unknown): void {
  const element = checked(target);
  const isFocused = (): boolean => (element.getRootNode() as Document).activeElement === element;
  if (isFocused()) return;
  element.focus();
  if (!isFocused()) {
    throw new Error(
      `${format(element, 80)} cannot take the focus. Pass an enabled, visible field.`,
    );
  }
  const field = element as HTMLInputElement;
  if (typeof field.selectionStart === "number") {
    field.setSelectionRange(field.value.length, field.value.length);
  } else element.ownerDocument.getSelection()?.modify("move", "forward", "documentboundary");
}
