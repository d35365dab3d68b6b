import { bold } from "@std/fmt/colors";
import { TREE_SEPARATOR } from "../../runner/names.ts";

const INDENT = "    ";

/** Draws tests one after another, with a heading for each group that the last was not in. */
export class Tree {
  #groups: string[] = [];

  /** The indentation of the last test drawn, which its steps share. */
  get indent(): string {
    return INDENT.repeat(this.#groups.length);
  }

  /** The headings that the test of this name needs, then its own name, indented. */
  draw(name: string): string {
    const groups = name.split(TREE_SEPARATOR);
    const leaf = groups.pop()!;
    const changed = groups.findIndex((group, depth) => group !== this.#groups[depth]);
    const headings = groups.map((group, depth) =>
      changed < 0 || depth < changed ? "" : `${INDENT.repeat(depth)}${bold(group)}\n`
    );
    this.#groups = groups;
    return headings.join("") + this.indent + leaf;
  }
}
