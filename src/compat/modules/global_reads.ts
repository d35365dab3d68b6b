// Turns the use of a name into a call of a getter, with no offset moved: Deno reads coverage against
// the text that it compiled. Only a global can have a getter, so each gets one of the same length.

import { globalThis, Object, String } from "../../runtime/globals.ts";
import type { Node } from "../../runtime/syntax_tree.ts";

/** From an ASCII letter to its full-width form, which is another letter but reads the same in an error. */
const FULL_WIDTH = 0xfee0;
/** The start of 20,000 letters, for when those forms have run out. */
let spareLetter = 0x4e00;

/** Edits one module. */
export class GlobalReads {
  readonly #units: string[];

  constructor(private readonly source: string) {
    this.#units = source.split("");
  }

  /** The edited text. */
  get text(): string {
    return this.#units.join("");
  }

  /** Has each of these uses of one name call `get`. */
  replace(name: string, uses: Node[], get: () => unknown): void {
    let [alias, spread] = ["", ""];
    for (const { parent, range: [start] } of uses) {
      const isShorthand = parent.type === "Property" && parent.key.range[0] === start &&
        !parent.computed;
      let text: string;
      if (!isShorthand) text = alias ||= this.#define(name, get);
      else if (name.length === 1) text = `${name}:${alias ||= this.#define(name, get)}`;
      // A shorthand property has no room for a value, but it has for a spread.
      else text = spread ||= `...${this.#define("", () => ({ [name]: get() }))}`;
      this.#units.fill("", start, start + name.length)[start] = text.padEnd(name.length);
      if (text.length > name.length) this.#takeSpaces(parent.parent, text.length - name.length);
    }
  }

  /** Removes spaces from between an object's properties, as far as it has any. */
  #takeSpaces({ properties, range }: Node, count: number): void {
    const edges = [range[0], ...properties.flatMap((each: Node) => each.range), range[1]];
    for (let i = 0; i < edges.length; i += 2) {
      for (let at = edges[i]; at < edges[i + 1] && count > 0; at++) {
        if (this.#units[at] === " ") [this.#units[at], count] = ["", count - 1];
      }
    }
  }

  #define(name: string, get: () => unknown): string {
    const isFree = (alias: string): boolean =>
      !(alias in globalThis || this.source.includes(alias));
    let alias = [...name.matchAll(/[a-z]/gi)].map(({ 0: letter, index }) =>
      name.slice(0, index) + String.fromCharCode(letter.charCodeAt(0) + FULL_WIDTH) +
      name.slice(index + 1)
    ).find(isFree);
    while (!alias || !isFree(alias)) alias = String.fromCharCode(spareLetter++);
    Object.defineProperty(globalThis, alias, { get });
    return alias;
  }
}
