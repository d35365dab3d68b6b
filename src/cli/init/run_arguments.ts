import { dirname } from "node:path";
import { holds, pathFrom } from "../system/files.ts";
import type { Suite } from "./suite.ts";

/** One command, and the files that it must find. */
export interface Run {
  inBrowser: boolean;
  paths: string[];
  files: string[];
}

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
  return [...new Set(chosen.map(widen))].sort().map((path) => pathFrom(top, path));
}

/** The commands that run these suites: one for Deno, and one for a browser. */
export function runsOf(top: string, suites: Suite[]): Run[] {
  const all = suites.flatMap(({ files }) => files);
  return [false, true].flatMap((inBrowser) => {
    const own = suites.filter((suite) => !!suite.inBrowser === inBrowser);
    const files = [...new Set(own.flatMap((suite) => suite.files))].sort();
    return files.length > 0 ? { inBrowser, paths: pathsOf(top, files, all), files } : [];
  });
}
