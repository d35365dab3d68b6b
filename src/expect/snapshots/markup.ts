// DOM nodes and React elements, as Jest prints them in a snapshot.

import { type Fields, isNode } from "../../values/kinds.ts";
import type { Print } from "./jest_format.ts";

const ELEMENT = 1, TEXT = 3, COMMENT = 8, FRAGMENT = 11;

function escape(text: unknown): string {
  return String(text).replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Prints a value if it is markup. */
export function printMarkup(value: Fields, indent: string, print: Print): string | undefined {
  const element = (name: unknown, props: Fields, children: unknown[]): string => {
    const inner = `${indent}  `;
    const attribute = (key: string): string => {
      let text = print(props[key], `${inner}  `);
      if (typeof props[key] !== "string") {
        text = text.includes("\n") ? `{\n${inner}  ${text}\n${inner}}` : `{${text}}`;
      }
      return `\n${inner}${key}=${text}`;
    };
    const attributes = Object.keys(props).filter((key) => props[key] !== undefined).sort()
      .map(attribute).join("");
    const body = children
      .map((child) =>
        `\n${inner}${typeof child === "string" ? escape(child) : print(child, inner)}`
      )
      .join("");
    const start = `<${name}${attributes && `${attributes}\n${indent}`}`;
    return body ? `${start}>${body}\n${indent}</${name}>` : `${start}${attributes ? "" : " "}/>`;
  };

  if (isNode(value)) {
    const { nodeType, data, tagName, attributes = [], childNodes } = value;
    if (nodeType === TEXT) return escape(data);
    if (nodeType === COMMENT) return `<!--${escape(data)}-->`;
    if (nodeType !== ELEMENT && nodeType !== FRAGMENT) return;
    const props = Array.from(attributes as Fields[], ({ name, value }) => [name, value]);
    const name = nodeType === FRAGMENT ? "DocumentFragment" : String(tagName).toLowerCase();
    return element(name, Object.fromEntries(props), Array.from(childNodes as unknown[]));
  }
  const mark = typeof value.$$typeof === "symbol" ? Symbol.keyFor(value.$$typeof) : undefined;
  if (mark === "react.test.json") {
    return element(value.type, value.props as Fields ?? {}, value.children as unknown[] ?? []);
  }
  if (mark === "react.element" || mark === "react.transitional.element") {
    const { children, ...props } = value.props as Fields;
    const shown = [children].flat(Infinity)
      .filter((child) => child !== undefined && child !== null && child !== false && child !== "");
    return element(componentName(value.type) || "Unknown", props, shown);
  }
}

function componentName(type: unknown): string {
  if (typeof type === "string") return type;
  if (typeof type === "symbol") {
    return type === Symbol.for("react.suspense") ? "React.Suspense" : "React.Fragment";
  }
  const { displayName, name, render, type: inner, $$typeof } = type as Fields;
  if (typeof type === "function" || (render && displayName)) return String(displayName || name);
  if (!render && !inner) {
    return $$typeof === Symbol.for("react.consumer") ? "Context.Consumer" : "Context.Provider";
  }
  const wrapped = displayName || componentName(render ?? inner);
  return (render ? "ForwardRef" : "Memo") + (wrapped ? `(${wrapped})` : "");
}
