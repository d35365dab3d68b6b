import { globalThis, Object, Reflect } from "../../../runtime/globals.ts";
import type { Fields } from "../../../values/kinds.ts";
import type { Dom } from "../../../dom/dom_type.ts";

const OWNER = "data-vite-dev-id";
const HOT_METHODS = "accept acceptExports prune dispose decline invalidate on off send".split(" ");

const page = (): Dom | undefined => Reflect.get(globalThis, "document");

function styleOf(id: string): Dom | undefined {
  const styles: Dom[] = [...page()?.querySelectorAll(`style[${OWNER}]`) ?? []];
  return styles.find((style) => style.getAttribute(OWNER) === id);
}

/** The exports of `/@vite/client`. Styles reach the document, and nothing is ever reloaded. */
export const viteClient: Fields = {
  injectQuery: (id: string) => id,
  createHotContext: () => ({
    data: {},
    ...Object.fromEntries(HOT_METHODS.map((name) => [name, () => {}])),
  }),
  updateStyle(id: string, css: string): void {
    const style = styleOf(id) ?? page()?.createElement("style");
    if (!style) return;
    style.setAttribute("type", "text/css");
    style.setAttribute(OWNER, id);
    style.textContent = css;
    if (!style.isConnected) page()!.head?.appendChild(style);
  },
  removeStyle: (id: string) => styleOf(id)?.remove(),
};
