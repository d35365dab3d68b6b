// Every value holds the first argument, so with another one each snapshot must fail.
import { expect, fn, Rhum } from "rhum";
import { it } from "rhum/bdd";

const [word] = Deno.args;
function div(html = `<b>${word}</b>`) {
  const element = document.createElement("div");
  element.innerHTML = html;
  return element;
}
const child = (html) => div(html).firstChild;
function after(value, change) {
  change(value);
  return value;
}

const values = {
  element: () => div(),
  nested: () => ({ list: [new Map([[1, div()]])] }),
  text: () => child(word),
  fragment: () => after(document.createDocumentFragment(), (it) => it.append(div())),
  document: () => after(document, ({ body }) => body.replaceChildren(div())),
  nodes: () => div().childNodes,
  children: () => div().children,
  shadow: () => after(div(""), (it) => it.attachShadow({ mode: "open" }).append(word)),
  template: () => child(`<template>${word}</template>`),
  attribute: () => child(`<a id="${word}">`).attributes[0],
  attributes: () => child(`<a id="${word}">`).attributes,
  classes: () => child(`<a class="${word}">`).classList,
  dataset: () => child(`<a data-x="${word}">`).dataset,
  style: () => child(`<a style="--x: ${word}">`).style,
  form: () => after(new FormData(), (it) => it.append("x", word)),
  event: () => after(new CustomEvent("x", { detail: word }), (it) => div("").dispatchEvent(it)),
  file: () => new File([], word, { lastModified: 1 }),
  promise: () => Promise.resolve(div()),
};

for (const [name, make] of Object.entries(values)) {
  it(name, () => expect(make()).toMatchSnapshot());
  it(`${name}, by Deno`, (t) => t.assertSnapshot(make()));
}
it("mock", () => expect(after(fn(), (mock) => mock(div()))).toMatchSnapshot());
it("inline text", () => expect(child(word)).toMatchInlineSnapshot("first"));
it("inline attribute", () => expect(values.attribute()).toMatchInlineSnapshot(`id="first"`));

it("a failure's message is short", () => {
  const checks = [
    (value) => expect({ value }).toEqual({ value: 1 }),
    (value) => Rhum.asserts.assertEquals({ value }, { value: 1 }),
  ];
  for (const make of Object.values(values)) {
    for (const check of checks) expect(() => check(make())).toThrow(/^[^]{1,5000}$/);
  }
});
