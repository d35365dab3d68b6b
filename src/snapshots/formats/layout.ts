// The settings of Jest's `pretty-format`, and how lists and properties are laid out under them.

import { Array, Object } from "../../runtime/globals.ts";
import { type Fields, keysOf } from "../../values/kinds.ts";
import type { Revealing } from "./hidden_state.ts";
import type { SnapshotSerializer } from "./serializers.ts";

/** The settings that a serializer is given, and may change for what it has printed. */
export interface Config {
  callToJSON: boolean;
  colors: Record<"comment" | "content" | "prop" | "tag" | "value", { open: string; close: string }>;
  /** With `null`, keys are not sorted. */
  compareKeys: ((a: string, b: string) => number) | null | undefined;
  escapeRegex: boolean;
  escapeString: boolean;
  indent: string;
  maxDepth: number;
  maxWidth: number;
  min: boolean;
  plugins: SnapshotSerializer[];
  printBasicPrototype: boolean;
  printFunctionName: boolean;
  /** Vitest labels a mock with the name that it has in messages, as this changes it. */
  mockName?: (name: string) => string;
  /** Only Vitest has it. */
  printShadowRoot?: boolean;
  /** Set outside `compat`, where state that Jest leaves out is printed too. */
  revealing?: Revealing;
  /** As Jest did before 27, and before 30. */
  fillHoles?: boolean;
  hideBytes?: boolean;
  spacingInner: string;
  spacingOuter: string;
}

/** Jest's settings for a snapshot. They are made anew for each, since a serializer may assign to them. */
export function newConfig(plugins: SnapshotSerializer[]): Config {
  const none = { open: "", close: "" };
  return {
    callToJSON: true,
    colors: { comment: none, content: none, prop: none, tag: none, value: none },
    compareKeys: undefined,
    escapeRegex: true,
    escapeString: false,
    indent: "  ",
    maxDepth: Infinity,
    maxWidth: Infinity,
    min: false,
    plugins,
    printBasicPrototype: false,
    printFunctionName: false,
    spacingInner: "\n",
    spacingOuter: "\n",
  };
}

/** A value's position in the output: the arguments of `serialize` that follow the value. */
export class Layout {
  constructor(
    readonly config: Config,
    readonly indent: string,
    readonly depth: number,
    readonly refs: unknown[],
    readonly printer: (
      value: unknown,
      config: Config,
      indent: string,
      depth: number,
      refs: unknown[],
      isJson?: boolean,
    ) => string,
  ) {}

  get isTooDeep(): boolean {
    return this.depth > this.config.maxDepth;
  }

  /** The same place, one level further towards `maxDepth`. */
  deeper(): Layout {
    return new Layout(this.config, this.indent, this.depth + 1, this.refs, this.printer);
  }

  /** Prints a value that is indented by so many more steps. */
  print(value: unknown, steps = 0): string {
    const { config, indent, depth, refs, printer } = this;
    return printer(value, config, indent + config.indent.repeat(steps), depth, refs);
  }

  /** A list's items, without its brackets. */
  items(list: ArrayLike<unknown>): string {
    return this.#block(
      list.length,
      (i) => i in list || this.config.fillHoles ? this.print(list[i], 1) : "",
    );
  }

  /** Keys and their values, in braces. */
  pairs(entries: Iterable<unknown[]>, joint: string, maxWidth?: number): string {
    const all = Array.from(entries);
    const line = (i: number): string => all[i]!.map((x) => this.print(x, 1)).join(joint);
    return `{${this.#block(all.length, line, maxWidth)}}`;
  }

  /** An object's properties, in braces. `maxWidth` does not apply to them. */
  fields(object: Fields): string {
    const { compareKeys } = this.config;
    const names = Object.keys(object);
    if (compareKeys !== null) names.sort(compareKeys);
    const keys = [...names, ...keysOf(object).filter((key) => typeof key === "symbol")];
    return this.pairs(keys.map((key) => [key, object[key]]), ": ", Infinity);
  }

  #block(length: number, line: (i: number) => string, maxWidth = this.config.maxWidth): string {
    if (length === 0) return "";
    const { indent, min, spacingInner, spacingOuter } = this.config;
    const isCut = length > maxWidth;
    const lines = Array.from({ length: isCut ? maxWidth : length }, (_, i) => line(i));
    if (isCut) lines.push("…");
    const body = lines.map((text) => this.indent + indent + text).join(`,${spacingInner}`);
    return `${spacingOuter}${body}${min || isCut ? "" : ","}${spacingOuter}${this.indent}`;
  }
}

/** The name by which Jest labels an object. */
export function constructorName({ constructor }: Fields): string {
  return (typeof constructor === "function" && constructor.name) || "Object";
}
