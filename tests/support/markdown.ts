import { join } from "node:path";
import { ROOT } from "./project.ts";

export interface Block {
  page: string;
  /** The heading above it. */
  heading: string;
  /** What follows the opening fence. */
  info: string;
  text: string;
}

/** The fenced code blocks of a page of the manual. */
export function blocksOf(page: string): Block[] {
  const blocks: Block[] = [];
  let heading = "";
  const source = Deno.readTextFileSync(join(ROOT, page));
  for (const match of source.matchAll(/^#+ (.*)$|^```(.*)\n([^]*?)^```$/gm)) {
    if (match[1] !== undefined) heading = match[1];
    else blocks.push({ page, heading, info: match[2], text: match[3] });
  }
  return blocks;
}
