import { readFileSync } from "node:fs";
import { shownPath } from "../system/paths.ts";

/** Comments, strings and templates, which may hold markup that is no JSX. */
const TEXT = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[^]|[^`\\])*`/g;
const OPENING = /(?:\breturn|=>|[=(,?:]|&&)\s*<(?:[A-Za-z][\w.-]*[\s/>]|>)/;
const CLOSING = /<\/[\w.-]*>|\/>/;

/** Whether a script seems to hold JSX. The command has no parser, so this goes by the text. */
export function hasJsx(text: string): boolean {
  return CLOSING.test(text) && OPENING.test(text.replace(TEXT, '""'));
}

/** What to tell the user about `.js` files with JSX, which Babel accepts and Deno does not. */
export function jsxAdvice(files: string[]): string | undefined {
  const found = files.filter((file) => file.endsWith(".js") && hasJsx(readFileSync(file, "utf8")));
  if (found.length === 0) return;
  return [
    "Deno reads JSX only in .jsx and .tsx files. Rename those of these that the tests load, and their .snap files:",
    ...found.slice(0, 10).map(shownPath),
    ...found.length > 10 ? [`and ${found.length - 10} more`] : [],
  ].join("\n  ");
}
