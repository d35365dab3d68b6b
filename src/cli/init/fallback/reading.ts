// What the readers of both runners' configs share.

import type { ProjectDescription } from "../../../runtime/suite_description.ts";
import type { Json } from "../../project/config_files.ts";
import { installed, moduleAt, pathOf } from "../../system/files.ts";
import { readStrictly } from "../read_strictly.ts";

/** A project as its config reads. */
export interface Reading extends Omit<ProjectDescription, "files" | "globalSetup" | "others"> {
  /** Whether the runner would run this file. */
  runs(file: string): boolean;
}

/** Lists the keys of a config that nothing has read. */
export function noteRest(lost: Set<string>, source: string, rest: Json, prefix = ""): void {
  for (const key of Object.keys(rest)) lost.add(`${source}: ${prefix}${key}`);
}

/** The `dom` setting for an environment's name. */
export function domOf(name: string, source: string, lost: Set<string>): Reading["settings"]["dom"] {
  const dom = /^(?:jest-environment-|@)?(jsdom|happy-dom)(?:\/jest-environment)?$/.exec(name)?.[1];
  if (!dom && !/^(jest-environment-)?node$/.test(name)) {
    lost.add(`${source}: the environment ${name}`);
  }
  return dom as "jsdom" | "happy-dom" | undefined;
}

/** The major version of an installed package. */
export function majorOf(folder: string, name: string): number | undefined {
  const path = installed(folder, `${name}/package.json`);
  return path ? parseInt(readStrictly(path).version) : undefined;
}

/** The file of a module that a config in `root` names. A package's module keeps its name. */
export const moduleIn = (root: string, name: string): string =>
  moduleAt(pathOf(root, name)) ?? name;
