// DOM nodes and React elements, as Jest prints them in a snapshot.

import { Array, Object, String, Symbol } from "../../runtime/globals.ts";
import { type Fields, isNode } from "../../values/kinds.ts";
import type { Layout } from "./layout.ts";

const ELEMENT = 1, ATTRIBUTE = 2, TEXT = 3, COMMENT = 8, DOCUMENT = 9, DOCTYPE = 10, FRAGMENT = 11;

function escape(text: unknown): string {
  return String(text).replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function reactMarkOf({ $$typeof }: Fields): string | undefined {
  const mark = typeof $$typeof === "symbol" ? Symbol.keyFor($$typeof) ?? "" : "";
  return /^react\.(?:transitional\.)?(element|test\.json)$/.exec(mark)?.[1];
}

/** Whether `printMarkup` prints this value. */
export function isMarkup(value: Fields): boolean {
  return isNode(value)
    ? [ELEMENT, TEXT, COMMENT, FRAGMENT].includes(value.nodeType as number)
    : reactMarkOf(value) !== undefined;
}

/** Prints a node or an element. */
export function printMarkup(value: Fields, at: Layout): string {
  if (isNode(value)) {
    const { nodeType, data, tagName, attributes = [], childNodes } = value;
    if (nodeType === TEXT) return paint(at, "content", escape(data));
    if (nodeType === COMMENT) return paint(at, "comment", `<!--${escape(data)}-->`);
    const props = Array.from(attributes as Fields[], ({ name, value }) => [name, value]);
    const name = nodeType === FRAGMENT ? "DocumentFragment" : String(tagName).toLowerCase();
    const { printShadowRoot, revealing } = at.config;
    const root = value.shadowRoot as Fields | null | undefined;
    const content = name === "template" ? value.content as Fields | undefined : undefined;
    const showsAll = revealing?.detail === "all";
    if (showsAll && (root || content)) revealing.hasOptional = true;
    const [children, shadow] = [
      showsAll && content ? content.childNodes : childNodes,
      showsAll ? root?.childNodes : printShadowRoot ? root?.children : [],
    ].map((list) => Array.from(list as unknown[] ?? []));
    return printElement(name, Object.fromEntries(props), children!, at, shadow);
  }
  if (reactMarkOf(value) === "test.json") {
    const { type, props, children } = value;
    return printElement(type, props as Fields ?? {}, children as unknown[] ?? [], at);
  }
  const { children, ...props } = value.props as Fields;
  const shown = [children].flat(Infinity)
    .filter((child) => child !== undefined && child !== null && child !== false && child !== "");
  return printElement(componentName(value.type) || "Unknown", props, shown, at);
}

/** Prints a node for which Jest has no markup. */
export function printOtherNode(node: Fields, at: Layout): string {
  const { nodeType, nodeName, nodeValue, name, value, childNodes } = node;
  if (nodeType === DOCUMENT) return printElement("#document", {}, [...childNodes as never], at);
  if (nodeType === DOCTYPE) return `<!DOCTYPE ${name}>`;
  if (nodeType === ATTRIBUTE) return `${name}=${at.print(value)}`;
  return `<?${nodeName} ${escape(nodeValue)}?>`;
}

function paint({ config }: Layout, part: keyof Layout["config"]["colors"], text: string): string {
  return config.colors[part].open + text + config.colors[part].close;
}

function printElement(
  name: unknown,
  props: Fields,
  children: unknown[],
  outer: Layout,
  shadow: unknown[] = [],
): string {
  const at = outer.deeper();
  const { colors: { tag }, indent: step, min, spacingInner, spacingOuter } = at.config;
  const unpainted = (text: string): string => tag.close + text + tag.open;
  if (at.isTooDeep) return paint(at, "tag", `<${name}${unpainted(" …")} />`);
  const inner = at.indent + step;
  const attribute = (key: string): string => {
    let text = at.print(props[key], 2);
    if (typeof props[key] !== "string") {
      const edge = spacingOuter + inner;
      text = text.includes("\n") ? `{${edge}${step}${text}${edge}}` : `{${text}}`;
    }
    return `${spacingInner}${inner}${paint(at, "prop", key)}=${paint(at, "value", text)}`;
  };
  const child = (value: unknown): string =>
    spacingOuter + inner +
    (typeof value === "string" ? paint(at, "content", escape(value)) : at.print(value, 1));
  const attributes = Object.keys(props).filter((key) => props[key] !== undefined).sort()
    .map(attribute).join("");
  const hidden = shadow.map((node) => spacingOuter + inner + step + at.print(node, 2)).join("");
  const body = (hidden && `${spacingOuter}${inner}#shadow-root${hidden}`) +
    children.map(child).join("");
  const closed = (text: string): string => unpainted(text + spacingOuter + at.indent);
  const end = body ? `>${closed(body)}</${name}>` : `${attributes && !min ? "" : " "}/>`;
  return paint(at, "tag", `<${name}${attributes && closed(attributes)}${end}`);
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
