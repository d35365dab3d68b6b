import { dirname } from "node:path";
import { holds, pathFrom, shellWord } from "../system/files.ts";
import type { Suite } from "./suite.ts";

/** The fewest folders and files below `top` that hold every chosen file, and none of the others. */
function pathsOf(top: string, chosen: string[], all: string[]): string[] {
  const isChosen = new Set(chosen);
  const others = all.filter((file) => !isChosen.has(file));
  if (others.length === 0) return [];
  const isClear = new Map([[top, false]]);
  const widen = (path: string): string => {
    const folder = dirname(path);
    if (!isClear.has(folder)) isClear.set(folder, !others.some((file) => holds(folder, file)));
    return isClear.get(folder) ? widen(folder) : path;
  };
  return [...new Set(chosen.map(widen))].sort().map((path) => shellWord(pathFrom(top, path)));
}

/** What each command that runs these files adds to the flags: one for Deno, and one for a browser. */
export function runArguments(top: string, suites: Suite[], files: string[]): string[][] {
  return [false, true].flatMap((inBrowser) => {
    const own = suites.filter((suite) => !!suite.inBrowser === inBrowser);
    const chosen = files.filter((file) => own.some((suite) => suite.runs(file)));
    if (chosen.length === 0) return [];
    return [[...inBrowser ? ["--browser"] : [], ...pathsOf(top, chosen, files)]];
  });
}
