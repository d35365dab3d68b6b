// The actions on form fields and editable elements.

import { Boolean, Error, live, Reflect } from "../../runtime/globals.ts";
import { tagOf } from "../../values/kinds.ts";
import { text, wrong } from "./arguments.ts";
import { host } from "./host_link.ts";
import { checked, framesAround, nameOf, pointAt } from "./targets.ts";
import { waitUntilSound } from "./waiting.ts";

const TYPED = ["text", "search", "url", "tel", "password", "email", "number", "textarea"];
/** A person sets these with a picker, which is no part of the page. */
const PICKED = ["date", "time", "datetime-local", "month", "week", "color", "range"];

/** Goes past the element's own `value`, with which React tells its changes from a person's. */
function setValue(input: Element, value: string): void {
  Reflect.set(live.HTMLInputElement.prototype, "value", value, input);
}

function announceChange(element: Element): void {
  const { Event } = element.ownerDocument.defaultView!;
  element.dispatchEvent(new Event("input", { bubbles: true, composed: true }));
  element.dispatchEvent(new Event("change", { bubbles: true }));
}

function hasFocus(element: Element): boolean {
  return [element, ...framesAround(element)]
    .every((each) => (each.getRootNode() as Document).activeElement === each);
}

function focus(element: HTMLElement): Promise<void> {
  return waitUntilSound(() => {
    if (!hasFocus(checked(element))) element.focus();
    if (hasFocus(element)) return;
    return `${nameOf(element)} cannot take the focus. Pass an enabled, visible field.`;
  });
}

function waitUntilEnabled(element: Element): Promise<void> {
  return waitUntilSound(() => {
    if (element.matches(":disabled")) return `${nameOf(element)} is disabled. Enable it first.`;
    if (!(element as HTMLInputElement).readOnly) return;
    return `${nameOf(element)} is read-only. Make it editable first.`;
  });
}

function moveCaretToEnd(field: HTMLInputElement): void {
  const { value } = field;
  if (typeof field.selectionStart === "number") field.setSelectionRange(value.length, value.length);
  else if (field.localName === "input" && TYPED.includes(field.type) && value !== "") {
    // An email or number field has no selection API, but a new value puts the caret after it.
    setValue(field, "");
    setValue(field, value);
  } else field.ownerDocument.getSelection()?.modify("move", "forward", "documentboundary");
}

/** See `user.type`. If the element was not focused, the keys go after its text. */
export async function type(target: unknown, keys: unknown): Promise<void> {
  const [element, characters] = [checked(target), text(keys, "text")];
  if (!hasFocus(element)) {
    await focus(element);
    moveCaretToEnd(element as HTMLInputElement);
  }
  await host.call("type", characters);
}

/** Throws unless a field of that type can hold the text. */
function checkValue(field: HTMLInputElement, value: string): void {
  if (field.localName !== "input") return;
  if (/[\r\n]/.test(value)) throw wrong("text", value, "one line, as this is an <input>");
  if (field.type !== "number" && !PICKED.includes(field.type)) return;
  const probe = live.document.createElement("input");
  for (const name of ["type", "min", "max", "step"] as const) probe[name] = field[name];
  probe.value = value;
  if (probe.value.toLowerCase() === value.toLowerCase()) return;
  throw wrong("text", value, `a value that this ${field.type} field can hold`);
}

/** See `user.fill`. */
export async function fill(target: unknown, given: unknown): Promise<void> {
  const [field, value] = [checked(target) as HTMLInputElement, text(given, "text")];
  const isField = field.matches("input, textarea");
  if (isField ? ![...TYPED, ...PICKED].includes(field.type) : !field.isContentEditable) {
    throw wrong("target", field, "a field that holds text, or an editable element");
  }
  checkValue(field, value);
  await waitUntilEnabled(field);
  await pointAt(field);
  let editor: HTMLElement = field;
  while (!isField && editor.parentElement?.isContentEditable) editor = editor.parentElement;
  await focus(editor);
  if (isField && PICKED.includes(field.type)) {
    setValue(field, value);
    return announceChange(field);
  }
  const owner = field.ownerDocument;
  if (isField) field.select();
  else owner.getSelection()!.selectAllChildren(field);
  if (value === "") return await host.call("press", "Delete");
  // The command fires only `input`, and rich text editors listen for the event before it.
  const init = { bubbles: true, cancelable: true, composed: true, inputType: "insertText" };
  const event = new owner.defaultView!.InputEvent("beforeinput", { ...init, data: value });
  if (editor.dispatchEvent(event) && !owner.execCommand("insertText", false, value)) {
    throw new Error(`${nameOf(field)} took no text. Use user.type().`);
  }
}

/** See `user.select`. */
export async function select(target: unknown, ...values: unknown[]): Promise<void> {
  const list = checked(target) as HTMLSelectElement;
  if (list.localName !== "select") throw wrong("target", list, "a <select>");
  const names = values.map((value) => text(value, "value"));
  if (!list.multiple && names.length !== 1) {
    throw wrong("list of values", names, "one, as this <select> is not multiple");
  }
  const find = (name: string): HTMLOptionElement | undefined =>
    [...list.options].find(({ value }) => value === name) ??
      [...list.options].find(({ label }) => label === name);
  const faultOf = (name: string): string | undefined => {
    const option = find(name);
    if (option?.matches(":disabled")) return `${nameOf(option)} is disabled. Enable it first.`;
    if (option) return;
    const known = nameOf([...list.options].map(({ value }) => value));
    return `no option has the value or label ${nameOf(name)}. Pass one of ${known}.`;
  };
  await waitUntilEnabled(list);
  await pointAt(list);
  await focus(list);
  await waitUntilSound(() => names.map(faultOf).find(Boolean));
  const chosen = names.map(find);
  if (!list.multiple) chosen[0]!.selected = true;
  else for (const option of list.options) option.selected = chosen.includes(option);
  announceChange(list);
}

/** See `user.upload`. A file field is often hidden behind a button, so it need not be visible. */
export async function upload(target: unknown, ...files: unknown[]): Promise<void> {
  const element = checked(target);
  const field = ((element as HTMLLabelElement).control ?? element) as HTMLInputElement;
  if (field.localName !== "input" || field.type !== "file") {
    throw wrong("target", element, 'an <input type="file">, or its label');
  }
  const transfer = new live.DataTransfer();
  for (const file of files) {
    if (!file || tagOf(file as object) !== "File") throw wrong("file", file, "a File");
    transfer.items.add(file as File);
  }
  if (files.length > 1 && !field.multiple) {
    throw wrong("number of files", files.length, "one, as this field is not multiple");
  }
  await waitUntilEnabled(field);
  field.files = transfer.files;
  announceChange(field);
}
