// deno-coverage-ignore-file -- it would be listed in the coverage of the project

import { type Node, walk } from "../../runtime/syntax_tree.ts";
import { loader } from "./loader.ts";

/** Puts a `debugger` statement before the first one that runs, and moves no line. */
function withPause(source: string, url: string): string {
  const runs = ({ type, source, expression }: Node): boolean =>
    !source && type !== "FunctionDeclaration" && expression?.type !== "Literal";
  let at: number | undefined;
  walk(source, url, { Program: ({ body }) => at = (body.find(runs) ?? body[0])?.range[0] });
  return at === undefined ? source : `${source.slice(0, at)}debugger;${source.slice(at)}`;
}

/** Has a test file pause in the debugger once its imports have loaded. */
export async function pauseAtStart(url: string): Promise<void> {
  loader().use(() => undefined);
  await loader().reload(url);
  const rewrite = loader().rewrites.get(url) ?? ((source: string): string => source);
  loader().rewrites.set(url, (source) => rewrite(withPause(source, url)));
}
